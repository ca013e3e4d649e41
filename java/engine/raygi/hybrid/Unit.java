package raygi.hybrid;

import java.util.Arrays;
import raygi.replay.Agenda;

/** A host, router, radio, link or static field, with the sleeping hosts whose last turn looked at it. */
public final class Unit {
    private static final long[] NOBODY = {};

    /** The activity that touched it last. */
    int touchedIn = -1;
    /** A static field that holds a plain value changes only when it is assigned. */
    boolean isPlainValue;
    boolean assigned;
    private long[] readers = NOBODY;

    public static Unit create() {
        return new Unit();
    }

    void readBy(int host) {
        if (host >> 6 >= readers.length) {
            readers = Arrays.copyOf(readers, (host >> 6) + 1);
        }
        readers[host >> 6] |= 1L << host;
    }

    void wakeReaders(Agenda agenda) {
        for (int word = 0; word < readers.length; word++) {
            for (; readers[word] != 0; readers[word] &= readers[word] - 1) {
                agenda.wake(word << 6 | Long.numberOfTrailingZeros(readers[word]));
            }
        }
    }
}
