package raygi.scenario;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Properties;

/** A view of one namespace of settings that Python has checked and reduced to plain numbers. */
public final class Settings {
    private final Properties values;
    private final String[] prefixes;

    private Settings(Properties values, String... prefixes) {
        this.values = values;
        this.prefixes = prefixes;
    }

    public static Settings parse(String text) {
        Properties values = new Properties();
        try {
            values.load(new StringReader(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return of(values);
    }

    public static Settings of(Properties values) {
        return new Settings(values, "");
    }

    /** The view that looks a key up in each of these namespaces in turn. */
    public Settings in(String... namespaces) {
        return new Settings(values, Arrays.stream(namespaces).map(n -> n + ".").toArray(String[]::new));
    }

    public String text(String key, String otherwise) {
        for (String prefix : prefixes) {
            String value = values.getProperty(prefix + key, "");
            if (!value.isEmpty()) {
                return value;
            }
        }
        return otherwise;
    }

    public String text(String key) {
        String value = text(key, null);
        if (value == null) {
            throw new IllegalArgumentException("setting " + prefixes[0] + key + " is missing");
        }
        return value;
    }

    /** All the full keys, in order. */
    public java.util.SortedSet<String> keys() {
        return new java.util.TreeSet<>(values.stringPropertyNames());
    }

    public boolean has(String key) {
        return text(key, null) != null;
    }

    public boolean flag(String key, boolean otherwise) {
        return has(key) ? Boolean.parseBoolean(text(key)) : otherwise;
    }

    public double number(String key) {
        return Double.parseDouble(text(key));
    }

    public double number(String key, double otherwise) {
        return has(key) ? number(key) : otherwise;
    }

    public int integer(String key) {
        return (int) number(key);
    }

    public int integer(String key, int otherwise) {
        return has(key) ? integer(key) : otherwise;
    }

    public double[] numbers(String key, double... otherwise) {
        return has(key) ? Arrays.stream(text(key).split(",")).mapToDouble(Double::parseDouble).toArray() : otherwise;
    }
}
