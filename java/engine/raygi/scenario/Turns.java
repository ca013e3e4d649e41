package raygi.scenario;

/** All that decides the order of the hosts' turns: their number, each pass's whole second, and whether ONE shuffles. */
public record Turns(int hosts, int[] seconds, boolean shuffled) {
    public Turns(int hosts, Timeline timeline, Settings settings) {
        this(hosts, timeline.second, settings.flag("Optimization.randomizeUpdateOrder", true));
    }
}
