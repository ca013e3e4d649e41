package raygi.replay;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import raygi.scenario.Shuffler;
import raygi.scenario.Turns;
import raygi.scenario.UpdateOrder;

/**
 * Finds one host's rank without following the others. It keeps each second's permutation and all
 * ranks at every 32nd pass, so a rank is a few lookups from a checkpoint or from the last answer.
 */
public final class OrderTables implements Supplier<UpdateOrder> {
    static final long MOST_BYTES = Math.min(Runtime.getRuntime().maxMemory() / 3, Integer.MAX_VALUE);
    private static final int CHECKPOINT_SHIFT = 5;
    private static final int CHARS_IN_CACHE_LINE = 32;

    /** The permutations depend only on the host count, so scenarios share the latest table. */
    private static char[] sharedPermutations = new char[0];
    private static int sharedHosts;

    private final int hosts;
    private final int[] seconds;
    private final char[] newRank;
    private final char[] checkpoints;

    /** Orders for many replays: from tables if they fit in memory, else followed pass by pass. */
    public static Supplier<UpdateOrder> ordersFor(Turns turns) {
        return turns.shuffled() && bytesFor(turns) < MOST_BYTES ? new OrderTables(turns) : () -> UpdateOrder.once(turns);
    }

    static long bytesFor(Turns turns) {
        long rows = turns.timeline().second(turns.passes() - 1) + (long) (turns.passes() >> CHECKPOINT_SHIFT);
        return rows * turns.hosts() * Character.BYTES;
    }

    private OrderTables(Turns turns) {
        hosts = turns.hosts();
        seconds = IntStream.range(0, turns.passes()).map(turns.timeline()::second).toArray();
        newRank = permutations(hosts, seconds[seconds.length - 1] + 1);
        checkpoints = new char[(((seconds.length - 1) >> CHECKPOINT_SHIFT) + 1) * hosts];
        char[] ranks = new char[hosts];
        for (int host = 0; host < hosts; host++) {
            ranks[host] = (char) host;
        }
        for (int pass = 0; pass < seconds.length; pass++) {
            shuffle(ranks, seconds[pass] * hosts);
            if (pass % (1 << CHECKPOINT_SHIFT) == 0) {
                System.arraycopy(ranks, 0, checkpoints, (pass >> CHECKPOINT_SHIFT) * hosts, hosts);
            }
        }
    }

    private void shuffle(char[] ranks, int row) {
        for (int host = 0; host < ranks.length; host++) {
            ranks[host] = newRank[row + ranks[host]];
        }
    }

    private static char[] permutations(int hosts, int seconds) {
        if (sharedHosts != hosts || sharedPermutations.length < hosts * seconds) {
            char[] table = new char[hosts * seconds];
            int[] sources = new int[hosts];
            for (int second = 0; second < seconds; second++) {
                Shuffler.permutation(second, sources);
                for (int rank = 0; rank < hosts; rank++) {
                    table[second * hosts + sources[rank]] = (char) rank;
                }
            }
            sharedPermutations = table;
            sharedHosts = hosts;
        }
        return sharedPermutations;
    }

    @Override
    public UpdateOrder get() {
        return new Walk();
    }

    private final class Walk implements UpdateOrder {
        private final int[] lastRank = new int[hosts];
        private final int[] lastPass = new int[hosts];
        private int fetched = -1;
        /** Keeps the compiler from dropping the reads of {@link #fetch}. */
        private int sink;

        Walk() {
            Arrays.fill(lastPass, -1);
        }

        @Override
        public int rank(int host, int pass) {
            int at = lastPass[host];
            int rank = lastRank[host];
            int checkpoint = pass >> CHECKPOINT_SHIFT;
            if (checkpoint != fetched) {
                fetch(checkpoint);
            }
            if (at >> CHECKPOINT_SHIFT != checkpoint) {
                at = checkpoint << CHECKPOINT_SHIFT;
                rank = checkpoints[checkpoint * hosts + host];
            }
            while (at < pass) {
                rank = newRank[seconds[++at] * hosts + rank];
            }
            lastPass[host] = pass;
            lastRank[host] = rank;
            return rank;
        }

        /** Reads a stretch of the tables into the cache in one go. The lookups would miss it one after another. */
        private void fetch(int checkpoint) {
            fetched = checkpoint;
            int first = checkpoint << CHECKPOINT_SHIFT;
            int last = Math.min(first + (1 << CHECKPOINT_SHIFT), seconds.length) - 1;
            for (int i = checkpoint * hosts; i < (checkpoint + 1) * hosts; i += CHARS_IN_CACHE_LINE) {
                sink += checkpoints[i];
            }
            for (int i = seconds[first] * hosts; i < (seconds[last] + 1) * hosts; i += CHARS_IN_CACHE_LINE) {
                sink += newRank[i];
            }
        }
    }
}
