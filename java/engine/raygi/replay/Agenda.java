package raygi.replay;

import java.util.Arrays;
import raygi.scenario.UpdateOrder;

/** Which hosts have a turn worth taking, and when. Ranks are looked up only when two turns must be ordered. */
public final class Agenda {
    public static final int NOBODY = -1;

    int pass = -1;
    private final UpdateOrder order;
    /** The host in its turn; or nobody, and then the ranks below {@link #ranksPassed} have had theirs. */
    private int current = NOBODY;
    private int ranksPassed;

    private final int[] ranks;
    private final int[] rankedIn;

    private final int[] due;
    private int dueCount;
    private final boolean[] isDue;
    private final int[] alarmSetFor;
    /** A binary heap of (pass, host) for later passes. */
    private long[] alarms = new long[64];
    private int alarmCount;

    public Agenda(int hosts, UpdateOrder order) {
        this.order = order;
        ranks = new int[hosts];
        rankedIn = new int[hosts];
        Arrays.fill(rankedIn, -1);
        due = new int[hosts];
        isDue = new boolean[hosts];
        alarmSetFor = new int[hosts];
    }

    public int nextAlarm() {
        return alarmCount == 0 ? Integer.MAX_VALUE : (int) (alarms[0] >>> 32);
    }

    public void begin(int newPass) {
        pass = newPass;
        standBefore(0);
        while (nextAlarm() == pass) {
            makeDue((int) popAlarm());
        }
    }

    public void standBefore(int rank) {
        current = NOBODY;
        ranksPassed = rank;
    }

    public int rank(int host) {
        if (rankedIn[host] != pass) {
            knowRank(host, order.rank(host, pass));
        }
        return ranks[host];
    }

    void knowRank(int host, int rank) {
        rankedIn[host] = pass;
        ranks[host] = rank;
    }

    /** The host that is due first in this pass, or nobody. */
    public int first() {
        if (dueCount == 0) {
            return NOBODY;
        }
        int last = dueCount - 1;
        for (int i = 0; i < last; i++) {
            if (rank(due[i]) < rank(due[last])) {
                int earlier = due[i];
                due[i] = due[last];
                due[last] = earlier;
            }
        }
        return due[last];
    }

    /** Starts the turn of the host that {@link #first} named. */
    public void startTurn() {
        current = due[--dueCount];
        isDue[current] = false;
    }

    /** The pass of the host's next turn: this one, unless its turn has begun or gone by. */
    int nextTurn(int host) {
        boolean hadTurn = current == NOBODY ? ranksPassed > 0 && rank(host) < ranksPassed
                : host == current || rank(host) < rank(current);
        return hadTurn ? pass + 1 : pass;
    }

    public void wake(int host) {
        if (isDue[host]) {
            return;
        }
        if (nextTurn(host) == pass) {
            makeDue(host);
        } else {
            wakeAt(host, pass + 1);
        }
    }

    /** Wakes a host for its first turn in or after the given pass. */
    public void wakeAt(int host, int when) {
        if (when <= pass) {
            wake(host);
        } else if (alarmSetFor[host] != when) {
            alarmSetFor[host] = when;
            pushAlarm((long) when << 32 | host);
        }
    }

    private void makeDue(int host) {
        if (!isDue[host]) {
            isDue[host] = true;
            due[dueCount++] = host;
        }
    }

    private void pushAlarm(long alarm) {
        if (alarmCount == alarms.length) {
            alarms = Arrays.copyOf(alarms, 2 * alarmCount);
        }
        int hole = alarmCount++;
        for (; hole > 0 && alarms[(hole - 1) >> 1] > alarm; hole = (hole - 1) >> 1) {
            alarms[hole] = alarms[(hole - 1) >> 1];
        }
        alarms[hole] = alarm;
    }

    private long popAlarm() {
        long earliest = alarms[0];
        long last = alarms[--alarmCount];
        int hole = 0;
        for (int child = 1; child < alarmCount; child = 2 * hole + 1) {
            if (child + 1 < alarmCount && alarms[child + 1] < alarms[child]) {
                child++;
            }
            if (alarms[child] >= last) {
                break;
            }
            alarms[hole] = alarms[child];
            hole = child;
        }
        alarms[hole] = last;
        return earliest;
    }
}
