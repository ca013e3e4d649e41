// Evolved with raygi. SPDX-License-Identifier: GPL-3.0-or-later
// Put this file in src/routing of The ONE, compile, and set Group.router = EvolvedRouter
//
// (policy (logic forwardBest) (forward (add (add (add (add (add (add (add (add (add -8.54 (mul 3.02 (min
// copies 4))) (mul 1.78 peerFree)) (mul -1.53 free)) (mul 35.8 (sub peerRate rate))) (mul -5.58 linksLead))
// (mul 2 speedLead)) (mul -6.45 rateLead)) (mul 3.14 predictabilityLead)) (mul 3.65 (squash timesSent
// 0.82)))) (drop -16.92) (initialCopies 16) (split 0.469) (acks on))
package routing;

import core.Connection;
import core.DTNHost;
import core.Message;
import core.MessageListener;
import core.Settings;
import core.SimClock;
import core.SimScenario;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

public class EvolvedRouter extends ActiveRouter {
    public EvolvedRouter(Settings settings) {
        super(settings);
    }

    protected EvolvedRouter(EvolvedRouter prototype) {
        super(prototype);
    }

    @Override
    public EvolvedRouter replicate() {
        return new EvolvedRouter(this);
    }

    @Override
    public void update() {
        super.update();
        forwardBest();
    }

    /** A copy goes to a peer if this is positive, the highest first. Messages for the peer go before all. */
    private static double forward(Situation s) {
        return -8.54 + 3.02 * min(copies(s), 4.0) + 1.78 * peerFree(s) - 1.53 * free(s) + 35.8 * (peerRate(s) -
                rate(s)) - 5.58 * linksLead(s) + 2.0 * speedLead(s) - 6.45 * rateLead(s) + 3.14 *
                predictabilityLead(s) + 3.65 * squash(timesSent(s), 0.82);
    }

    /** The copy with the highest score is dropped first. */
    private static double drop(Situation s) {
        return -16.92;
    }

    /** The budget of copies of a new message. */
    private static double initialCopies(Situation s) {
        return 16.0;
    }

    /** The share of its budget that a sent copy takes along. */
    private static double split(Situation s) {
        return 0.469;
    }

    private static final boolean ACKNOWLEDGE = true;

    /** the smaller */
    static double min(double a, double b) {
        return a < b ? a : b;
    }

    /** the first brought within -1 to 1; a half where it equals the second */
    static double squash(double a, double b) {
        return a / (Math.abs(a) + Math.abs(b) + 1e-9);
    }

    /** this copy's budget */
    static double copies(Situation s) {
        return s.copies;
    }

    /** completed sends of this copy */
    static double timesSent(Situation s) {
        return s.timesSent;
    }

    /** free buffer in MB */
    static double free(Situation s) {
        return s.self.free * 1e-6;
    }

    /** the peer's free */
    static double peerFree(Situation s) {
        return s.peer.free * 1e-6;
    }

    /** the peer's lead in links, from -1 to 1 */
    static double linksLead(Situation s) {
        return Situation.lead(s.peer.links, s.self.links);
    }

    /** the peer's lead in speed, from -1 to 1 */
    static double speedLead(Situation s) {
        return Situation.lead(s.peer.fix.pace * 0.1, s.self.fix.pace * 0.1);
    }

    /** encounters a minute so far */
    static double rate(Situation s) {
        return s.perMinute(s.self.encounters);
    }

    /** the peer's rate */
    static double peerRate(Situation s) {
        return s.perMinute(s.peer.encounters);
    }

    /** the peer's lead in rate, from -1 to 1 */
    static double rateLead(Situation s) {
        return Situation.lead(s.perMinute(s.peer.encounters), s.perMinute(s.self.encounters));
    }

    /** the peer's lead in predictability, from -1 to 1 */
    static double predictabilityLead(Situation s) {
        return Situation.lead(s.peer.predictability.of(s.destination), s.self.predictability.of(s.destination));
    }

    private static final String BUDGET = "raygi.budget";
    private static final String PORTION = "raygi.portion";
    private static final String CARRIERS_MET = "raygi.carriersMet";

    private static final class Contact {
        double since;
        long scoredAtRevisions = -1;
    }

    private final Map<Connection, Contact> contacts = new HashMap<>();
    private final Set<String> acknowledged = new HashSet<>();
    private final Set<String> carried = new HashSet<>();
    private Node node;
    /** Counts encounters, changes to the buffer and ended sends. */
    private int revision;

    @Override
    public void init(DTNHost host, List<MessageListener> listeners) {
        super.init(host, listeners);
        node = new Node(host.getAddress());
    }

    @Override
    public void changedConnection(Connection link) {
        super.changedConnection(link);
        double now = SimClock.getTime();
        if (!link.isUp()) {
            node.part(now - contacts.remove(link).since);
            return;
        }
        Contact contact = new Contact();
        contact.since = now;
        contacts.put(link, contact);
        revision++;
        EvolvedRouter peer = routerAt(link);
        if (link.isInitiator(getHost())) {
            Node.meet(node, peer.node, now);
            Node.gossip(node, peer.node, now);
            Predictability.meet(node.predictability, peer.node.predictability, now);
            Node.locate(node, fix(), peer.node, peer.fix(), now);
        }
        acknowledged.addAll(peer.acknowledged);
        for (Message message : new ArrayList<>(getMessageCollection())) {
            if (acknowledged.contains(message.getId())) {
                deleteMessage(message.getId(), false);
            } else if (peer.hasMessage(message.getId())) {
                message.updateProperty(CARRIERS_MET, number(message, CARRIERS_MET) + 1);
            }
        }
    }

    /** Of the messages that either end of a link could deliver to the other, starts the smallest. */
    private void exchangeSmallest() {
        Message best = null;
        Connection bestLink = null;
        EvolvedRouter bestHolder = null;
        for (Connection link : getConnections()) {
            EvolvedRouter peer = routerAt(link);
            for (int end = 0; end < (isTransferring() ? 1 : 2) && !peer.isTransferring(); end++) {
                EvolvedRouter holder = end == 0 ? this : peer;
                EvolvedRouter receiver = end == 0 ? peer : this;
                for (Message message : holder.getMessageCollection()) {
                    if (message.getTo() == receiver.getHost() && !receiver.hasMessage(message.getId())
                            && !receiver.isDeliveredMessage(message) && message.getSize() <= receiver.getBufferSize()
                            && (best == null || message.getSize() < best.getSize())) {
                        best = message;
                        bestLink = link;
                        bestHolder = holder;
                    }
                }
            }
        }
        if (best != null) {
            bestHolder.startTransfer(best, bestLink);
        }
    }

    /** Starts the best send. A link on which nothing scored is left alone until either end's revision moves on. */
    private void forwardBest() {
        Message bestMessage = null;
        Connection bestLink = null;
        double best = 0;
        for (Connection link : getConnections()) {
            EvolvedRouter peer = routerAt(link);
            long revisions = (long) revision + peer.revision;
            if (peer.isTransferring() || contacts.get(link).scoredAtRevisions == revisions) {
                continue;
            }
            Situation situation = lookAt(link);
            boolean anyScored = false;
            for (Message message : getMessageCollection()) {
                double score = forwardScore(message, peer, situation);
                anyScored |= score > 0;
                if (score > best) {
                    best = score;
                    bestMessage = message;
                    bestLink = link;
                }
            }
            if (!anyScored) {
                contacts.get(link).scoredAtRevisions = revisions;
            }
        }
        if (bestMessage != null) {
            startTransfer(bestMessage, bestLink);
        }
    }

    private double forwardScore(Message message, EvolvedRouter peer, Situation situation) {
        boolean isForPeer = message.getTo() == peer.getHost();
        if (peer.hasMessage(message.getId()) || (isForPeer ? peer.isDeliveredMessage(message) : message.getTtl() <= 0)
                || message.getSize() > peer.getBufferSize() || isSending(message.getId())) {
            return 0;
        }
        return isForPeer ? Double.POSITIVE_INFINITY : forward(aboutToSend(message, peer, situation));
    }

    @Override
    protected int startTransfer(Message message, Connection link) {
        EvolvedRouter peer = routerAt(link);
        if (!peer.isTransferring() && !peer.hasMessage(message.getId())) {
            double share = split(aboutToSend(message, peer, lookAt(link)));
            message.updateProperty(PORTION, Situation.portion(number(message, BUDGET), share));
        }
        return super.startTransfer(message, link);
    }

    private void arriving(Message message, boolean isNew) {
        carried.add(message.getId());
        message.updateProperty(CARRIERS_MET, 0);
        message.updateProperty(BUDGET, isNew ? 1 : number(message, PORTION));
        if (isNew) {
            message.updateProperty(BUDGET, Situation.budget(initialCopies(describe(message, here()))));
        }
        revision++;
    }

    @Override
    protected Message removeFromMessages(String id) {
        revision++;
        return super.removeFromMessages(id);
    }

    @Override
    protected void transferAborted(Connection link) {
        revision++;
    }

    @Override
    protected void transferDone(Connection link) {
        revision++;
        Message cargo = link.getMessage();
        boolean delivered = cargo.getTo() == link.getOtherNode(getHost());
        if (delivered && ACKNOWLEDGE) {
            acknowledged.add(cargo.getId());
            routerAt(link).acknowledged.add(cargo.getId());
        }
        Message kept = getMessage(cargo.getId());
        if (kept != null) {
            kept.updateProperty(TIMES_SENT, number(kept, TIMES_SENT) + 1);
            kept.updateProperty(BUDGET, number(kept, BUDGET) - number(cargo, PORTION));
            if (delivered || number(kept, BUDGET) <= 0) {
                deleteMessage(kept.getId(), false);
            }
        }
    }

    private double dropScoreOf(Message message) {
        return drop(describe(message, here()));
    }

    private Situation here() {
        node.capacity = getBufferSize();
        node.free = getFreeBufferSize();
        node.links = contacts.size();
        Situation situation = new Situation();
        situation.now = SimClock.getTime();
        situation.self = node;
        return situation;
    }

    private Situation lookAt(Connection link) {
        EvolvedRouter peer = routerAt(link);
        Situation there = peer.here();
        Situation situation = here();
        situation.peer = peer.node;
        situation.linkSpeed = link.getSpeed();
        situation.linkSince = contacts.get(link).since;
        boolean first = true;
        for (Message message : peer.getMessageCollection()) {
            double score = drop(describe(message, there));
            situation.peerDropScore = first || score > situation.peerDropScore ? score : situation.peerDropScore;
            first = false;
        }
        return situation;
    }

    private static Situation aboutToSend(Message message, EvolvedRouter peer, Situation situation) {
        situation.peerHad = peer.carried.contains(message.getId());
        situation.dropScore = drop(describe(message, situation));
        return situation;
    }

    private static Situation describe(Message message, Situation situation) {
        situation.destination = message.getTo().getAddress();
        situation.size = message.getSize();
        situation.ttlMinutes = number(message, TTL);
        situation.created = message.getCreationTime();
        situation.received = message.getReceiveTime();
        situation.hops = message.getHopCount();
        situation.copies = number(message, BUDGET);
        situation.timesSent = number(message, TIMES_SENT);
        situation.carriersMet = number(message, CARRIERS_MET);
        return situation;
    }

    /** ONE 1.4 calls this in place of the next method. */
    protected Message getOldestMessage(boolean spareSending) {
        return getNextMessageToRemove(spareSending);
    }

    protected Message getNextMessageToRemove(boolean spareSending) {
        Message victim = null;
        double highest = 0;
        for (Message message : getMessageCollection()) {
            if (!spareSending || !isSending(message.getId())) {
                double score = dropScoreOf(message);
                if (victim == null || score > highest) {
                    victim = message;
                    highest = score;
                }
            }
        }
        return victim;
    }

    private static final String TTL = "raygi.ttl";
    private static final String TIMES_SENT = "raygi.timesSent";

    @Override
    protected void addToMessages(Message message, boolean isNew) {
        if (isNew) {
            message.updateProperty(TTL, msgTtl);
        }
        message.updateProperty(TIMES_SENT, 0);
        arriving(message, isNew);
        super.addToMessages(message, isNew);
    }

    private static int number(Message message, String property) {
        return (Integer) message.getProperty(property);
    }

    private EvolvedRouter routerAt(Connection link) {
        return (EvolvedRouter) link.getOtherNode(getHost()).getRouter();
    }

    /** Where a trace makes the contacts, places have no bearing on them. */
    private Fix fix() {
        if (!SimScenario.getInstance().simulateConnections()) {
            return Fix.NONE;
        }
        DTNHost host = getHost();
        return Fix.of(host.getLocation().getX(), host.getLocation().getY(), host.getPath() == null ? 0 : host.getPath().getSpeed());
    }

    /** All that a policy's formulas may look at: one copy, its holder and, when sending, a link and the peer. */
    static final class Situation {
        private static final int MOST_COPIES = 1 << 20;
        private static final double YEAR = 365 * 86400;

        public double now;
        public Node self;

        public int destination;
        public int size;
        public int ttlMinutes;
        public double created;
        public double received;
        public int hops;
        public int copies;
        public int timesSent;
        public int carriersMet;
        public double dropScore;

        public Node peer;
        public double linkSpeed;
        public double linkSince;
        public double peerDropScore;
        public boolean peerHad;

        /** A message without a TTL counts as living for a year. */
        public double secondsToLive() {
            return (ttlMinutes < 0 ? YEAR : 60.0 * ttlMinutes) - (now - created);
        }

        /** Encounters a minute. Ten idle minutes are added so that the first few do not swing it. */
        public double perMinute(int encounters) {
            return encounters * 60 / (now + 600);
        }

        /** By how much the first is ahead, as a share of both. */
        public static double lead(double first, double second) {
            return (first - second) / (Math.abs(first) + Math.abs(second) + 1e-9);
        }

        /** The budget that a new message starts with. */
        public static int budget(double wanted) {
            return Math.max(1, Math.min(MOST_COPIES, (int) (wanted + 0.5)));
        }

        /** The part of a budget that goes with a send: at least one copy, so a last copy is handed over. */
        public static int portion(int budget, double share) {
            return Math.max(1, Math.min(budget, (int) (budget * share)));
        }
    }

    /** What one host knows of itself and has learned from its encounters. Addresses only index its tables. */
    static final class Node {
        /** News of a host counts as this many seconds older each time that it is passed on. */
        private static final int HEARSAY_PENALTY = 120;
        private static final int HEADING_SECONDS = 30;
        private static final int PLACE_BITS = 19;

        public long capacity;
        public long free;
        public int links;
        public int encounters;
        /** As of its latest encounter. */
        public Fix fix = Fix.NONE;
        public final Predictability predictability;
        private final int address;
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

        /** Metres to where a host was last seen; 0 with no news of it. */
        public double distanceTo(int host) {
            double dx = eastTo(host);
            double dy = northTo(host);
            return Math.sqrt(dx * dx + dy * dy);
        }

        /** The metres a second at which it has lately moved towards there. */
        public double approachTo(int host) {
            return (eastward * eastTo(host) + northward * northTo(host)) / (distanceTo(host) + 1);
        }

        private double eastTo(int host) {
            return host < sightings.length && sightings[host] > 0 ? (sightings[host] >> PLACE_BITS & Fix.FARTHEST) - fix.x : 0;
        }

        private double northTo(int host) {
            return host < sightings.length && sightings[host] > 0 ? (sightings[host] & Fix.FARTHEST) - fix.y : 0;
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
                sightings = java.util.Arrays.copyOf(sightings, size);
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

    /** Where a host is, in whole metres, and how fast it moves, in tenths of a metre a second. */
    static final class Fix {
        public static final int FARTHEST = (1 << 19) - 1;
        public static final Fix NONE = new Fix(0, 0, 0);

        public final int x;
        public final int y;
        public final int pace;

        public Fix(int x, int y, int pace) {
            this.x = x;
            this.y = y;
            this.pace = pace;
        }

        public static Fix of(double x, double y, double metresASecond) {
            return new Fix(whole(x), whole(y), whole(10 * metresASecond));
        }

        private static int whole(double value) {
            return Math.max(0, Math.min(FARTHEST, (int) (value + 0.5)));
        }
    }

    /**
     * One host's PRoPHET delivery predictabilities. They age only at an encounter and are scaled when
     * read, so reading one changes nothing.
     */
    static final class Predictability {
        private static final double GAIN = 0.75;
        private static final double V2_GAIN = 0.5;
        private static final double V2_TYPICAL_INTERVAL = 1800;

        private final int address;
        private final boolean v2;
        private final double secondsInUnit;
        private final double beta;
        private final double gamma;
        private double[] values = new double[0];
        private double[] lastMet = new double[0];
        private double agedAt;
        private int encounters;

        public Predictability(int address, boolean v2, double secondsInUnit, double beta, double gamma) {
            this.address = address;
            this.v2 = v2;
            this.secondsInUnit = secondsInUnit;
            this.beta = beta;
            this.gamma = gamma;
        }

        /** The stored value. Multiply it by {@link #decayBy} for the value at a later time. */
        public double of(int destination) {
            return destination < values.length ? values[destination] : 0;
        }

        public double decayBy(double time) {
            return time == agedAt ? 1 : StrictMath.pow(gamma, (time - agedAt) / secondsInUnit);
        }

        /** The time at which to compare two tables, so that the outcome does not drift with the clock. */
        public double laterOf(Predictability other) {
            return Math.max(agedAt, other.agedAt);
        }

        public int encounters() {
            return encounters;
        }

        /** Updates both tables, the caller's first. */
        public static void meet(Predictability caller, Predictability callee, double now) {
            int size = Math.max(Math.max(caller.values.length, callee.values.length),
                    Math.max(caller.address, callee.address) + 1);
            caller.age(now, size);
            callee.age(now, size);
            caller.learnFrom(callee, now);
            callee.learnFrom(caller, now);
        }

        private void age(double now, int size) {
            if (values.length < size) {
                values = java.util.Arrays.copyOf(values, size);
                lastMet = java.util.Arrays.copyOf(lastMet, size);
            }
            double decay = decayBy(now);
            double[] mine = values;
            for (int i = 0; i < mine.length; i++) {
                mine[i] *= decay;
            }
            agedAt = now;
        }

        private void learnFrom(Predictability peer, double now) {
            double[] mine = values;
            double[] theirs = peer.values;
            double last = lastMet[peer.address];
            double gain = !v2 ? GAIN : last == 0 ? V2_GAIN : V2_GAIN * Math.min(1, (now - last) / V2_TYPICAL_INTERVAL);
            mine[peer.address] += (1 - mine[peer.address]) * gain;
            double trust = mine[peer.address] * beta;
            if (v2) {
                for (int i = 0; i < mine.length; i++) {
                    mine[i] = Math.max(mine[i], trust * theirs[i]);
                }
            } else {
                for (int i = 0; i < mine.length; i++) {
                    mine[i] += (1 - mine[i]) * trust * theirs[i];
                }
            }
            mine[address] = 0;
            lastMet[peer.address] = now;
            encounters++;
        }
    }
}
