package raygi.contacts;

import java.util.Arrays;
import raygi.scenario.Refusal;
import raygi.scenario.UpdateOrder;

/**
 * Tracks the grid cell of each radio of one kind. Cells do not find contacts here; they decide who
 * makes a link and in what order, as in ONE, where a host changes cell only in its own turn.
 */
final class Cells {
    private final int size;
    private final int lastColumn;
    private final int lastRow;
    private final int[] hosts;
    private final int[] column;
    private final int[] row;
    private final long[] arrival;
    private final int[] movedIn;
    private final int[] oldColumn;
    private final int[] oldRow;
    private final long[] oldArrival;

    Cells(int size, double[] world, int[] hosts, int hostCount) {
        lastColumn = (int) world[0] / size;
        lastRow = (int) world[1] / size;
        this.size = size;
        this.hosts = hosts;
        column = new int[hostCount];
        row = new int[hostCount];
        arrival = new long[hostCount];
        movedIn = new int[hostCount];
        oldColumn = new int[hostCount];
        oldRow = new int[hostCount];
        oldArrival = new long[hostCount];
        Arrays.setAll(arrival, host -> host);
        Arrays.fill(movedIn, -1);
    }

    void follow(double[] x, double[] y, int pass, UpdateOrder order) {
        for (int host : hosts) {
            int newColumn = (int) (x[host] / size);
            int newRow = (int) (y[host] / size);
            if (newColumn != column[host] || newRow != row[host]) {
                if (newColumn < 0 || newRow < 0 || newColumn > lastColumn || newRow > lastRow) {
                    throw new Refusal(String.format("host %d reaches (%.0f, %.0f), outside the world, which stops The ONE."
                            + " Raise MovementModel.worldSize", host, x[host], y[host]));
                }
                oldColumn[host] = column[host];
                oldRow[host] = row[host];
                oldArrival[host] = arrival[host];
                column[host] = newColumn;
                row[host] = newRow;
                arrival[host] = (pass + 1L) * column.length + order.rank(host, pass);
                movedIn[host] = pass;
            }
        }
    }

    /** Where the other host comes in the seeker's scan of the nine cells around it; -1 if it is not in them. */
    long placeInScan(int seeker, int other, boolean otherHadTurn, int pass) {
        boolean stale = !otherHadTurn && movedIn[other] == pass;
        int right = (stale ? oldColumn : column)[other] - column[seeker];
        int down = (stale ? oldRow : row)[other] - row[seeker];
        if (Math.abs(right) > 1 || Math.abs(down) > 1) {
            return -1;
        }
        return ((long) (3 * (down + 1) + right + 1) << 56) + (stale ? oldArrival : arrival)[other];
    }
}
