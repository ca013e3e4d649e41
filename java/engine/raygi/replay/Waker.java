package raygi.replay;

/**
 * Decides whom a change wakes. A turn that changed nothing would change nothing if taken again,
 * so a host sleeps until it or a neighbour is touched. Touches are settled when a turn is over,
 * because by then most touched hosts are transferring, and those are of no use to a neighbour.
 */
final class Waker {
    private final Agenda agenda;
    private final boolean actsWhileTransferring;
    private final Host[] touched;
    private int touchedCount;
    private int touches;

    Waker(Agenda agenda, int hosts, boolean actsWhileTransferring) {
        this.agenda = agenda;
        this.actsWhileTransferring = actsWhileTransferring;
        touched = new Host[hosts];
    }

    /** Grows with every change. */
    int touches() {
        return touches;
    }

    void touch(Host host) {
        touches++;
        if (!host.touched) {
            host.touched = true;
            touched[touchedCount++] = host;
        }
    }

    /** Wakes those concerned, but for one host, if any, that has already seen all the changes. */
    void settle(Host upToDate) {
        while (touchedCount > 0) {
            Host host = touched[--touchedCount];
            host.touched = false;
            if (host != upToDate) {
                wakeIfAble(host);
            }
            for (int i = 0; !host.isTransferring() && i < host.linkCount; i++) {
                Host neighbour = host.links[i].peerOf(host);
                if (neighbour != upToDate) {
                    wakeIfAble(neighbour);
                }
            }
        }
    }

    /** A host that cannot act now is touched again when that ends. All sending needs an idle peer. */
    void wakeIfAble(Host host) {
        if (actsWhileTransferring || !host.isTransferring()) {
            for (int i = 0; i < host.linkCount; i++) {
                if (!host.links[i].peerOf(host).isTransferring()) {
                    agenda.wake(host.address);
                    return;
                }
            }
        }
    }
}
