package raygi.scenario;

import java.util.stream.IntStream;

/** Follows the update order pass by pass. All passes of a second shuffle it by the same permutation. */
final class SteppedOrder implements UpdateOrder {
    private final int[] seconds;
    private final int[] ranks;
    private final int[] sources;
    private final int[] newRank;
    private int reached = -1;

    SteppedOrder(Turns turns) {
        seconds = turns.seconds();
        ranks = IntStream.range(0, turns.hosts()).toArray();
        sources = new int[ranks.length];
        newRank = new int[ranks.length];
    }

    @Override
    public int rank(int host, int pass) {
        while (reached < pass) {
            advance();
        }
        return ranks[host];
    }

    private void advance() {
        reached++;
        if (reached == 0 || seconds[reached] != seconds[reached - 1]) {
            Shuffler.permutation(seconds[reached], sources);
            for (int rank = 0; rank < sources.length; rank++) {
                newRank[sources[rank]] = rank;
            }
        }
        for (int host = 0; host < ranks.length; host++) {
            ranks[host] = newRank[ranks[host]];
        }
    }
}
