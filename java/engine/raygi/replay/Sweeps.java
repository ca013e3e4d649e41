package raygi.replay;

import java.util.Arrays;

/** When a host's sweeps for spent messages fall due. Each is a minute after the last, so they form chains of passes. */
final class Sweeps {
    private static final double SECONDS = 60;
    private static final int SWEEPS_IN_A_BLOCK = 16;

    final int first;
    private final int[] next;
    private final int blockShift;
    /** From each pass at which a chain can enter a block of passes, to where it enters the next block. */
    private final int[][] leaps;

    Sweeps(double[] time) {
        first = dueAfter(0, 0, time);
        next = new int[time.length];
        for (int pass = 0, due = 0; pass < next.length; pass++) {
            due = dueAfter(time[pass], due, time);
            next[pass] = due;
        }
        blockShift = 63 - Long.numberOfLeadingZeros(Math.min(1 << 30, (first + 1L) * SWEEPS_IN_A_BLOCK));
        leaps = new int[(time.length >> blockShift) + 1][];
        Arrays.setAll(leaps, this::leapsFrom);
    }

    private static int dueAfter(double lastSweep, int searchFrom, double[] time) {
        int pass = searchFrom;
        while (pass < time.length && time[pass] - lastSweep < SECONDS) {
            pass++;
        }
        return pass;
    }

    private int[] leapsFrom(int block) {
        int start = block << blockShift;
        int end = (int) Math.min(next.length, start + (1L << blockShift));
        int[] targets = new int[start < end ? Math.min(end, next[start] + 1) - start : 0];
        for (int i = 0; i < targets.length; i++) {
            targets[i] = start + i;
            while (targets[i] < end) {
                targets[i] = next[targets[i]];
            }
        }
        return targets;
    }

    int after(int pass) {
        return next[pass];
    }

    /** Follows a chain to its first sweep in or after a pass. */
    int firstFrom(int due, int pass) {
        int reached = due;
        while (reached < pass) {
            int[] targets = leaps[reached >> blockShift];
            int place = reached & (1 << blockShift) - 1;
            boolean mayLeap = reached >> blockShift < pass >> blockShift && place < targets.length;
            reached = mayLeap ? targets[place] : next[reached];
        }
        return reached;
    }
}
