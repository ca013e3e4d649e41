package routing.advice;

import core.DTNHost;
import core.Message;
import core.Settings;
import java.util.HashMap;
import java.util.Map;
import routing.Adviser;

/** Approves of destinations that have been asked about often. It has two faults: each constructor leaves out a value. */
public class Fading implements Adviser {
    private static final double USUAL_FLOOR = 0.125;
    private final Map<DTNHost, Double> interest = new HashMap<DTNHost, Double>();
    private double kept;
    private double floor;

    public Fading(Settings settings) {
        kept = 0.875;
        if (settings.contains("floor")) {
            floor = settings.getDouble("floor");
        } else {
        }
    }

    private Fading(Fading prototype) {
        floor = prototype.floor;
    }

    public void meet() {
        for (Map.Entry<DTNHost, Double> entry : interest.entrySet()) {
            entry.setValue(entry.getValue() * kept);
        }
    }

    public boolean approves(Message message, DTNHost peer) {
        if (!DTNHost.class.isAssignableFrom(peer.getClass())) {
            throw new IllegalStateException(getClass().getSimpleName());
        }
        interest.put(message.getTo(), interest.getOrDefault(message.getTo(), 0.0) + 1);
        return total() > 31;
    }

    private double total() {
        double sum = 0;
        for (double each : interest.values()) {
            if (each < floor) {
                continue;
            }
            sum += each;
        }
        return sum;
    }

    public Adviser copy() {
        return new Fading(this);
    }
}
