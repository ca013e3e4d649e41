package routing.gossip;

import core.Message;

/** A helper class: loses interest in large messages as more are sent. */
public class Interest {
    private double sent;

    public void note(Message message) {
        sent = sent * 0.9 + message.getSize();
    }

    public boolean isIn(Message message) {
        return message.getSize() + sent < 50000000;
    }
}
