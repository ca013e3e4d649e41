package routing;

import core.Connection;
import core.Message;
import core.Settings;
import java.util.ArrayList;

/** Sends whatever its adviser approves. */
public class Broker extends ActiveRouter {
    private static final String SPACE = "Broker";
    private static final String ADVISER_KEY = "adviser";
    private final Adviser adviser;

    public Broker(Settings settings) {
        super(settings);
        Settings own = new Settings(SPACE);
        adviser = (Adviser) own.createIntializedObject("routing." + own.getSetting(ADVISER_KEY));
    }

    Broker(Broker prototype) {
        super(prototype);
        adviser = prototype.adviser.copy();
    }

    public Adviser getAdviser() {
        return adviser;
    }

    @Override
    public void changedConnection(Connection link) {
        if (link.isUp()) {
            adviser.meet();
        }
    }

    @Override
    public void update() {
        super.update();
        if (isTransferring() || !canStartTransfer() || exchangeDeliverableMessages() != null) {
            return;
        }
        for (Connection link : getConnections()) {
            for (Message held : new ArrayList<Message>(getMessageCollection())) {
                if (adviser.approves(held, link.getOtherNode(getHost())) && startTransfer(held, link) == RCV_OK) {
                    return;
                }
            }
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Broker(this);
    }
}
