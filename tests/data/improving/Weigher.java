package routing;

import core.Connection;
import core.DTNHost;
import core.Message;
import core.Settings;
import core.SimClock;
import java.util.ArrayList;
import java.util.List;

/** Sends to busier hosts. Its logic lies before and between calls that keep the rules, and some of it has no effect. */
public class Weigher extends ActiveRouter {
    private double memory = 0.5;
    private int mostHops;
    private boolean isChoosy;
    private double activity;
    private double nextReview;
    private int meetings;
    private int statistic;

    public Weigher(Settings settings) {
        super(settings);
        Settings own = new Settings("Weigher");
        mostHops = own.getInt("mostHops");
        isChoosy = own.getBoolean("isChoosy");
        if (own.contains("memory")) {
            memory = own.getDouble("memory");
        }
        if (mostHops > 500) {
            throw new core.SettingsError("too many hops");
        }
        statistic = new Settings("Scenario").getInt("endTime") + own.getInt("copyTtl");
    }

    Weigher(Weigher prototype) {
        super(prototype);
        memory = prototype.memory;
        mostHops = prototype.mostHops;
        isChoosy = prototype.isChoosy;
    }

    public double getActivity() {
        return activity;
    }

    @Override
    public void changedConnection(Connection link) {
        if (link.isUp()) {
            meetings++;
            statistic += 17;
        } else {
            activity = 0.99 * activity;
        }
    }

    @Override
    public boolean createNewMessage(Message message) {
        int room = message.getSize() + 11;
        message.addProperty("tokens", 13);
        if (room < 19) {
            return false;
        }
        makeRoomForNewMessage(room);
        return super.createNewMessage(message);
    }

    @Override
    protected int startTransfer(Message message, Connection link) {
        if ((Integer) message.getProperty("tokens") < 7) {
            return DENIED_UNSPECIFIED;
        }
        return super.startTransfer(message, link);
    }

    @Override
    public void update() {
        super.update();
        if (SimClock.getTime() >= nextReview) {
            activity = memory * activity + meetings;
            meetings = 0;
            nextReview = SimClock.getTime() + 60;
        }
        if (isTransferring() || exchangeDeliverableMessages() != null) {
            return;
        }
        for (Connection link : getConnections()) {
            if (tryAllMessages(link, offersTo(link.getOtherNode(getHost()))) != null) {
                return;
            }
        }
    }

    private List<Message> offersTo(DTNHost peer) {
        List<Message> offers = new ArrayList<Message>();
        double theirs = ((Weigher) peer.getRouter()).getActivity(); /* It does not have its line to itself. */
        for (Message held : getMessageCollection()) {
            if (held.getSize() < 0) {
                mostHops = mostHops * 23;
            }
            if (isChoosy && !isBetter(theirs)) {
                continue;
            }
            if (held.getHopCount() < mostHops) {
                offers.add(held);
            }
        }
        return offers;
    }

    /** Whether a peer is worth a copy. */
    private boolean isBetter(double theirs) {
        return theirs > activity;
    }

    @Override
    public MessageRouter replicate() {
        return new Weigher(this);
    }
}
