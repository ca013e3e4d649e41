package routing;

import core.DTNHost;
import core.Settings;
import core.SimScenario;
import java.util.List;

/** Sends only while a host with which it has no link holds an even number of messages. */
public class Peeper extends ActiveRouter {
    public Peeper(Settings settings) {
        super(settings);
    }

    Peeper(Peeper prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        List<DTNHost> all = SimScenario.getInstance().getHosts();
        DTNHost far = all.get((getHost().getAddress() + 7) % all.size());
        if (far.getNrofMessages() % 2 == 0 && !isTransferring()) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Peeper(this);
    }
}
