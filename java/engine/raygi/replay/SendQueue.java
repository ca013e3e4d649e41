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
        Copy[] listed = null;
        int count = 0;
        for (int i = 0; i < host.linkCount; i++) {
            Link link = host.links[i];
            Host peer = link.peerOf(host);
            if (peer.isTransferring()) {
                continue;
            }
            if (listed == null) {
                // The buffer is its own list, unless some copies stay out or a refusal can delete one.
                boolean asItIs = leastBudget == 0 && !host.group.deleteDelivered();
                count = asItIs ? host.buffer.count() : listWithBudget(host, leastBudget);
                listed = asItIs ? host.buffer.copies : copies;
            }
            if (host.group.deleteDelivered() || wantsAny(peer, listed, count)) {
                for (int place : order(host, listed, count)) {
                    if (network.offer(host, listed[place], link) == Network.Answer.STARTED) {
                        return;
                    }
                }
            }
        }
    }

    private boolean wantsAny(Host peer, Copy[] listed, int count) {
        for (int i = 0; i < count; i++) {
            if (!network.isUnwanted(listed[i].message, peer)) {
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
