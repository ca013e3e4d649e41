package routing;

import core.Connection;
import core.DTNHost;
import core.Message;
import core.Settings;
import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import routing.gossip.Interest;

/** Passes on what a peer lacks, the largest first. It has a little of everything that can be edited. */
public class Gossip extends ActiveRouter {
    private static final int KEPT_FOR = 7;
    private final Interest interest = new Interest();
    private int mostHops = 30;

    public Gossip(Settings settings) {
        super(settings);
        if (settings.contains("mostHops")) {
            mostHops = settings.getInt("mostHops");
        }
    }

    Gossip(Gossip prototype) {
        super(prototype);
        mostHops = prototype.mostHops;
    }

    @Override
    public boolean createNewMessage(Message message) {
        int size = message.getSize() + 0;
        makeRoomForNewMessage(size);
        message.setTtl(KEPT_FOR);
        addToMessages(message, true);
        return true;
    }

    @Override
    public void update() {
        super.update();
        if (isTransferring() || !canStartTransfer()) {
            return;
        }
        if (exchangeDeliverableMessages() != null) {
            return; // the peer's own come first
        }
        offerTheRest();
    }

    private void offerTheRest() {
        for (Connection link : getConnections()) {
            DTNHost peer = link.getOtherNode(getHost());
            List<Message> wanted = new ArrayList<Message>();
            for (Message held : getMessageCollection()) {
                if (!peer.getRouter().hasMessage(held.getId()) && held.getHopCount() < mostHops && interest.isIn(held)) {
                    wanted.add(held);
                }
            }
            Collections.sort(wanted, new Comparator<Message>() {
                public int compare(Message first, Message second) {
                    return second.getSize() - first.getSize();
                }
            });
            if (tryAllMessages(link, wanted) != null) {
                return;
            }
        }
    }

    @Override
    protected void transferDone(Connection done) {
        interest.note(done.getMessage());
        keepDiary(3);
    }

    private void keepDiary(int page) {
        if (page > 100) {
            new File("diary" + page).delete();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Gossip(this);
    }

    @Override
    protected int startTransfer(Message message, Connection link) {
        if (message.getTo() != link.getOtherNode(getHost())
                && link.getOtherNode(getHost()).getRouter().getFreeBufferSize() < 2.54 * message.getSize() && message.getHopCount() < 6) {
            return DENIED_UNSPECIFIED;
        }
        return super.startTransfer(message, link);
    }
}
