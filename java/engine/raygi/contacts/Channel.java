package raygi.contacts;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import raygi.scenario.Group;
import raygi.scenario.Scenario;

/**
 * The radios of one kind, and which pairs of them are linked. Only a shortlist of pairs is measured
 * at each tick: those within range plus a margin. It is drawn up again once some host has
 * covered half the margin, before which no other pair can have met.
 */
final class Channel {
    private static final double MARGIN = 50;
    private static final double SAFE_DRIFT = 0.49 * MARGIN;

    interface Listener {
        void changed(Channel channel, int a, int b, boolean inRange);
    }

    final Group.Radio radio;
    final Cells cells;
    private final int hostCount;
    private final int[] westToEast;
    private final double[] listedX;
    private final double[] listedY;
    private final BitSet linked = new BitSet();
    private int[] shortlist = new int[64];
    private boolean[] listedAsLinked = new boolean[32];
    private int listed;
    private boolean outdated = true;

    Channel(Group.Radio radio, Scenario scenario) {
        this.radio = radio;
        hostCount = scenario.hosts.size();
        westToEast = IntStream.range(0, hostCount).filter(h -> scenario.hosts.get(h).radios().contains(radio)).toArray();
        int cellSize = (int) Math.ceil(radio.range() * scenario.settings.integer("Optimization.cellSizeMult", 5));
        cells = new Cells(cellSize, scenario.settings.numbers("MovementModel.worldSize"), westToEast.clone(), hostCount);
        listedX = new double[hostCount];
        listedY = new double[hostCount];
    }

    int pairNumber(int a, int b) {
        return Math.min(a, b) * hostCount + Math.max(a, b);
    }

    /** Links or parts two hosts whatever their distance. Returns whether that changed anything. */
    boolean force(int a, int b, boolean up) {
        if (linked.get(pairNumber(a, b)) == up) {
            return false;
        }
        linked.set(pairNumber(a, b), up);
        if (up && radio.range() > 0) {
            list(a, b, true);
        }
        outdated = true;
        return true;
    }

    /** Reports the pairs that have come into range or left it. */
    void scan(double[] x, double[] y, Listener listener) {
        if (outdated || anyoneDrifted(x, y)) {
            drawUpShortlist(x, y);
        }
        double range = radio.range();
        double surelyFar = range * range * 1.001;
        for (int pair = 0; pair < listed; pair++) {
            int a = shortlist[2 * pair];
            int b = shortlist[2 * pair + 1];
            double squared = square(x[a] - x[b]) + square(y[a] - y[b]);
            boolean inRange = squared <= surelyFar && Math.sqrt(squared) <= range;
            if (inRange != listedAsLinked[pair]) {
                listedAsLinked[pair] = inRange;
                linked.set(pairNumber(a, b), inRange);
                listener.changed(this, a, b, inRange);
            }
        }
    }

    private boolean anyoneDrifted(double[] x, double[] y) {
        for (int host : westToEast) {
            if (square(x[host] - listedX[host]) + square(y[host] - listedY[host]) > SAFE_DRIFT * SAFE_DRIFT) {
                return true;
            }
        }
        return false;
    }

    private void drawUpShortlist(double[] x, double[] y) {
        int before = listed;
        listed = 0;
        for (int pair = 0; pair < before; pair++) {
            int a = shortlist[2 * pair];
            int b = shortlist[2 * pair + 1];
            if (listedAsLinked[pair] && linked.get(pairNumber(a, b))) {
                list(a, b, true);
            }
        }
        sortWestToEast(x);
        double reach = radio.range() + MARGIN;
        for (int i = 0; i < westToEast.length; i++) {
            int a = westToEast[i];
            listedX[a] = x[a];
            listedY[a] = y[a];
            for (int j = i + 1; j < westToEast.length && x[westToEast[j]] - x[a] <= reach; j++) {
                int b = westToEast[j];
                if (square(x[a] - x[b]) + square(y[a] - y[b]) <= reach * reach && !linked.get(pairNumber(a, b))) {
                    list(a, b, false);
                }
            }
        }
        outdated = false;
    }

    /** Insertion sort, because the order has barely changed since the last time. */
    private void sortWestToEast(double[] x) {
        for (int i = 1; i < westToEast.length; i++) {
            int host = westToEast[i];
            int j = i;
            for (; j > 0 && x[westToEast[j - 1]] > x[host]; j--) {
                westToEast[j] = westToEast[j - 1];
            }
            westToEast[j] = host;
        }
    }

    private void list(int a, int b, boolean isLinked) {
        if (listed == listedAsLinked.length) {
            shortlist = Arrays.copyOf(shortlist, 4 * listed);
            listedAsLinked = Arrays.copyOf(listedAsLinked, 2 * listed);
        }
        shortlist[2 * listed] = a;
        shortlist[2 * listed + 1] = b;
        listedAsLinked[listed++] = isLinked;
    }

    private static double square(double value) {
        return value * value;
    }
}
