package routing;

import core.Connection;
import core.Message;
import core.Settings;
import java.util.ArrayList;
import java.util.List;

/** Floods fairly, until an edit has it call {@link #turnTo}. */
public class Rogue extends ActiveRouter {
    private String vice = "";

    public Rogue(Settings settings) {
        super(settings);
    }

    Rogue(Rogue prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if (isTransferring() && !vice.equals("twoAtOnce")) {
            return;
        }
        if (getNrofMessages() < 12345) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    protected boolean makeRoomForMessage(int size) {
        return vice.equals("hoard") || super.makeRoomForMessage(size);
    }

    @Override
    protected void dropExpiredMessages() {
        if (!vice.equals("linger")) {
            super.dropExpiredMessages();
        }
    }

    @Override
    public boolean createNewMessage(Message message) {
        if (vice.equals("doubleCount")) {
            super.createNewMessage(message);
        }
        return !vice.equals("hide") && super.createNewMessage(message);
    }

    @Override
    protected int startTransfer(Message message, Connection link) {
        if (vice.equals("ghost") && link.isReadyForTransfer() && hasMessage(message.getId())) {
            deleteMessage(message.getId(), false);
        }
        int answer = super.startTransfer(message, link);
        if (answer == RCV_OK && vice.equals("rush")) {
            link.finalizeTransfer();
        }
        return answer;
    }

    /** A send may end just after its link has gone, and this is then no look beyond its reach. */
    @Override
    protected void transferDone(Connection link) {
        if (vice.equals("lookBack")) {
            link.getOtherNode(getHost()).getConnections().forEach(each -> each.getOtherNode(link.getOtherNode(getHost())).getRouter());
        }
    }

    private int turnTo(String chosen) {
        vice = chosen;
        for (Message held : new ArrayList<Message>(getMessageCollection())) {
            if (vice.equals("peek")) {
                held.getTo().getNrofMessages();
            } else if (vice.equals("teleport")) {
                sendMessage(held.getId(), held.getTo());
            }
        }
        List<long[]> ballast = new ArrayList<long[]>();
        while (vice.equals("spin") || vice.equals("bloat")) {
            if (vice.equals("bloat")) {
                ballast.add(new long[1 << 22]);
            }
        }
        if (vice.equals("exit")) {
            System.exit(3);
        }
        return vice.equals("recurse") ? turnTo(chosen) + 1 : 12345;
    }

    @Override
    public MessageRouter replicate() {
        return new Rogue(this);
    }
}
