package raygi.replay;

/**
 * The sweep for spent messages, which each host makes once a minute unless it is sending. A host
 * is woken only for a sweep that will find something. The sweeps that it slept through still set
 * the time of the next, so their chain is followed when it matters.
 */
final class Expiry {
    private final Network network;
    private final Agenda agenda;
    private final Sweeps sweeps;
    private final Message[] byExpiry;
    private int expired;

    Expiry(Network network) {
        this.network = network;
        agenda = network.agenda;
        sweeps = network.stage.sweeps;
        byExpiry = network.stage.byExpiry;
    }

    int nextPass() {
        return expired < byExpiry.length ? byExpiry[expired].spentPass : Integer.MAX_VALUE;
    }

    void markNewlySpent() {
        while (nextPass() == agenda.pass) {
            Message message = byExpiry[expired++];
            for (Host host : network.hosts) {
                if (host.buffer.holds(message)) {
                    noteSpent(host);
                }
            }
        }
    }

    void noteSpent(Host host) {
        catchUp(host);
        host.holdsSpent = true;
        if (host.sendCount == 0) {
            setAlarm(host);
        }
    }

    /** Accounts for the empty sweeps of all turns that the host has had. */
    void catchUp(Host host) {
        if (host.sendCount == 0) {
            skipSweepsBefore(agenda.pass, host);
            if (host.sweepDue == agenda.pass && agenda.nextTurn(host.address) > agenda.pass) {
                host.sweepDue = sweeps.after(agenda.pass);
            }
        }
    }

    /** For a host in its turn, with no send left. A sweep that fell due during a send is made now. */
    void sweepIfDue(Host host, boolean wasSending) {
        if (!wasSending) {
            skipSweepsBefore(agenda.pass, host);
        }
        if (host.sweepDue <= agenda.pass) {
            host.sweepDue = sweeps.after(agenda.pass);
            if (host.holdsSpent) {
                sweep(host);
            }
        } else if (host.holdsSpent) {
            setAlarm(host);
        }
    }

    private void sweep(Host host) {
        host.holdsSpent = false;
        for (Copy copy : network.queue.snapshot(host)) {
            if (agenda.pass >= copy.message.spentPass) {
                network.delete(host, copy.message, true);
            }
        }
    }

    private void skipSweepsBefore(int pass, Host host) {
        host.sweepDue = sweeps.firstFrom(host.sweepDue, pass);
    }

    private void setAlarm(Host host) {
        if (host.sweepAlarm != host.sweepDue) {
            host.sweepAlarm = host.sweepDue;
            agenda.wakeAt(host.address, host.sweepDue);
        }
    }
}
