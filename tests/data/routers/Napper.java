package routing;

import core.Settings;
import core.SimClock;

/** Keeps a timer that runs while it is alone, and sends only in every other spell. */
public class Napper extends ActiveRouter {
    private double nextSwitch;
    private boolean awake;

    public Napper(Settings settings) {
        super(settings);
    }

    Napper(Napper prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if (SimClock.getTime() >= nextSwitch) {
            awake = !awake;
            nextSwitch = SimClock.getTime() + 7.3 + getNrofMessages();
        }
        if (awake && !isTransferring()) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Napper(this);
    }
}
