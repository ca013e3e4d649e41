package raygi.knowledge;

/** What one host knows of itself and has learned from its encounters. Addresses only index its tables. */
public final class Node {
    /** News of a host counts as this many seconds older each time that it is passed on. */
    private static final int HEARSAY_PENALTY = 120;
    private static final int HEADING_SECONDS = 30;
    private static final int PLACE_BITS = 19;
    private static final double NEWEST_WEIGHT = 0.85;
    private static final double DAY = 86400;

    public long capacity;
    public long free;
    public int links;
    public int encounters;
    /** As of its latest encounter. */
    public Fix fix = Fix.NONE;
    public final Predictability predictability;
    /** The seconds that its own messages live, or a day if they have no TTL. */
    public final double lifetime;
    public final Memory[] tables;
    private final int address;
    private final double secondsInUnit;
    private long unit;
    private int encountersInUnit;
    private double valueBeforeUnit;
    /** Estimates of the mean over all hosts. Each host adds its own, and two that meet both take their mean. */
    private double meanEncounters;
    private double meanMessages;
    private double meanBytes;
    private double meanLinkBytes;
    private int contactsEnded;
    private double contactSeconds;
    private int[] meetings = new int[0];
    private double[] lastMet = new double[0];
    private int[] lastHeard = new int[0];
    private int[] encountersHeard = new int[0];
    /** For each host the time, x and y of its latest known fix, packed so that the latest is the largest. */
    private long[] sightings = new long[0];
    private Fix anchor = Fix.NONE;
    private double anchoredAt = -1;
    private double eastward;
    private double northward;

    /** Predictabilities and the encounter value age in units of so many seconds. */
    public Node(int address, double secondsInUnit, int ttlMinutes, double[][] rules) {
        this.address = address;
        this.secondsInUnit = secondsInUnit;
        predictability = new Predictability(address, false, secondsInUnit, 0.25, 0.98);
        lifetime = ttlMinutes > 0 ? 60.0 * ttlMinutes : DAY;
        tables = new Memory[rules.length];
        for (int i = 0; i < rules.length; i++) {
            tables[i] = new Memory(rules[i], lifetime);
        }
    }

    /** After the new message has its budget. */
    public void countMessage(int size) {
        meanMessages++;
        meanBytes += size;
    }

    /** The share of its buffer that would be full if each message in the network had one copy, and lived its whole life. */
    public double load(double now) {
        return meanBytes * lifetime / (Math.max(now, 0.1 * lifetime) * capacity);
    }

    /** The share of what the links so far could carry that one send of each message would take; 0 before any has ended. */
    public double linkLoad() {
        return meanLinkBytes > 0 ? meanBytes / (meanBytes + meanLinkBytes) : 0;
    }

    public double sizeAgainstMean(int size) {
        return meanBytes > 0 ? size * meanMessages / meanBytes : 1;
    }

    public double encountersAgainstMean(int count) {
        return count / (meanEncounters + 1);
    }

    /** The part of its copies that EBR gives a peer. */
    public double shareFor(Node peer, double now) {
        double both = encounterValue(now) + peer.encounterValue(now);
        return both > 0 ? peer.encounterValue(now) / both : 0.5;
    }

    /** EBR's running mean of the encounters in each finished unit of time. */
    private double encounterValue(double now) {
        long idleUnits = (long) (now / secondsInUnit) - unit - 1;
        if (idleUnits < 0) {
            return valueBeforeUnit;
        }
        double value = NEWEST_WEIGHT * encountersInUnit + (1 - NEWEST_WEIGHT) * valueBeforeUnit;
        return idleUnits == 0 ? value : value * StrictMath.pow(1 - NEWEST_WEIGHT, idleUnits);
    }

    /** Beside {@link #meet}. */
    public void countEncounter(double now) {
        if ((long) (now / secondsInUnit) > unit) {
            valueBeforeUnit = encounterValue(now);
            unit = (long) (now / secondsInUnit);
            encountersInUnit = 0;
        }
        encountersInUnit++;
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

    /** Metres to where a host was last seen; 0 with no news of it. */
    public double distanceTo(int host) {
        long sighting = sightingOf(host);
        return sighting == 0 ? 0 : length(eastTo(sighting), northTo(sighting));
    }

    /** The metres a second at which it has lately moved towards there. */
    public double approachTo(int host) {
        long sighting = sightingOf(host);
        double east = sighting == 0 ? 0 : eastTo(sighting);
        double north = sighting == 0 ? 0 : northTo(sighting);
        return (eastward * east + northward * north) / (length(east, north) + 1);
    }

    private long sightingOf(int host) {
        return host < sightings.length ? sightings[host] : 0;
    }

    private int eastTo(long sighting) {
        return ((int) (sighting >> PLACE_BITS) & Fix.FARTHEST) - fix.x;
    }

    private int northTo(long sighting) {
        return ((int) sighting & Fix.FARTHEST) - fix.y;
    }

    private static double length(double east, double north) {
        return Math.sqrt(east * east + north * north);
    }

    public double meanContactSeconds() {
        return contactsEnded == 0 ? 0 : contactSeconds / contactsEnded;
    }

    public static void meet(Node a, Node b, double now) {
        int size = Math.max(Math.max(a.meetings.length, b.meetings.length), Math.max(a.address, b.address) + 1);
        a.note(b, now, size);
        b.note(a, now, size);
        a.meanEncounters = (a.meanEncounters + b.meanEncounters) / 2 + 1;
        a.meanMessages = (a.meanMessages + b.meanMessages) / 2;
        a.meanBytes = (a.meanBytes + b.meanBytes) / 2;
        a.meanLinkBytes = (a.meanLinkBytes + b.meanLinkBytes) / 2;
        b.meanEncounters = a.meanEncounters;
        b.meanMessages = a.meanMessages;
        b.meanBytes = a.meanBytes;
        b.meanLinkBytes = a.meanLinkBytes;
        if (a.tables.length > 0) {
            Memory.meet(a.tables, a.address, b.tables, b.address, now);
        }
    }

    /** After {@link #meet}: each passes on when it last heard of the others. */
    public static void passOnNews(Node a, Node b, double now) {
        int[] ours = a.lastHeard;
        int[] theirs = b.lastHeard;
        for (int i = 0; i < ours.length; i++) {
            int our = ours[i];
            int their = theirs[i];
            ours[i] = Math.max(our, their - HEARSAY_PENALTY);
            theirs[i] = Math.max(their, our - HEARSAY_PENALTY);
        }
        ours[b.address] = (int) now;
        theirs[a.address] = (int) now;
        theirs[b.address] = Math.max(theirs[b.address], (int) now - HEARSAY_PENALTY);
    }

    /** After {@link #meet}: each passes on how many encounters it has heard that the others have had. */
    public static void passOnRates(Node a, Node b) {
        int[] ours = a.encountersHeard;
        int[] theirs = b.encountersHeard;
        for (int i = 0; i < ours.length; i++) {
            ours[i] = Math.max(ours[i], theirs[i]);
        }
        ours[b.address] = b.encounters;
        System.arraycopy(ours, 0, theirs, 0, ours.length);
        theirs[a.address] = a.encounters;
    }

    /** After {@link #meet}: each takes a fix, and passes on where it has heard that the others were. */
    public static void locate(Node a, Fix first, Node b, Fix second, double now) {
        a.moveTo(first, now);
        b.moveTo(second, now);
        for (int i = 0; i < a.sightings.length; i++) {
            a.sightings[i] = Math.max(a.sightings[i], b.sightings[i]);
        }
        System.arraycopy(a.sightings, 0, b.sightings, 0, a.sightings.length);
    }

    private void moveTo(Fix next, double now) {
        fix = next;
        sightings[address] = ((long) now + 1 << PLACE_BITS | fix.x) << PLACE_BITS | fix.y;
        if (anchoredAt < 0 || now - anchoredAt >= HEADING_SECONDS) {
            eastward = anchoredAt < 0 ? 0 : (fix.x - anchor.x) / (now - anchoredAt);
            northward = anchoredAt < 0 ? 0 : (fix.y - anchor.y) / (now - anchoredAt);
            anchor = fix;
            anchoredAt = now;
        }
    }

    /** Each end of the link counts half of what it could carry. */
    public void part(double seconds, double bytesPerSecond) {
        meanLinkBytes += seconds * bytesPerSecond / 2;
        contactsEnded++;
        contactSeconds += seconds;
    }

    private void note(Node peer, double now, int size) {
        if (meetings.length < size) {
            meetings = java.util.Arrays.copyOf(meetings, size);
            lastMet = java.util.Arrays.copyOf(lastMet, size);
            lastHeard = java.util.Arrays.copyOf(lastHeard, size);
            encountersHeard = java.util.Arrays.copyOf(encountersHeard, size);
            sightings = java.util.Arrays.copyOf(sightings, size);
        }
        encounters++;
        meetings[peer.address]++;
        lastMet[peer.address] = now;
    }
}
