package raygi.scenario;

/** Tells where a host's turn comes in a pass. Passes are asked about in increasing order. */
public interface UpdateOrder {
    int rank(int host, int pass);

    /** For one walk through the timeline. */
    static UpdateOrder once(Turns turns) {
        return turns.shuffled() ? new SteppedOrder(turns) : (host, pass) -> host;
    }
}
