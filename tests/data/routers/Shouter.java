package routing;

import core.Settings;

/** Turns its radio up while its buffer is filling. */
public class Shouter extends ActiveRouter {
    public Shouter(Settings settings) {
        super(settings);
    }

    Shouter(Shouter prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        getHost().getComBus().updateProperty("Network.radioRange", getNrofMessages() > 2 ? 30.0 : 12.0);
        if (!isTransferring()) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Shouter(this);
    }
}
