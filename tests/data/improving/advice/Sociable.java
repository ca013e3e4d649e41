package routing.advice;

import core.DTNHost;
import core.Message;
import core.Settings;
import routing.Adviser;
import routing.Broker;

/** Approves of hosts that have met more others. It has a fault: it forgets to count. */
public class Sociable implements Adviser {
    private double lead = 0.75;
    private int meetings;

    public Sociable(Settings settings) {
        if (settings.contains("lead")) {
            lead = settings.getDouble("lead");
        }
    }

    private Sociable(double lead) {
        this.lead = lead;
    }

    public void meet() {
    }

    public boolean approves(Message message, DTNHost peer) {
        Sociable theirs = (Sociable) ((Broker) peer.getRouter()).getAdviser();
        return theirs.meetings > lead * meetings;
    }

    public Adviser copy() {
        return new Sociable(lead);
    }
}
