package raygi.scenario;

/** Tells where a host's turn comes in a pass. Passes are asked about in increasing order. */
public interface UpdateOrder {
    int rank(int host, int pass);

    /** For one walk through the timeline. */
    static UpdateOrder once(Scenario scenario) {
        return isShuffled(scenario) ? new SteppedOrder(scenario) : (host, pass) -> host;
    }

    static boolean isShuffled(Scenario scenario) {
        return scenario.settings.flag("Optimization.randomizeUpdateOrder", true);
    }
}
