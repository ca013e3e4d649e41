package raygi.replay;

import java.util.Arrays;
import raygi.scenario.Shuffler;

/** The sending steps that all routers share: list some copies, put them in queue order, and offer them. */
public final class SendQueue {
    private final Network network;
    private Copy[] copies = new Copy[64];
    private Link[] links = new Link[64];
    private int length;
    /** One shuffle serves all lists of a length during a second. */
    private int[][] shuffles = new int[65][];
    private int[] shuffledIn = new int[65];

    SendQueue(Network network) {
        this.network = network;
    }

    /** A buffer's copies, for a loop that deletes some. */
    public Copy[] snapshot(Host host) {
        Copy[] all = new Copy[host.buffer.count()];
        Arrays.setAll(all, host.buffer::get);
        return all;
    }

    /** Sends a message to its destination, or else has a peer send us one of ours. */
    void exchangeDeliverable(Host host) {
        if (sendToDestination(host)) {
            return;
        }
        for (int i = 0; i < host.linkCount && !host.isTransferring(); i++) {
            Link link = host.links[i];
            Host peer = link.peerOf(host);
            if (!peer.isTransferring()) {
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

    private void listDeliverable(Host holder, Link link, int destination) {
        for (int i = 0; i < holder.buffer.count(); i++) {
            if (holder.buffer.get(i).message.to == destination) {
                add(holder.buffer.get(i), link);
            }
        }
    }

    private boolean sendToDestination(Host host) {
        length = 0;
        if (host.linkCount == 1) {
            listDeliverable(host, host.links[0], host.links[0].peerOf(host).address);
        } else {
            for (int i = 0; i < host.buffer.count(); i++) {
                Copy copy = host.buffer.get(i);
                for (int j = 0; j < host.linkCount; j++) {
                    if (copy.message.to == host.links[j].peerOf(host).address) {
                        add(copy, host.links[j]);
                    }
                }
            }
        }
        if (length > 0) {
            for (int place : order(host)) {
                if (network.offer(host, copies[place], links[place]) == Network.Answer.STARTED) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Offers the copies with at least the given budget on each link in turn, until one send starts. */
    public void tryAll(Host host, int leastBudget) {
        int[] order = null;
        for (int i = 0; i < host.linkCount; i++) {
            Link link = host.links[i];
            if (link.peerOf(host).isTransferring()) {
                continue;
            }
            if (order == null) {
                listWithBudget(host, leastBudget);
                order = order(host);
            }
            for (int place : order) {
                if (network.offer(host, copies[place], link) == Network.Answer.STARTED) {
                    return;
                }
            }
        }
    }

    private void listWithBudget(Host host, int leastBudget) {
        length = 0;
        for (int i = 0; i < host.buffer.count(); i++) {
            if (host.buffer.get(i).budget >= leastBudget) {
                add(host.buffer.get(i), null);
            }
        }
    }

    private void add(Copy copy, Link link) {
        if (length == copies.length) {
            copies = Arrays.copyOf(copies, 2 * length);
            links = Arrays.copyOf(links, 2 * length);
            shuffles = Arrays.copyOf(shuffles, 2 * length + 1);
            shuffledIn = Arrays.copyOf(shuffledIn, 2 * length + 1);
        }
        copies[length] = copy;
        links[length++] = link;
    }

    /** The places of the listed copies, in the order in which they are offered. */
    private int[] order(Host host) {
        if (host.group.fifo()) {
            return oldestFirst();
        }
        int second = network.second();
        if (shuffles[length] == null) {
            shuffles[length] = new int[length];
        } else if (shuffledIn[length] == second) {
            return shuffles[length];
        }
        Shuffler.permutation(second, shuffles[length]);
        shuffledIn[length] = second;
        return shuffles[length];
    }

    private int[] oldestFirst() {
        int[] order = new int[length];
        for (int place = 0; place < length; place++) {
            int i = place;
            for (; i > 0 && copies[order[i - 1]].received > copies[place].received; i--) {
                order[i] = order[i - 1];
            }
            order[i] = place;
        }
        return order;
    }
}
