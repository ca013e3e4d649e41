package raygi.scenario;

import java.util.stream.IntStream;

/** Follows the update order pass by pass. All passes of a second shuffle it by the same permutation. */
final class SteppedOrder implements UpdateOrder {
    private final Timeline timeline;
    private int[] byRank;
    private int[] spare;
    private final int[] sources;
    private final int[] ranks;
    private int reached = -1;
    private int secondOfSources = -1;

    SteppedOrder(Turns turns) {
        timeline = turns.timeline();
        byRank = IntStream.range(0, turns.hosts()).toArray();
        spare = new int[byRank.length];
        sources = new int[byRank.length];
        ranks = new int[byRank.length];
    }

    @Override
    public int rank(int host, int pass) {
        if (reached < pass) {
            while (reached < pass) {
                shuffle(timeline.second(++reached));
            }
            for (int rank = 0; rank < byRank.length; rank++) {
                ranks[byRank[rank]] = rank;
            }
        }
        return ranks[host];
    }

    private void shuffle(int second) {
        if (timeline.step >= 1) {
            Shuffler.shuffle(second, byRank);
            return;
        }
        if (second != secondOfSources) {
            Shuffler.permutation(second, sources);
            secondOfSources = second;
        }
        int[] before = byRank;
        for (int rank = 0; rank < before.length; rank++) {
            spare[rank] = before[sources[rank]];
        }
        byRank = spare;
        spare = before;
    }
}
