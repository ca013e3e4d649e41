package raygi.one;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;

/**
 * Finds the static fields through which one run of `one.sh -b` could act on a later one: those that a run leaves changed
 * after ONE's own resets, and those that a run reads before it assigns them.
 */
public final class Leaks {
    /** ONE's own, which hold nothing of a run. */
    private static final String HARMLESS = "core/(Settings\\.(props|out|writtenSettings|runIndex)|SimClock\\.clock(Time)?|Debug\\..*"
            + "|DTNSim\\.resetList|Message\\.nextUniqueId)|movement/MapBasedMovement\\.cachedMap(Files)?|.*\\.\\$.*";
    private static final byte READ = 1;
    private static final byte ASSIGNED = 2;

    private record AtFirst(Object contents, boolean isFromSettings) {}

    private static final Map<String, Integer> NUMBERS = new HashMap<>();
    private static final Map<Field, AtFirst> AT_FIRST = new LinkedHashMap<>();
    /** How each field was first used since its class was initialised. */
    private static byte[] firstUse = new byte[256];
    private static boolean isWanted;
    static long settingsRead;

    private Leaks() {}

    static void start(boolean wanted) {
        isWanted = wanted;
        AT_FIRST.clear();
    }

    public static void read(int number) {
        if (firstUse[number] == 0) {
            firstUse[number] = READ;
        }
    }

    public static void assign(int number) {
        if (firstUse[number] == 0) {
            firstUse[number] = ASSIGNED;
        }
    }

    public static void readSetting() {
        settingsRead++;
    }

    private static int numberOf(String field) {
        int number = NUMBERS.computeIfAbsent(field, key -> NUMBERS.size());
        if (number == firstUse.length) {
            firstUse = Arrays.copyOf(firstUse, 2 * number);
        }
        return number;
    }

    private static String nameOf(Field field) {
        return ClassFile.nameOf(field.getDeclaringClass()) + "." + field.getName();
    }

    static void rewrite(Instruction access, ClassFile declarer) {
        String field = declarer.name + "." + access.ref().name();
        if (!field.matches(HARMLESS)) {
            access.before.integer(numberOf(field)).call(Leaks.class, access.op == Op.GETSTATIC ? "read" : "assign", "(I)V");
        }
    }

    static void initialised(Class<?> type, boolean hasReadSettings) {
        for (Field field : isWanted ? type.getDeclaredFields() : new Field[0]) {
            if (Modifier.isStatic(field.getModifiers()) && !Modifier.isFinal(field.getModifiers()) && !nameOf(field).matches(HARMLESS)) {
                int number = numberOf(nameOf(field));
                firstUse[number] = 0;
                AT_FIRST.put(field, new AtFirst(Contents.of(Reflect.get(field, null)), hasReadSettings));
            }
        }
    }

    /** After a run, which this spoils. */
    static String remarks(OneLoader loader) {
        Set<String> inherits = new TreeSet<>(loader.neverReset);
        Set<String> leaves = new TreeSet<>(loader.neverReset);
        List<Field> fields = new ArrayList<>(AT_FIRST.keySet());
        fields.stream().map(Leaks::nameOf).filter(name -> firstUse[numberOf(name)] == READ).forEach(inherits::add);
        Arrays.fill(firstUse, (byte) 0);
        try {
            Reflect.call(loader.find("core/DTNSim"), "resetForNextRun");
        } catch (RuntimeException | Error unusable) {
            // Then all that the run has changed counts as left.
        }
        for (Field field : fields) {
            AtFirst first = AT_FIRST.get(field);
            boolean isStale = first.isFromSettings && firstUse[numberOf(nameOf(field))] != ASSIGNED;
            if (isStale || !first.contents.equals(Contents.of(Reflect.get(field, null)))) {
                leaves.add(nameOf(field));
            }
        }
        return "inherits=" + String.join(" ", inherits) + "\nleaves=" + String.join(" ", leaves);
    }
}
