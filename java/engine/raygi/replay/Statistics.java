package raygi.replay;

import java.util.Locale;

/** Counts what happens to messages, and prints it in the format of ONE's MessageStatsReport. */
class Statistics {
    int relayed;
    private int created;
    private int started;
    private int aborted;
    private int dropped;
    private final Sample latency = new Sample();
    private final Sample hops = new Sample();
    private final Sample bufferTime = new Sample();

    void created(Message message) {
        created += message.counted ? 1 : 0;
    }

    void started(Message message) {
        started += message.counted ? 1 : 0;
    }

    void relayed(Message message) {
        relayed += message.counted ? 1 : 0;
    }

    void aborted(Message message) {
        aborted += message.counted ? 1 : 0;
    }

    void delivered(Copy copy, double now) {
        if (copy.message.counted) {
            latency.add(now - copy.message.created);
            hops.add(copy.hops);
        }
    }

    void deleted(Copy copy, boolean wasDropped, double now) {
        if (copy.message.counted) {
            dropped += wasDropped ? 1 : 0;
            bufferTime.add(now - copy.received);
        }
    }

    void end(Host[] hosts, double now) {}

    /** Such hosts only drop copies, so their order shows at most in how the sum of the buffer times is rounded. */
    boolean restsOnOrder(Stage stage) {
        double doubt = bufferTime.doubtOfMean();
        return doubt > 0 && !String.format(Locale.US, decimals(stage), bufferTime.mean() - doubt)
                .equals(String.format(Locale.US, decimals(stage), bufferTime.mean() + doubt));
    }

    private static String decimals(Stage stage) {
        return "%." + Math.max(0, stage.report.integer("precision", 4)) + "f";
    }

    String report(Stage stage) {
        int delivered = latency.count();
        double[] time = stage.scenario.timeline.time;
        String layout = """
                Message stats for scenario %s
                sim_time: %f
                created: %d
                started: %d
                relayed: %d
                aborted: %d
                dropped: %d
                removed: %d
                delivered: %d
                delivery_prob: %f
                response_prob: %f
                overhead_ratio: %f
                latency_avg: %f
                latency_med: %f
                hopcount_avg: %f
                hopcount_med: %d
                buffertime_avg: %f
                buffertime_med: %f
                rtt_avg: NaN
                rtt_med: NaN
                """.replace("%f", decimals(stage));
        return String.format(Locale.US, layout, stage.scenario.settings.text("Scenario.name"), time[time.length - 1],
                created, started, relayed, aborted, dropped, bufferTime.count() - dropped, delivered,
                created == 0 ? 0.0 : (double) delivered / created, 0.0,
                delivered == 0 ? Double.NaN : (double) (relayed - delivered) / delivered,
                latency.mean(), latency.median(), hops.mean(), (int) hops.median(), bufferTime.mean(), bufferTime.median());
    }
}
