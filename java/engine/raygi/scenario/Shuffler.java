package raygi.scenario;

/**
 * Shuffles as {@code Collections.shuffle(list, new Random(seed))} does, by the generator that the
 * Java specification fixes, but without the allocation and the atomic updates.
 */
public final class Shuffler {
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long MASK = (1L << 48) - 1;

    private Shuffler() {}

    /** Fills the array so that element i of a shuffled list is element {@code sources[i]} of the original. */
    public static void permutation(int seed, int[] sources) {
        for (int i = 0; i < sources.length; i++) {
            sources[i] = i;
        }
        shuffle(seed, sources);
    }

    static void shuffle(int seed, int[] list) {
        long state = (seed ^ MULTIPLIER) & MASK;
        for (int bound = list.length; bound > 1; bound--) {
            int bits;
            int pick;
            boolean powerOfTwo = (bound & (bound - 1)) == 0;
            do {
                state = (state * MULTIPLIER + 0xB) & MASK;
                bits = (int) (state >>> 17);
                pick = powerOfTwo ? (int) ((bound * (long) bits) >> 31) : bits % bound;
            } while (!powerOfTwo && bits - pick + (bound - 1) < 0);
            int moved = list[bound - 1];
            list[bound - 1] = list[pick];
            list[pick] = moved;
        }
    }
}
