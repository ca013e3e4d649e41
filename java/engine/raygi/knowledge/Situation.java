package raygi.knowledge;

/** All that a policy's formulas may look at: one copy, its holder and, when sending, a link and the peer. */
public final class Situation {
    private static final int MOST_COPIES = 1 << 20;
    private static final double YEAR = 365 * 86400;

    public double now;
    public Node self;

    public int destination;
    public int size;
    public int ttlMinutes;
    public double created;
    public double received;
    public int hops;
    public int copies;
    public int timesSent;
    public int carriersMet;
    public double dropScore;

    public Node peer;
    public double linkSpeed;
    public double linkSince;
    public double peerDropScore;
    public boolean peerHad;

    /** A message without a TTL counts as living for a year. */
    public double secondsToLive() {
        return lifetime() - (now - created);
    }

    public double lifetime() {
        return ttlMinutes < 0 ? YEAR : 60.0 * ttlMinutes;
    }

    /** Encounters a minute. Ten idle minutes are added so that the first few do not swing it. */
    public double perMinute(int encounters) {
        return encounters * 60 / (now + 600);
    }

    /** By how much the first is ahead, as a share of both. */
    public static double lead(double first, double second) {
        return (first - second) / (Math.abs(first) + Math.abs(second) + 1e-9);
    }

    /** The budget that a new message starts with. */
    public static int budget(double wanted) {
        return Math.max(1, Math.min(MOST_COPIES, (int) (wanted + 0.5)));
    }

    /** The part of a budget that goes with a send: at least one copy, so a last copy is handed over. */
    public static int portion(int budget, double share) {
        return Math.max(1, Math.min(budget, (int) (budget * share)));
    }
}
