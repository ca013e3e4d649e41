package raygi.knowledge;

/** The formulas of the Plus and Evict variants of PRoPHET. */
public final class ProphetScores {
    /** The weight of the predictability in Plus's deliverability. */
    public static final double PREDICTABILITY_WEIGHT = 0.3;

    private ProphetScores() {}

    /** The rest of the deliverability. Power is always full; bandwidth and popularity are relative to the peer's. */
    public static double standing(long free, long capacity, int speed, int peerSpeed, int encounters, int peerEncounters) {
        return 0.25 * Math.max(0, free) / Math.max(1, capacity) + 0.25
                + 0.1 * speed / Math.max(1, Math.max(speed, peerSpeed))
                + 0.1 * encounters / Math.max(1, Math.max(encounters, peerEncounters));
    }

    /** Evict drops the copy with the highest score. Times are in seconds. */
    public static double eviction(double age, int ttlMinutes, int hops, double held, int timesSent) {
        double lifetime = 60.0 * (ttlMinutes < 0 ? Integer.MAX_VALUE : Math.max(1, ttlMinutes));
        return age / lifetime * (hops * held / Math.max(1, lifetime - age) + timesSent * held);
    }
}
