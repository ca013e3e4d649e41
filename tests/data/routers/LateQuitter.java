package routing;

import core.Settings;
import core.SimClock;

/** Floods until late in a run, where no short probe would see it stop. Tests build it in EpidemicRouter's place. */
public class LateQuitter extends ActiveRouter {
    public LateQuitter(Settings settings) {
        super(settings);
    }

    LateQuitter(LateQuitter prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if (canStartTransfer() && !isTransferring() && exchangeDeliverableMessages() == null && SimClock.getTime() < 1100) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new LateQuitter(this);
    }
}
