package raygi.source;

import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;

/** What a probed copy of a router calls. Each probe has a number, and sees pairs of values, of which it keeps a sample. */
public final class Probe {
    private static final int SAMPLE = 24;
    private static final Map<Integer, Probe> PROBES = new TreeMap<>();

    /** How often the left value was less, equal, greater, or neither. */
    private final long[] relations = new long[4];
    private final double[][] sample = new double[SAMPLE][];
    private final Random random = new Random(0);
    private long seen;
    private double left;

    private Probe() {}

    public static void start() {
        PROBES.clear();
    }

    /** The probes between semicolons: each with its number, its four counts, and its pairs. */
    public static String findings() {
        return PROBES.entrySet().stream().map(each -> each.getKey() + each.getValue().inWords()).collect(Collectors.joining(";"));
    }

    private String inWords() {
        StringBuilder words = new StringBuilder();
        for (long count : relations) {
            words.append(' ').append(count);
        }
        for (double[] pair : sample) {
            words.append(pair == null ? "" : String.format(Locale.ROOT, " %.7g %.7g", pair[0], pair[1]));
        }
        return words.toString();
    }

    private static Probe numbered(int number) {
        return PROBES.computeIfAbsent(number, key -> new Probe());
    }

    /** Where the next pair goes in the sample; beyond its end if it is not kept. */
    private long nextSlot() {
        return seen++ < SAMPLE ? seen - 1 : random.nextLong(seen);
    }

    public static void reached(int number) {
        tested(number, true);
    }

    /** False counts as less, and true as greater. */
    public static boolean tested(int number, boolean answer) {
        numbered(number).relations[answer ? 2 : 0]++;
        return answer;
    }

    public static double left(int number, double value) {
        numbered(number).left = value;
        return value;
    }

    public static double right(int number, double value) {
        Probe probe = numbered(number);
        probe.relations[probe.left < value ? 0 : probe.left == value ? 1 : probe.left > value ? 2 : 3]++;
        long slot = probe.nextSlot();
        if (slot < SAMPLE) {
            probe.sample[(int) slot] = new double[] {probe.left, value};
        }
        return value;
    }

    public static double read(int number, double value) {
        right(number, left(number, value));
        return value;
    }

    public static long read(int number, long value) {
        read(number, (double) value);
        return value;
    }

    public static int read(int number, int value) {
        read(number, (double) value);
        return value;
    }

    /** For a value that the router itself does not work out. It is worked out only for the sample, and may fail. */
    public static boolean measured(int number, DoubleSupplier measure) {
        Probe probe = numbered(number);
        long slot = probe.nextSlot();
        if (slot < SAMPLE) {
            double value;
            try {
                value = measure.getAsDouble();
            } catch (RuntimeException failed) {
                value = Double.NaN;
            }
            probe.sample[(int) slot] = new double[] {value, value};
        }
        return false;
    }
}
