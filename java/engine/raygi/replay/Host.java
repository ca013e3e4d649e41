package raygi.replay;

import java.util.Arrays;
import raygi.scenario.Group;

/** One node's state in a replay. */
public final class Host {
    public final int address;
    public final Group group;
    public final long capacity;
    public final Buffer buffer;
    /** Counts the changes after which a policy scores its links again. */
    public int revision;

    /** Live links by radio, then by age. */
    Link[] links = new Link[4];
    int linkCount;
    /** Links with a send of ours that has not been reaped, oldest first. */
    Link[] sends = new Link[2];
    int sendCount;
    /** Unreaped sends, plus live links that bring us a copy. */
    int transfers;
    boolean touched;

    int sweepDue;
    int sweepAlarm = -1;
    boolean holdsSpent;

    Host(int address, Group group, int messages) {
        this.address = address;
        this.group = group;
        capacity = group.bufferSize();
        buffer = new Buffer(messages);
    }

    public int linkCount() {
        return linkCount;
    }

    public Link link(int index) {
        return links[index];
    }

    public boolean isTransferring() {
        return transfers > 0;
    }

    boolean canStartTransfer() {
        return linkCount > 0 && buffer.count() > 0;
    }

    public long freeBytes() {
        return capacity == Group.UNLIMITED_BUFFER ? capacity : capacity - buffer.bytes();
    }

    public boolean isSending(Message message) {
        for (int i = 0; i < sendCount; i++) {
            if (sends[i].cargo != null && sends[i].cargo.message == message) {
                return true;
            }
        }
        return false;
    }

    void attach(Link link) {
        if (linkCount == links.length) {
            links = Arrays.copyOf(links, 2 * linkCount);
        }
        int index = linkCount++;
        for (; index > 0 && links[index - 1].slotAt(this) > link.slotAt(this); index--) {
            links[index] = links[index - 1];
        }
        links[index] = link;
    }

    void detach(Link link) {
        remove(link, links, linkCount--);
    }

    void addSend(Link link) {
        if (sendCount == sends.length) {
            sends = Arrays.copyOf(sends, 2 * sendCount);
        }
        sends[sendCount++] = link;
        transfers++;
    }

    void removeSend(Link link) {
        remove(link, sends, sendCount--);
        transfers--;
    }

    private static void remove(Link link, Link[] list, int count) {
        int index = 0;
        while (list[index] != link) {
            index++;
        }
        for (; index + 1 < count; index++) {
            list[index] = list[index + 1];
        }
    }
}
