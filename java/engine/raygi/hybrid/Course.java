package raygi.hybrid;

import java.util.function.Supplier;
import raygi.contacts.Recording;
import raygi.replay.OrderTables;
import raygi.scenario.Settings;
import raygi.scenario.Timeline;
import raygi.scenario.Turns;
import raygi.scenario.UpdateOrder;

/** A recording with its clock and its order of turns, which serve every router and buffer size. */
public record Course(Recording recording, Timeline timeline, Supplier<UpdateOrder> orders) {
    public static Course of(Recording recording, int hosts, Settings settings) {
        Timeline timeline = new Timeline(settings, recording.eventTimes);
        return new Course(recording, timeline, OrderTables.ordersFor(new Turns(hosts, timeline, settings)));
    }

    /** The first pass after this one in which the clock may have gone on by so many seconds. */
    int passAfter(int pass, double seconds) {
        double[] time = timeline.time;
        // A little early, for the rounding of whatever sum the router compares the clock with.
        double due = time[pass] + seconds * (1 - 1e-9) - 1e-6;
        int next = (int) Math.min(time.length, pass + 1 + Math.max(0, (due - time[pass]) / timeline.step));
        while (next > pass + 1 && time[next - 1] >= due) {
            next--;
        }
        while (next < time.length && time[next] < due) {
            next++;
        }
        return next;
    }
}
