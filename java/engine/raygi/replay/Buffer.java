package raygi.replay;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;

/**
 * A host's copies, in the order in which a {@code HashMap} keyed by message id would list them:
 * by bucket, then by insertion. They are kept as an array in that order. A crowded bucket would
 * turn into a tree, with an order of its own, so from then on a real map is kept and copied.
 */
public final class Buffer {
    private static final int CROWDED = 8;

    Copy[] copies = new Copy[16];
    /** Each copy's {@link #keyOf key}, so that a search follows no pointers. */
    private long[] keys = new long[16];
    private int count;
    private long bytes;
    private int buckets = 16;
    private final long[] held;
    /** Copies counted by the low bits of their destination, which spares nearly all searches for a deliverable one. */
    private final int[] bound = new int[256];
    private HashMap<String, Copy> realMap;

    Buffer(int messages) {
        held = new long[(messages >> 6) + 1];
    }

    public int count() {
        return count;
    }

    public Copy get(int index) {
        return copies[index];
    }

    long bytes() {
        return bytes;
    }

    public boolean holds(Message message) {
        return lacks(message.number) == 0;
    }

    private int lacks(int number) {
        return (int) (~held[number >> 6] >>> number) & 1;
    }

    boolean isLackedBy(Buffer other, int place) {
        return other.lacks((int) keys[place]) == 1;
    }

    /**
     * Lists the places of the copies that another buffer lacks, and returns how many there are. It
     * does so without a branch, which the processor could not predict.
     */
    int listLackedBy(Buffer other, int[] places) {
        int found = 0;
        for (int place = 0; place < count; place++) {
            places[found] = place;
            found += other.lacks((int) keys[place]);
        }
        return found;
    }

    boolean mayHoldFor(int destination) {
        return bound[destination & 255] > 0;
    }

    /** Whether it holds any message of a bit set, within some of its words. */
    public boolean holdsAny(long[] messages, int firstWord, int lastWord) {
        for (int word = firstWord; word <= lastWord; word++) {
            if ((held[word] & messages[word]) != 0) {
                return true;
            }
        }
        return false;
    }

    /** The copy of a message, or null. */
    public Copy find(Message message) {
        return holds(message) ? copies[indexOf(message)] : null;
    }

    private int indexOf(Message message) {
        int index = 0;
        while ((int) keys[index] != message.number) {
            index++;
        }
        return index;
    }

    void put(Copy copy) {
        Message message = copy.message;
        if (holds(message)) {
            copies[indexOf(message)] = copy;
        } else {
            held[message.number >> 6] |= 1L << message.number;
            bytes += message.size;
            bound[message.to & 255]++;
            insert(copy);
        }
        if (realMap != null) {
            realMap.put(message.id, copy);
            followRealMap();
        }
    }

    private void insert(Copy copy) {
        if (count == copies.length) {
            copies = Arrays.copyOf(copies, 2 * count);
            keys = Arrays.copyOf(keys, 2 * count);
        }
        int bucket = bucketOf(keyOf(copy));
        int index = count;
        for (; index > 0 && bucketOf(keys[index - 1]) > bucket; index--) {
            copies[index] = copies[index - 1];
            keys[index] = keys[index - 1];
        }
        count++;
        copies[index] = copy;
        keys[index] = keyOf(copy);
        if (realMap == null && index >= CROWDED && bucketOf(keys[index - CROWDED]) == bucket) {
            realMap = new HashMap<>(buckets);
            for (int i = 0; i < count; i++) {
                if (i != index) {
                    realMap.put(copies[i].message.id, copies[i]);
                }
            }
        }
        if (count > buckets / 4 * 3) {
            buckets *= 2;
            Arrays.sort(copies, 0, count, Comparator.comparingInt(each -> bucketOf(keyOf(each))));
            rekey();
        }
    }

    private void followRealMap() {
        realMap.values().toArray(copies);
        rekey();
    }

    private void rekey() {
        for (int i = 0; i < count; i++) {
            keys[i] = keyOf(copies[i]);
        }
    }

    /** The message's hash in the high half, and its number in the low. */
    private static long keyOf(Copy copy) {
        return (long) copy.message.hash << 32 | copy.message.number;
    }

    private int bucketOf(long key) {
        return (int) (key >> 32) & (buckets - 1);
    }

    /** Takes out the copy of a message that it holds. */
    Copy remove(Message message) {
        int index = indexOf(message);
        Copy copy = copies[index];
        for (count--; index < count; index++) {
            copies[index] = copies[index + 1];
            keys[index] = keys[index + 1];
        }
        held[message.number >> 6] &= ~(1L << message.number);
        bytes -= message.size;
        bound[message.to & 255]--;
        if (realMap != null) {
            realMap.remove(message.id);
            followRealMap();
        }
        return copy;
    }
}
