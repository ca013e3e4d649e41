package raygi.one;

import java.lang.reflect.Field;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Op;

/**
 * Watches who reads which setting while ONE builds its world. Each finding is a line of fields between tabs: `read`, the
 * key, the key to fall back on, the method and its caller; or `holds`, a path through a router's fields, and its number.
 */
public final class Readings {
    private static final String SETTINGS = "core.Settings";
    private static final int DEEPEST_FIELD = 4;

    /** Null while nobody watches. */
    private static Set<String> lines;

    private Readings() {}

    public static void start() {
        lines = new LinkedHashSet<>();
    }

    public static String stop() {
        String found = String.join("\n", lines);
        lines = null;
        return found;
    }

    static void rewrite(ClassFile file, ClassFile.Member method) {
        boolean readsByName = method.name.matches("contains|get(Setting|Int|Long|Double|Boolean|Csv\\w+)")
                && method.type.startsWith("(Ljava/lang/String;") && !method.isStatic() && method.code() != null;
        if (file.name.equals("core/Settings") && readsByName) {
            method.code().prologue.op(Op.ALOAD_0).load("Ljava/lang/String;", 1)
                    .call(Readings.class, "read", "(Ljava/lang/Object;Ljava/lang/String;)V");
        }
    }

    public static void read(Object settings, String name) {
        if (lines != null) {
            List<StackWalker.StackFrame> frames = StackWalker.getInstance().walk(all -> all.skip(1).limit(2).toList());
            String caller = frames.get(1).getClassName();
            if (!caller.equals(SETTINGS)) {
                String key = within(Reflect.fieldOrNull(settings, "namespace"), name);
                Object fallback = Reflect.fieldOrNull(settings, "secondaryNamespace");
                lines.add(String.join("\t", "read", key, fallback == null ? key : within(fallback, name), frames.get(0).getMethodName(), caller));
            }
        }
    }

    private static String within(Object namespace, String name) {
        return namespace == null ? name : namespace + "." + name;
    }

    /** A setting that is not set has its default in one of these fields. Groups may differ, so both ends are looked at. */
    public static void noteFields(Built built) {
        for (int host : new int[] {0, built.hosts.length - 1}) {
            noteFields("host" + host, Reflect.call(built.hosts[host], "getRouter"), 1);
        }
    }

    private static void noteFields(String path, Object object, int depth) {
        for (Class<?> type = object.getClass(); type.getName().startsWith("routing."); type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                Object value = field.isSynthetic() ? null : Reflect.get(field, object);
                if (value instanceof Number || value instanceof Boolean) {
                    Object number = value instanceof Boolean isOn ? (Object) (isOn ? 1 : 0) : value;
                    lines.add(String.join("\t", "holds", path + "." + field.getName(), number.toString()));
                } else if (value != null && depth < DEEPEST_FIELD) {
                    noteFields(path + "." + field.getName(), value, depth + 1);
                }
            }
        }
    }
}
