package routing;

import core.DTNHost;
import core.Message;

/** What a {@link Broker} asks. The settings name the class. */
public interface Adviser {
    void meet();

    boolean approves(Message message, DTNHost peer);

    Adviser copy();
}
