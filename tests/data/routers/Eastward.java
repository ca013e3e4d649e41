package routing;

import core.Settings;

/** Sends only while it is east of where it last sent. */
public class Eastward extends ActiveRouter {
    private double lastX;

    public Eastward(Settings settings) {
        super(settings);
    }

    Eastward(Eastward prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        double x = getHost().getLocation().getX();
        if (x > lastX - 40 && !isTransferring() && tryAllMessagesToAllConnections() != null) {
            lastX = x;
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Eastward(this);
    }
}
