package raygi.scenario;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * The clock at every pass, a pass being one turn for each host. There is one after each event and
 * one at the end of each tick. The rest of the engine tells time by pass number.
 */
public final class Timeline {
    public final double step;
    public final double[] time;
    /** The clock rounded to a whole second, which seeds every shuffle. */
    public final int[] second;
    public final List<Event> events;
    /** The pass that follows each event. */
    public final int[] eventPass;

    Timeline(Settings settings) throws IOException {
        step = settings.number("Scenario.updateInterval");
        double end = settings.number("Scenario.endTime");
        int ticks = 0;
        double lastTick = 0;
        for (; lastTick < end; lastTick += step) {
            ticks++;
        }
        events = EventSources.read(settings, lastTick);
        eventPass = new int[events.size()];
        time = new double[ticks + events.size()];
        int event = 0;
        double tickEnd = step;
        for (int pass = 0; pass < time.length; pass++) {
            if (event < eventPass.length && events.get(event).time() <= tickEnd) {
                time[pass] = events.get(event).time();
                eventPass[event++] = pass;
            } else {
                time[pass] = tickEnd;
                tickEnd += step;
            }
        }
        second = Arrays.stream(time).mapToInt(t -> (int) Math.round(t)).toArray();
    }

    public int passes() {
        return time.length;
    }
}
