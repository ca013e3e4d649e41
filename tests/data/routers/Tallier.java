package routing;

import core.Connection;
import core.Settings;
import java.util.ArrayList;
import java.util.List;

/** All hosts keep one tally, which ONE's reset does not clear, and it says who may send. */
public class Tallier extends ActiveRouter {
    private static final List<String> SENT = new ArrayList<>();

    public Tallier(Settings settings) {
        super(settings);
    }

    Tallier(Tallier prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if ((SENT.size() / 5 + getHost().getAddress()) % 3 > 0 && !isTransferring()) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    protected void transferDone(Connection link) {
        SENT.add(link.getMessage().getId());
    }

    @Override
    public MessageRouter replicate() {
        return new Tallier(this);
    }
}
