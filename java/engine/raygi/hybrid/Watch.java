package raygi.hybrid;

import java.util.Arrays;
import raygi.replay.Agenda;

/**
 * What the user's code reads and changes as it runs. An activity is a turn, an event or a link change. A turn that
 * changed nothing would change nothing if taken again, until something that it read is changed or the clock would
 * give it another answer. {@link Guards} puts the calls in.
 *
 * <p>Every object and static field maps to a slot, which knows the sleeping hosts that have read it. So it does not
 * matter who shares an object, or how they reach it. Things that share a slot only wake a host needlessly.
 */
public final class Watch {
    private static final int SLOTS = 1 << 15;
    private static final int MASK = SLOTS - 1;
    private static final long NO_ID = Long.MIN_VALUE;

    /** Seconds for which every reading of the clock would have given the same. */
    static double calm;
    /** Whether an activity is under way, in a run that skips turns. */
    static boolean active;
    /** Whether it has changed nothing so far. Only then do its reads matter. */
    static boolean idle;

    private static final int[] READ_IN = new int[SLOTS];
    private static final int[] READS = new int[SLOTS];
    private static int readCount;
    private static int activity;
    /** Objects are numbered as they are made. Those below these bounds count when they are read, and when written. */
    private static long nextId;
    private static long readsBelow = NO_ID;
    private static long writesBelow = NO_ID;

    private static Agenda agenda;
    private static int words;
    /** For each slot, a bit for each host. */
    private static long[] readers;
    private static int[][] slotsOf;
    private static int[] slotCounts;
    /** Whether a host must take its next turn because of a change. */
    private static boolean[] woken;
    private static boolean wakesAll;

    private Watch() {}

    /** Also after a run that failed in the middle of an activity. */
    static void stop() {
        active = false;
        idle = false;
        readsBelow = NO_ID;
        writesBelow = NO_ID;
    }

    static void start(Agenda turns, int hosts) {
        agenda = turns;
        words = (hosts + 63) >> 6;
        readers = new long[SLOTS * words];
        slotsOf = new int[hosts][16];
        slotCounts = new int[hosts];
        woken = new boolean[hosts];
        activity = 0;
        Arrays.fill(READ_IN, 0);
        wakeAll();
    }

    static void begin() {
        if (++activity == 0) {
            Arrays.fill(READ_IN, activity++);
        }
        active = true;
        idle = true;
        calm = Double.POSITIVE_INFINITY;
        readCount = 0;
        readsBelow = nextId;
        writesBelow = nextId;
        Containers.begin();
        LinkLists.begin();
    }

    /** Forgets what the host's last turn read, and tells whether a change has called for this one. */
    static boolean beginTurn(int host) {
        int[] slots = slotsOf[host];
        for (int i = slotCounts[host] - 1; i >= 0; i--) {
            readers[slots[i] * words + (host >> 6)] &= ~(1L << host);
        }
        slotCounts[host] = 0;
        boolean wasWoken = woken[host];
        woken[host] = false;
        begin();
        return wasWoken;
    }

    /** Tells whether the activity has changed anything. */
    static boolean end() {
        boolean changed = !idle;
        stop();
        if (wakesAll) {
            wakeAll();
        }
        return changed;
    }

    /** The host sleeps on what its turn has read. */
    static void sleep(int host) {
        if (slotsOf[host].length < readCount) {
            slotsOf[host] = new int[2 * readCount];
        }
        for (int i = 0; i < readCount; i++) {
            slotsOf[host][i] = READS[i];
            readers[READS[i] * words + (host >> 6)] |= 1L << host;
        }
        slotCounts[host] = readCount;
    }

    private static void wakeAll() {
        wakesAll = false;
        for (int host = 0; host < woken.length; host++) {
            woken[host] = true;
            agenda.wake(host);
        }
    }

    public static long newId() {
        return nextId++;
    }

    /** What an activity makes is its own to read and write. To store it in something older is a change. */
    public static void read(long id) {
        if (id < readsBelow) {
            note((int) id & MASK);
        }
    }

    public static void write(long id) {
        if (id < writesBelow) {
            changeSlot((int) id);
        }
    }

    public static void readSlot(int number) {
        if (idle) {
            note(number & MASK);
        }
    }

    private static void note(int slot) {
        if (READ_IN[slot] != activity) {
            READ_IN[slot] = activity;
            READS[readCount++] = slot;
        }
    }

    static void changeSlot(int number) {
        change();
        for (int word = 0, at = (number & MASK) * words; word < words; word++, at++) {
            for (; readers[at] != 0; readers[at] &= readers[at] - 1) {
                int host = word << 6 | Long.numberOfTrailingZeros(readers[at]);
                woken[host] = true;
                agenda.wake(host);
            }
        }
    }

    /** A change to something that no idle turn can have read, such as a file or a generator. */
    public static void change() {
        idle = false;
        readsBelow = NO_ID;
    }

    /** Code that is not guarded has run, and may have changed anything. */
    public static void changeAnything() {
        change();
        wakesAll |= active;
    }

    /** To assign the value that a field has is to read it: the turn matters again if another value is put there. */
    public static void assign(boolean differs, long id) {
        if (differs) {
            write(id);
        } else {
            read(id);
        }
    }

    public static void assignStatic(boolean differs, int number) {
        if (differs && active) {
            changeSlot(number);
        } else {
            readSlot(number);
        }
    }

    public static boolean differs(int before, int after) {
        return before != after;
    }

    public static boolean differs(long before, long after) {
        return before != after;
    }

    public static boolean differs(float before, float after) {
        return Float.floatToRawIntBits(before) != Float.floatToRawIntBits(after);
    }

    public static boolean differs(double before, double after) {
        return Double.doubleToRawLongBits(before) != Double.doubleToRawLongBits(after);
    }

    public static boolean differs(Object before, Object after) {
        return before != after;
    }

    public static void readClock() {
        calm = 0;
    }

    /** A message made in this activity is stamped with the clock, so to read that stamp is to read the clock. */
    public static void readStamp(long id, double stamp, double now) {
        if (stamp == now && id >= writesBelow) {
            calm = 0;
        }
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
}
