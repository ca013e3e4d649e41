package report;

import core.DTNHost;
import core.Message;
import core.MessageListener;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A report that routers read from and write to. */
public class TallyReport extends Report implements MessageListener {
    public static TallyReport current;

    public final Set<String> delivered = new HashSet<>();
    private final Map<String, Integer> counts = new TreeMap<>();
    private int created;

    public TallyReport() {
        current = this;
    }

    public int created() {
        return created;
    }

    public void count(String what) {
        counts.merge(what, 1, Integer::sum);
    }

    @Override public void newMessage(Message m) {
        created++;
    }

    @Override public void messageTransferred(Message m, DTNHost from, DTNHost to, boolean first) {
        if (first) delivered.add(m.getId());
    }

    @Override public void messageTransferStarted(Message m, DTNHost from, DTNHost to) {}

    @Override public void messageDeleted(Message m, DTNHost where, boolean dropped) {}

    @Override public void messageTransferAborted(Message m, DTNHost from, DTNHost to) {}

    @Override public void done() {
        write(created + " created, " + delivered.size() + " delivered");
        counts.forEach((what, count) -> write(what + ": " + count));
        super.done();
    }
}
