package raygi.routers;

import raygi.replay.Copy;
import raygi.replay.Host;
import raygi.replay.Link;
import raygi.replay.Network;
import raygi.replay.Protocol;
import raygi.scenario.Settings;

/** A budget of copies, given away by halves or one by one. The last waits for the destination. */
public final class SprayAndWait extends Protocol {
    private final int copies;
    private final boolean binary;

    public SprayAndWait(Network network, Settings settings) {
        super(network);
        copies = settings.integer("copies");
        binary = settings.flag("binary", true);
    }

    @Override
    protected void created(Host source, Copy copy) {
        copy.budget = copies;
    }

    @Override
    protected void forward(Host host) {
        network.queue.tryAll(host, 2);
    }

    @Override
    protected void prepare(Host sender, Copy original, Link link, Copy cargo) {
        cargo.budget = binary ? original.budget / 2 : 1;
    }

    @Override
    protected void sent(Host sender, Copy cargo) {
        Copy kept = sender.buffer.find(cargo.message);
        if (kept != null) {
            kept.budget -= binary ? kept.budget / 2 : 1;
        }
    }
}
