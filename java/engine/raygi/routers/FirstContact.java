package raygi.routers;

import raygi.replay.Copy;
import raygi.replay.Host;
import raygi.replay.Link;
import raygi.replay.Network;
import raygi.replay.Protocol;

/** A single copy, handed to anyone who has not carried it yet. */
public final class FirstContact extends Protocol {
    public FirstContact(Network network) {
        super(network);
    }

    @Override
    protected void prepare(Host sender, Copy original, Link link, Copy cargo) {
        cargo.parent = original;
    }

    @Override
    protected boolean admits(Host receiver, Copy original) {
        for (Copy earlier = original; earlier != null; earlier = earlier.parent) {
            if (earlier.holder == receiver.address) {
                return false;
            }
        }
        return true;
    }

    @Override
    protected void sent(Host sender, Copy cargo) {
        network.delete(sender, cargo.message, false);
    }
}
