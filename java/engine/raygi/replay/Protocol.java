package raygi.replay;

/** What a router adds to its update program. The defaults are those of Epidemic. */
public class Protocol {
    protected final Network network;

    public Protocol(Network network) {
        this.network = network;
    }

    /** The protocol's own sending step. */
    protected void forward(Host host) {}

    protected void linkUp(Link link) {}

    protected void linkDown(Link link) {}

    /** A new message is about to enter its source's buffer. */
    protected void created(Host source, Copy copy) {}

    /** Fills in the copy that the peer would get, before the peer makes room for it. */
    protected void prepare(Host sender, Copy original, Link link, Copy cargo) {}

    /** The receiver's last word on an offer, after it has made room. */
    protected boolean admits(Host receiver, Copy original) {
        return true;
    }

    /** A send is complete, and the copy is about to arrive. */
    protected void sent(Host sender, Copy cargo) {}

    /** The copy with the highest score is dropped first; of equals, the first in the buffer. */
    protected double dropScore(Host host, Copy copy) {
        return -copy.received;
    }
}
