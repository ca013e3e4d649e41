package raygi.scenario;

/** All that decides the order of the hosts' turns: their number, the clock at each pass, and whether ONE shuffles. */
public record Turns(int hosts, Timeline timeline, boolean shuffled) {
    public Turns(int hosts, Timeline timeline, Settings settings) {
        this(hosts, timeline, settings.flag("Optimization.randomizeUpdateOrder", true));
    }

    public int passes() {
        return timeline.passes();
    }
}
