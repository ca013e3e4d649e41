package raygi.hybrid;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import raygi.replay.Agenda;

/**
 * What the user's code reports as it runs. An activity is a turn, an event or a link change. A turn
 * that changed nothing would change nothing if taken again, until something that it touched is
 * changed or the clock would give it another answer. {@link Guards} puts the calls in.
 */
public final class Watch {
    /** The mode that a run turns out to need, each more demanding than the last. */
    public enum Need { NOTHING, EVERY_TURN, MOVEMENT, ALL_OF_ONE }

    private static final Object[] FRESH = new Object[1 << 12];
    private static final Map<String, Integer> STATIC_NUMBERS = new HashMap<>();

    static Need need = Need.NOTHING;
    static String reason = "";
    /** Whether the user's code is running, and not ONE's set-up or raygi's own moves. */
    static boolean armed;
    static boolean moving;
    static boolean skipping;
    /** Seconds for which every reading of the clock would have given the same. */
    static double calm;

    private static int activity;
    private static boolean changed = true;
    private static Unit[] touched = new Unit[64];
    private static int touchedCount;
    private static int freshCount;
    private static Object lastWritten;
    private static Unit[] statics = new Unit[64];

    private Watch() {}

    static void reset() {
        need = Need.NOTHING;
        armed = false;
        changed = true;
        touchedCount = 0;
        Arrays.setAll(statics, number -> new Unit());
        Arrays.fill(FRESH, null);
    }

    static void begin() {
        activity++;
        changed = false;
        calm = Double.POSITIVE_INFINITY;
        touchedCount = 0;
        freshCount = 0;
        lastWritten = null;
    }

    /** Ends an activity, and returns for how long a host whose turn it was may sleep. */
    static double end(int host, Agenda agenda) {
        for (int i = 0; i < touchedCount; i++) {
            Unit unit = touched[i];
            if (changed && (!unit.isPlainValue || unit.assigned)) {
                unit.assigned = false;
                unit.wakeReaders(agenda);
            } else if (!changed && host != Agenda.NOBODY) {
                unit.readBy(host);
            }
        }
        double sleep = changed ? 0 : calm;
        changed = true;
        return sleep;
    }

    static void needs(Need what, String why) {
        if (armed && what.compareTo(need) > 0) {
            need = what;
            reason = why;
        }
    }

    static int numberOfStatic(String field) {
        int number = STATIC_NUMBERS.computeIfAbsent(field, key -> STATIC_NUMBERS.size());
        if (number == statics.length) {
            statics = Arrays.copyOf(statics, 2 * number);
            Arrays.setAll(statics, at -> at < number ? statics[at] : new Unit());
        }
        return number;
    }

    public static void touch(Unit unit) {
        if (unit.touchedIn != activity) {
            note(unit);
        }
    }

    private static void note(Unit unit) {
        unit.touchedIn = activity;
        if (skipping) {
            if (touchedCount == touched.length) {
                touched = Arrays.copyOf(touched, 2 * touchedCount);
            }
            touched[touchedCount++] = unit;
        }
    }

    public static void readStatic(int number, boolean isPlainValue) {
        Unit unit = statics[number];
        if (unit.touchedIn != activity) {
            unit.isPlainValue = isPlainValue;
            note(unit);
        }
    }

    public static void assignStatic(int number) {
        touch(statics[number]);
        statics[number].assigned = true;
        changed = true;
    }

    /** What an activity makes is its own to write, until it stores it in something older. */
    public static void born(Object object) {
        if (!changed) {
            FRESH[freshCount++] = object;
            changed = freshCount == FRESH.length;
        }
    }

    private static boolean isFresh(Object object) {
        for (int i = object == lastWritten ? -1 : freshCount - 1; i >= 0; i--) {
            if (FRESH[i] == object) {
                lastWritten = object;
                break;
            }
        }
        return object == lastWritten;
    }

    public static void change() {
        changed = true;
    }

    public static void write(Object object) {
        if (!changed && !isFresh(object)) {
            changed = true;
        }
    }

    public static void write(Object object, int before, int after) {
        if (before != after) {
            write(object);
        }
    }

    public static void write(Object object, long before, long after) {
        if (before != after) {
            write(object);
        }
    }

    public static void write(Object object, float before, float after) {
        write(object, Float.floatToRawIntBits(before), Float.floatToRawIntBits(after));
    }

    public static void write(Object object, double before, double after) {
        write(object, Double.doubleToRawLongBits(before), Double.doubleToRawLongBits(after));
    }

    public static void write(Object object, Object before, Object after) {
        if (before != after) {
            write(object);
        }
    }

    public static void put(Object map, Object key, Object value) {
        if (!changed && !isFresh(map)) {
            Object before = ((Map<?, ?>) map).get(key);
            boolean isValue = value instanceof Double || value instanceof Integer || value instanceof String;
            changed |= value == null || !(before == value || (isValue && value.equals(before)));
        }
    }

    /** Before a call that changes a collection only if it changes its size. */
    public static int size(Object collection) {
        return changed || isFresh(collection) ? -1 : sizeOf(collection);
    }

    public static void resized(Object collection, int before) {
        changed |= before >= 0 && before != sizeOf(collection);
    }

    private static int sizeOf(Object collection) {
        return collection instanceof Map<?, ?> map ? map.size() : ((Collection<?>) collection).size();
    }

    public static void readClock() {
        calm = 0;
    }

    /** A value that changes with the clock at this rate is compared with zero. */
    public static void compares(double value, double rate) {
        double seconds = -value / rate;
        if (!(seconds < 0) && !(seconds >= calm)) {
            calm = seconds > 0 ? seconds : 0;
        }
    }

    /** Such a value is cut to a whole number. */
    public static void truncates(double value, double rate) {
        compares(value - (rate > 0 ? Math.ceil(value) : Math.floor(value)), rate);
    }

    public static void readPosition(String who) {
        calm = 0;
        if (!moving) {
            needs(Need.MOVEMENT, who + " reads positions");
        }
    }

    public static void readCoordinate() {
        calm = moving ? 0 : calm;
    }

    public static void unguarded(String why) {
        if (skipping) {
            needs(Need.EVERY_TURN, why);
        }
    }

    public static void steers(String why) {
        needs(Need.ALL_OF_ONE, why);
    }

    public static void steers(double before, double after, String why) {
        if (before != after) {
            steers(why);
        }
    }

    /** ONE is about to load a class by name. Hosts that are never moved need no map, and reports come last. */
    public static String loading(String name) {
        armed |= name.startsWith("report.");
        return !moving && name.startsWith("movement.") ? "movement.RandomWaypoint" : name;
    }
}
