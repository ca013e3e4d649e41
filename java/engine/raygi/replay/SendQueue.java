package raygi.replay;

import java.util.Arrays;
import raygi.scenario.Shuffler;

/** The sending steps that all routers share: list some copies, put them in queue order, and offer them. */
public final class SendQueue {
    private final Network network;
    private Copy[] copies = new Copy[64];
    private Link[] links = new Link[64];
    private int length;
    private int[] lacked = new int[64];
    /** One shuffle serves all lists of a length during a second. */
    private int[][] shuffles = new int[64][];
    private int[] shuffledIn = new int[64];

    SendQueue(Network network) {
        this.network = network;
    }

    /** A buffer's copies, for a loop that deletes some. */
    public Copy[] snapshot(Host host) {
        Copy[] all = new Copy[host.buffer.count()];
        Arrays.setAll(all, host.buffer::get);
        return all;
    }

    /** Finds the host's copies that the peer lacks, for {@link #lacked} to give in buffer order. Returns how many. */
    public int findLacked(Host host, Host peer) {
        if (lacked.length < host.buffer.count()) {
            lacked = new int[2 * host.buffer.count()];
        }
        return host.buffer.listLackedBy(peer.buffer, lacked);
    }

    public Copy lacked(Host host, int index) {
        return host.buffer.get(lacked[index]);
    }

    /** Sends a message to its destination, or else has a peer send us one of ours. */
    void exchangeDeliverable(Host host) {
        if (sendToDestination(host)) {
            return;
        }
        for (int i = 0; i < host.linkCount && !host.isTransferring(); i++) {
            Link link = host.links[i];
            Host peer = link.peerOf(host);
            if (!peer.isTransferring() && peer.buffer.mayHoldFor(host.address)) {
                length = 0;
                listDeliverable(peer, link, host.address);
                for (int j = 0; j < length; j++) {
                    if (network.offer(peer, copies[j], link) == Network.Answer.STARTED) {
                        return;
                    }
                }
            }
        }
    }

    /** Of the messages that either end of a link could deliver to the other, starts the smallest. */
    void exchangeSmallest(Host host) {
        length = 0;
        for (int i = 0; i < host.linkCount; i++) {
            Host peer = host.links[i].peerOf(host);
            if (!peer.isTransferring() && host.buffer.mayHoldFor(peer.address)) {
                listDeliverable(host, host.links[i], peer.address);
            }
            if (!peer.isTransferring() && !host.isTransferring() && peer.buffer.mayHoldFor(host.address)) {
                listDeliverable(peer, host.links[i], host.address);
            }
        }
        int best = -1;
        for (int i = 0; i < length; i++) {
            Message message = copies[i].message;
            Host destination = network.hosts[message.to];
            if (!network.isUnwanted(message, destination) && message.size <= destination.capacity
                    && (best < 0 || message.size < copies[best].message.size)) {
                best = i;
            }
        }
        if (best >= 0) {
            network.offer(network.hosts[copies[best].holder], copies[best], links[best]);
        }
    }

    private void listDeliverable(Host holder, Link link, int destination) {
        for (int i = 0; i < holder.buffer.count(); i++) {
            if (holder.buffer.get(i).message.to == destination) {
                add(holder.buffer.get(i), link);
            }
        }
    }

    private boolean sendToDestination(Host host) {
        boolean worthListing = false;
        for (int i = 0; i < host.linkCount; i++) {
            Host peer = host.links[i].peerOf(host);
            worthListing |= !peer.isTransferring() && host.buffer.mayHoldFor(peer.address);
        }
        if (!worthListing) {
            return false;
        }
        length = 0;
        for (int i = 0; i < host.buffer.count(); i++) {
            Copy copy = host.buffer.get(i);
            for (int j = 0; j < host.linkCount; j++) {
                if (copy.message.to == host.links[j].peerOf(host).address) {
                    add(copy, host.links[j]);
                }
            }
        }
        for (int place : order(host, copies, length)) {
            if (network.offer(host, copies[place], links[place]) == Network.Answer.STARTED) {
                return true;
            }
        }
        return false;
    }

    /** Offers the copies with at least the given budget on each link in turn, until one send starts. */
    public void tryAll(Host host, int leastBudget) {
        boolean wholeBuffer = leastBudget == 0 && !host.group.deleteDelivered();
        int count = wholeBuffer ? 0 : listWithBudget(host, leastBudget);
        for (int i = 0; i < host.linkCount; i++) {
            Link link = host.links[i];
            if (!link.peerOf(host).isTransferring()
                    && (wholeBuffer ? offerLacked(host, link) : offerListed(host, link, count))) {
                return;
            }
        }
    }

    private boolean offerListed(Host host, Link link, int count) {
        for (int place : order(host, copies, count)) {
            if (network.offer(host, copies[place], link) == Network.Answer.STARTED) {
                return true;
            }
        }
        return false;
    }

    /** The same for a whole buffer that no refusal changes. One lacked copy, or none, needs no ordering. */
    private boolean offerLacked(Host host, Link link) {
        Buffer peers = link.peerOf(host).buffer;
        int count = findLacked(host, link.peerOf(host));
        if (count < 2) {
            return count == 1 && network.offer(host, lacked(host, 0), link) == Network.Answer.STARTED;
        }
        for (int place : order(host, host.buffer.copies, host.buffer.count())) {
            if (host.buffer.isLackedBy(peers, place)
                    && network.offer(host, host.buffer.get(place), link) == Network.Answer.STARTED) {
                return true;
            }
        }
        return false;
    }

    private int listWithBudget(Host host, int leastBudget) {
        length = 0;
        for (int i = 0; i < host.buffer.count(); i++) {
            if (host.buffer.get(i).budget >= leastBudget) {
                add(host.buffer.get(i), null);
            }
        }
        return length;
    }

    private void add(Copy copy, Link link) {
        if (length == copies.length) {
            copies = Arrays.copyOf(copies, 2 * length);
            links = Arrays.copyOf(links, 2 * length);
        }
        copies[length] = copy;
        links[length++] = link;
    }

    /** The places of the listed copies, in the order in which they are offered. */
    private int[] order(Host host, Copy[] listed, int count) {
        if (host.group.fifo()) {
            return oldestFirst(listed, count);
        }
        if (count >= shuffles.length) {
            shuffles = Arrays.copyOf(shuffles, 2 * count);
            shuffledIn = Arrays.copyOf(shuffledIn, 2 * count);
        }
        int second = network.second();
        if (shuffles[count] == null) {
            shuffles[count] = new int[count];
        } else if (shuffledIn[count] == second) {
            return shuffles[count];
        }
        Shuffler.permutation(second, shuffles[count]);
        shuffledIn[count] = second;
        return shuffles[count];
    }

    private static int[] oldestFirst(Copy[] listed, int count) {
        int[] order = new int[count];
        for (int place = 0; place < count; place++) {
            int i = place;
            for (; i > 0 && listed[order[i - 1]].received > listed[place].received; i--) {
                order[i] = order[i - 1];
            }
            order[i] = place;
        }
        return order;
    }
}
