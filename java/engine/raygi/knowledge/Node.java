package raygi.knowledge;

/** What one host knows of itself and has learned from its encounters. Addresses only index its tables. */
public final class Node {
    /** News of a host counts as this many seconds older each time that it is passed on. */
    private static final int HEARSAY_PENALTY = 120;

    public long capacity;
    public long free;
    public int links;
    public int encounters;
    public final Predictability predictability;
    private final int address;
    private int contactsEnded;
    private double contactSeconds;
    private int[] meetings = new int[0];
    private double[] lastMet = new double[0];
    private int[] lastHeard = new int[0];
    private int[] encountersHeard = new int[0];

    public Node(int address) {
        this.address = address;
        predictability = new Predictability(address, false, 30, 0.25, 0.98);
    }

    public int meetingsWith(int host) {
        return host < meetings.length ? meetings[host] : 0;
    }

    public double lastMet(int host) {
        return host < lastMet.length ? lastMet[host] : 0;
    }

    public int lastHeardOf(int host) {
        return host < lastHeard.length ? lastHeard[host] : 0;
    }

    public int encountersOf(int host) {
        return host < encountersHeard.length ? encountersHeard[host] : 0;
    }

    public double meanContactSeconds() {
        return contactsEnded == 0 ? 0 : contactSeconds / contactsEnded;
    }

    public static void meet(Node a, Node b, double now) {
        int size = Math.max(Math.max(a.meetings.length, b.meetings.length), Math.max(a.address, b.address) + 1);
        a.note(b, now, size);
        b.note(a, now, size);
    }

    /** After {@link #meet}: each passes on what it has heard of the others. */
    public static void gossip(Node a, Node b, double now) {
        a.hearFrom(b, now);
        b.hearFrom(a, now);
    }

    public void part(double seconds) {
        contactsEnded++;
        contactSeconds += seconds;
    }

    private void note(Node peer, double now, int size) {
        if (meetings.length < size) {
            meetings = java.util.Arrays.copyOf(meetings, size);
            lastMet = java.util.Arrays.copyOf(lastMet, size);
            lastHeard = java.util.Arrays.copyOf(lastHeard, size);
            encountersHeard = java.util.Arrays.copyOf(encountersHeard, size);
        }
        encounters++;
        meetings[peer.address]++;
        lastMet[peer.address] = now;
    }

    private void hearFrom(Node peer, double now) {
        raise(lastHeard, peer.lastHeard, HEARSAY_PENALTY);
        raise(encountersHeard, peer.encountersHeard, 0);
        lastHeard[peer.address] = (int) now;
        encountersHeard[peer.address] = peer.encounters;
    }

    private static void raise(int[] mine, int[] theirs, int penalty) {
        for (int i = 0; i < mine.length; i++) {
            mine[i] = Math.max(mine[i], theirs[i] - penalty);
        }
    }
}
