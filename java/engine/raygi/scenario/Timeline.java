package raygi.scenario;

import java.util.stream.DoubleStream;

/**
 * The clock at every pass, a pass being one turn for each host. There is one after each event and
 * one at the end of each tick. The rest of the engine tells time by pass number.
 */
public final class Timeline {
    public final double step;
    public final double[] time;
    /** The pass that follows each event. */
    public final int[] eventPass;

    /** The events' times are in order, and none is after the last tick. */
    public Timeline(Settings settings, double[] eventTimes) {
        step = settings.number("Scenario.updateInterval");
        eventPass = new int[eventTimes.length];
        time = new double[(int) ticks(settings).count() + eventTimes.length];
        int event = 0;
        double tickEnd = step;
        for (int pass = 0; pass < time.length; pass++) {
            if (event < eventPass.length && eventTimes[event] <= tickEnd) {
                time[pass] = eventTimes[event];
                eventPass[event++] = pass;
            } else {
                time[pass] = tickEnd;
                tickEnd += step;
            }
        }
    }

    /** The clock rounded to a whole second, which seeds every shuffle. */
    public int second(int pass) {
        return (int) Math.round(time[pass]);
    }

    /** The clock at the start of each tick. */
    private static DoubleStream ticks(Settings settings) {
        double end = settings.number("Scenario.endTime");
        double step = settings.number("Scenario.updateInterval");
        return DoubleStream.iterate(0, clock -> clock < end, clock -> clock + step);
    }

    static double endOfLastTick(Settings settings) {
        return ticks(settings).max().orElse(0) + settings.number("Scenario.updateInterval");
    }

    /** The first pass whose clock has reached this time; the number of passes if there is none. */
    public int firstPassAt(double clock) {
        int low = 0;
        for (int high = time.length; low < high;) {
            int middle = (low + high) >>> 1;
            if (time[middle] >= clock) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** A pass after the last has the time of the last. */
    public double timeOf(int pass) {
        return time[Math.min(pass, time.length - 1)];
    }

    /** For a send that starts in a pass, the first with less than a byte left: a guess from the step, then a short walk. */
    public int arrivalPass(int start, int size, int speed) {
        if (speed == 0) {
            return start;
        }
        double duration = (double) size / speed;
        double end = time[start] + duration;
        int pass = (int) Math.min(time.length, start + duration / step);
        while (pass > start && (end - time[pass - 1]) * speed < 1) {
            pass--;
        }
        while (pass < time.length && (end - time[pass]) * speed >= 1) {
            pass++;
        }
        return pass;
    }

    public int passes() {
        return time.length;
    }
}
