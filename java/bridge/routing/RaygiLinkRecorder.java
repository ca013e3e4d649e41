package routing;

import core.Connection;
import core.DTNHost;
import core.NetworkInterface;
import core.Settings;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import raygi.contacts.RecordingWriter;

/** A router that only writes down link changes. Counting all hosts' turns tells it the pass and the rank. */
public final class RaygiLinkRecorder extends MessageRouter {
    private static final class Log {
        RecordingWriter out;
        int hosts;
        long turns;
        final Map<Connection, Integer> numbers = new IdentityHashMap<>();
    }

    private Log log;

    public RaygiLinkRecorder(Settings settings) {
        super(settings);
    }

    private RaygiLinkRecorder(RaygiLinkRecorder prototype) {
        super(prototype);
    }

    public static void attach(List<DTNHost> hosts, RecordingWriter out) {
        Log log = new Log();
        log.out = out;
        log.hosts = hosts.size();
        hosts.forEach(host -> ((RaygiLinkRecorder) host.getRouter()).log = log);
    }

    @Override
    public void update() {
        log.turns++;
    }

    @Override
    public void changedConnection(Connection link) {
        if (!link.isInitiator(getHost())) {
            return;
        }
        int pass = (int) (log.turns / log.hosts);
        int rank = (int) (log.turns % log.hosts);
        if (link.isUp()) {
            NetworkInterface caller = link.getOtherInterface(null);
            NetworkInterface callee = link.getOtherInterface(caller);
            log.numbers.put(link, log.out.up(pass, rank, getHost().getAddress(), slotOf(caller),
                    callee.getHost().getAddress(), slotOf(callee), (int) link.getSpeed()));
        } else {
            log.out.down(pass, rank, log.numbers.remove(link));
        }
    }

    private static int slotOf(NetworkInterface radio) {
        return radio.getHost().getInterfaces().indexOf(radio);
    }

    @Override
    public MessageRouter replicate() {
        return new RaygiLinkRecorder(this);
    }
}
