package raygi.knowledge;

/**
 * One host's PRoPHET delivery predictabilities. They age only at an encounter and are scaled when
 * read, so reading one changes nothing.
 */
public final class Predictability {
    private static final double GAIN = 0.75;
    private static final double V2_GAIN = 0.5;
    private static final double V2_TYPICAL_INTERVAL = 1800;

    private final int address;
    private final boolean v2;
    private final double secondsInUnit;
    private final double beta;
    private final double gamma;
    private double[] values = new double[0];
    private double[] lastMet = new double[0];
    private double agedAt;
    private int encounters;

    public Predictability(int address, boolean v2, double secondsInUnit, double beta, double gamma) {
        this.address = address;
        this.v2 = v2;
        this.secondsInUnit = secondsInUnit;
        this.beta = beta;
        this.gamma = gamma;
    }

    /** The stored value. Multiply it by {@link #decayBy} for the value at a later time. */
    public double of(int destination) {
        return destination < values.length ? values[destination] : 0;
    }

    public double decayBy(double time) {
        return time == agedAt ? 1 : StrictMath.pow(gamma, (time - agedAt) / secondsInUnit);
    }

    /** The time at which to compare two tables, so that the outcome does not drift with the clock. */
    public double laterOf(Predictability other) {
        return Math.max(agedAt, other.agedAt);
    }

    public int encounters() {
        return encounters;
    }

    /** Updates both tables, the caller's first. */
    public static void meet(Predictability caller, Predictability callee, double now) {
        int size = Math.max(Math.max(caller.values.length, callee.values.length),
                Math.max(caller.address, callee.address) + 1);
        caller.age(now, size);
        callee.age(now, size);
        caller.learnFrom(callee, now);
        callee.learnFrom(caller, now);
    }

    private void age(double now, int size) {
        if (values.length < size) {
            values = java.util.Arrays.copyOf(values, size);
            lastMet = java.util.Arrays.copyOf(lastMet, size);
        }
        double decay = decayBy(now);
        double[] mine = values;
        for (int i = 0; i < mine.length; i++) {
            mine[i] *= decay;
        }
        agedAt = now;
    }

    private void learnFrom(Predictability peer, double now) {
        double[] mine = values;
        double[] theirs = peer.values;
        double last = lastMet[peer.address];
        double gain = !v2 ? GAIN : last == 0 ? V2_GAIN : V2_GAIN * Math.min(1, (now - last) / V2_TYPICAL_INTERVAL);
        mine[peer.address] += (1 - mine[peer.address]) * gain;
        double trust = mine[peer.address] * beta;
        if (v2) {
            for (int i = 0; i < mine.length; i++) {
                mine[i] = Math.max(mine[i], trust * theirs[i]);
            }
        } else {
            for (int i = 0; i < mine.length; i++) {
                mine[i] += (1 - mine[i]) * trust * theirs[i];
            }
        }
        mine[address] = 0;
        lastMet[peer.address] = now;
        encounters++;
    }
}
