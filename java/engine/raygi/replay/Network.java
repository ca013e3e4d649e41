package raygi.replay;

import java.util.function.Function;
import raygi.scenario.Timeline;
import raygi.scenario.UpdateOrder;

/** The rules of links, transfers and buffers. Whatever it changes, it tells the {@link Waker}. */
public final class Network {
    public enum Answer { STARTED, TRY_LATER, DENIED }

    public final Stage stage;
    public final Host[] hosts;
    public final SendQueue queue;
    final Agenda agenda;
    final Waker waker;
    final Expiry expiry;
    final Statistics statistics;
    final Protocol protocol;
    private final Timeline timeline;
    private final boolean[] delivered;
    /** For each message, its copies in buffers and on links. */
    private final int[] copies;
    private int created;
    private int oldestAlive;
    private double now;

    Network(Stage stage, UpdateOrder order, boolean actsWhileTransferring, Function<Network, Protocol> protocols, Statistics statistics) {
        this.stage = stage;
        this.statistics = statistics;
        timeline = stage.scenario.timeline;
        hosts = new Host[stage.scenario.hosts.size()];
        for (int address = 0; address < hosts.length; address++) {
            hosts[address] = new Host(address, stage.scenario.hosts.get(address), stage.messageCount());
            hosts[address].sweepDue = stage.sweeps.first;
        }
        delivered = new boolean[stage.messageCount()];
        copies = new int[stage.messageCount()];
        agenda = new Agenda(hosts.length, order);
        waker = new Waker(agenda, hosts.length, actsWhileTransferring);
        expiry = new Expiry(this);
        queue = new SendQueue(this);
        protocol = protocols.apply(this);
    }

    void begin(int pass, double time) {
        now = time;
        agenda.begin(pass);
    }

    public double now() {
        return now;
    }

    /** Messages are numbered in the order of their creation, so this is the number of the next. */
    public int created() {
        return created;
    }

    /** No message with a lower number has a copy left. */
    public int oldestAlive() {
        while (oldestAlive < created && copies[oldestAlive] == 0) {
            oldestAlive++;
        }
        return oldestAlive;
    }

    int second() {
        return timeline.second(agenda.pass);
    }

    /** Notes that something about a host has changed which may alter its own or a neighbour's decision. */
    public void revise(Host host) {
        host.revision++;
        waker.touch(host);
    }

    void connect(Link link) {
        link.caller.attach(link);
        link.callee.attach(link);
        protocol.linkUp(link);
        waker.wakeIfAble(link.caller);
        waker.wakeIfAble(link.callee);
    }

    /** Losing an idle link gives nobody anything new to do. */
    void disconnect(Link link) {
        link.up = false;
        link.caller.detach(link);
        link.callee.detach(link);
        protocol.linkDown(link);
        if (link.cargo != null) {
            Host receiver = link.peerOf(link.sender);
            receiver.transfers--;
            waker.touch(receiver);
            agenda.wake(link.sender.address);
        }
    }

    void create(Message message) {
        Host source = hosts[message.from];
        makeRoom(source, message.size);
        Copy copy = new Copy(message, source.address, 0);
        copy.received = now;
        protocol.created(source, copy);
        store(source, copy);
        created++;
        statistics.created(message);
    }

    /** Whether the peer already has a message, or may no longer be given it. */
    public boolean isUnwanted(Message message, Host peer) {
        return peer.buffer.holds(message) || isTooLate(message, peer);
    }

    public boolean isTooLate(Message message, Host peer) {
        return message.to == peer.address ? delivered[message.number] : agenda.pass >= message.spentPass;
    }

    public Answer offer(Host sender, Copy copy, Link link) {
        Host receiver = link.peerOf(sender);
        Message message = copy.message;
        if (receiver.isTransferring()) {
            return Answer.TRY_LATER;
        }
        if (!isUnwanted(message, receiver)) {
            Copy cargo = new Copy(message, receiver.address, copy.hops + 1);
            protocol.prepare(sender, copy, link, cargo);
            if (!makeRoom(receiver, message.size)) {
                return Answer.DENIED;
            }
            if (protocol.admits(receiver, copy)) {
                start(sender, cargo, link);
                return Answer.STARTED;
            }
        }
        if (message.to == receiver.address && sender.group.deleteDelivered()) {
            delete(sender, message, false);
        }
        return Answer.DENIED;
    }

    private void start(Host sender, Copy cargo, Link link) {
        Host receiver = link.peerOf(sender);
        expiry.catchUp(sender);
        link.cargo = cargo;
        copies[cargo.message.number]++;
        link.sender = sender;
        link.arrivalPass = timeline.arrivalPass(agenda.pass, cargo.message.size, link.speed);
        sender.addSend(link);
        receiver.transfers++;
        statistics.started(cargo.message);
        // A link that breaks first wakes the sender itself.
        if (link.arrivalPass <= link.endPass) {
            agenda.wakeAt(sender.address, link.arrivalPass);
        }
        waker.touch(sender);
        waker.touch(receiver);
    }

    /** The update that every router starts with: reap finished and broken sends, then sweep. */
    void baseUpdate(Host host) {
        boolean wasSending = host.sendCount > 0;
        for (int i = 0; i < host.sendCount;) {
            Link link = host.sends[i];
            if (link.up && agenda.pass < link.arrivalPass) {
                i++;
            } else {
                reap(host, link);
            }
        }
        if (host.sendCount == 0) {
            expiry.sweepIfDue(host, wasSending);
        }
    }

    private void reap(Host sender, Link link) {
        Host receiver = link.peerOf(sender);
        Copy cargo = link.cargo;
        if (agenda.pass >= link.arrivalPass) {
            protocol.sent(sender, cargo);
            arrive(receiver, cargo);
        } else {
            statistics.aborted(cargo.message);
        }
        link.cargo = null;
        copies[cargo.message.number]--;
        if (link.up) {
            receiver.transfers--;
            waker.touch(receiver);
        }
        sender.removeSend(link);
        revise(sender);
        if (sender.freeBytes() < 0) {
            makeRoom(sender, 0);
        }
    }

    private void arrive(Host receiver, Copy cargo) {
        Message message = cargo.message;
        cargo.received = now;
        statistics.relayed(message);
        if (message.to != receiver.address) {
            store(receiver, cargo);
        } else if (!delivered[message.number]) {
            delivered[message.number] = true;
            statistics.delivered(cargo, now);
            waker.touch(receiver);
        }
    }

    private void store(Host host, Copy copy) {
        copies[copy.message.number] += host.buffer.holds(copy.message) ? 0 : 1;
        host.buffer.put(copy);
        revise(host);
        if (agenda.pass >= copy.message.spentPass) {
            expiry.noteSpent(host);
        }
    }

    public void delete(Host host, Message message, boolean dropped) {
        if (!host.buffer.holds(message)) {
            throw new IllegalStateException("host " + host.address + " deletes " + message.id
                    + " twice, which stops The ONE too");
        }
        copies[message.number]--;
        statistics.deleted(host.buffer.remove(message), dropped, now);
        revise(host);
    }

    /** Drops copies until the bytes fit. What it has dropped stays dropped if they never do. */
    private boolean makeRoom(Host host, int bytes) {
        if (bytes > host.capacity) {
            return false;
        }
        while (host.freeBytes() < bytes) {
            Copy victim = victim(host);
            if (victim == null) {
                return false;
            }
            delete(host, victim.message, true);
        }
        return true;
    }

    private Copy victim(Host host) {
        Copy victim = null;
        double highest = 0;
        for (int i = 0; i < host.buffer.count(); i++) {
            Copy copy = host.buffer.get(i);
            if (!host.isSending(copy.message)) {
                double score = protocol.dropScore(host, copy);
                if (victim == null || score > highest) {
                    victim = copy;
                    highest = score;
                }
            }
        }
        return victim;
    }
}
