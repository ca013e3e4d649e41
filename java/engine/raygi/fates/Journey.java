package raygi.fates;

/** What a message asks of the network. The TTL is negative if it has none. */
public record Journey(int from, int to, int size, double created, int ttlMinutes) {
    /** ONE counts the TTL in whole minutes, so a message is spent in its last one. */
    double spentAfter() {
        return ttlMinutes < 0 ? Double.POSITIVE_INFINITY : created + 60.0 * (ttlMinutes - 1);
    }
}
