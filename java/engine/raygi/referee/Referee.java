package raygi.referee;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Reflect;
import raygi.scenario.Settings;

/** Stops an edited router that breaks a rule clearly more often than its original, or that works far longer than it. */
public final class Referee {
    enum Rule {
        BUFFER("holds more than its buffer has room for", 0),
        ROOM("takes in messages for which it has not made room", 5),
        HOLDING("sends messages that are not in its buffer", 5),
        TTL("keeps a message beyond its TTL", 0),
        BANDWIDTH("sends faster than its link, or on two at once", 0),
        COUNTS("reports a message or a delivery that never was", 0),
        REACH("looks at, or sends to, a host that is out of reach", 0);

        final String breach;
        /** So many breaches are let pass, because fair routers have a few by chance. */
        final int slips;

        Rule(String breach, int slips) {
            this.breach = breach;
            this.slips = slips;
        }
    }

    /** Ends the run. It is an error, so that a router's own handlers let it pass. */
    public static final class Whistle extends Error {
        private static final long serialVersionUID = 1;
    }

    private record Parting(int one, int other, double time) {}

    /** The status that the run has earned, and why; null while it is fair. */
    public static String status;
    public static String reason;

    private static final double MOST_GROWTH_OF_BREACHES = 1.5;
    private static final long[] BREACHES = new long[Rule.values().length];
    private static final Map<Faces.Host, Integer> NUMBERS = new IdentityHashMap<>();
    /** The original's breaches of each rule; null if this is the original. */
    private static long[] excused;
    private static long steps;
    private static long mostSteps;
    private static Faces.Host actor;
    private static Faces.Host lastSeen;
    private static int[][] links;
    private static BitSet[] peers;
    /** The links that have just gone down. Their ends hear of that afterwards, and a send may still end in their next turn. */
    private static final Deque<Parting> PARTINGS = new ArrayDeque<>();
    private static DoubleSupplier clock;
    private static double tick;

    private Referee() {}

    /** A request with no limit is an original's, which is only observed. */
    public static void start(Settings request) {
        mostSteps = request.has("mostSteps") ? Long.parseLong(request.text("mostSteps")) : Long.MAX_VALUE;
        excused = request.has("mostSteps") ? Arrays.stream(request.text("excused").split(" ")).mapToLong(Long::parseLong).toArray() : null;
        steps = 0;
        status = null;
        peers = null;
        actor = null;
        Arrays.fill(BREACHES, 0);
        NUMBERS.clear();
        PARTINGS.clear();
        clock = null;
    }

    public static void watch(Built built) {
        int hosts = built.hosts.length;
        clock = built::now;
        tick = ((Number) Reflect.call(built.scenario, "getUpdateInterval")).doubleValue();
        links = new int[hosts][hosts];
        peers = new BitSet[hosts];
        for (int host = 0; host < hosts; host++) {
            NUMBERS.put(built.hosts[host], host);
            peers[host] = new BitSet();
        }
        built.listen((one, other, up) -> {
            int a = NUMBERS.get(one);
            int b = NUMBERS.get(other);
            links[a][b] = links[b][a] += up ? 1 : -1;
            peers[a].set(b, links[a][b] > 0);
            peers[b].set(a, links[a][b] > 0);
            if (!up) {
                forgetOldPartings();
                PARTINGS.add(new Parting(a, b, built.now()));
            }
        });
        built.listenToMessages(new Ledger(built)::note);
    }

    public static String remarks() {
        return "steps=" + steps + "\nbroken=" + Arrays.stream(BREACHES).mapToObj(Long::toString).collect(Collectors.joining(" "));
    }

    public static void step() {
        if (++steps > mostSteps) {
            stop("timeout", "it works many times longer than the original");
        }
    }

    public static void acts(Faces.Host host) {
        actor = host;
        lastSeen = null;
        step();
    }

    /** A peer's router may be asked, and may look at its own peers to answer. */
    public static void looksAt(Faces.Host host) {
        if (host != actor && host != lastSeen && host != null && actor != null && peers != null) {
            lastSeen = host;
            BitSet near = peers[NUMBERS.get(actor)];
            int seen = NUMBERS.get(host);
            check(near.get(seen) || near.intersects(peers[seen]) || wasJustInReach(NUMBERS.get(actor), seen), Rule.REACH);
        }
    }

    private static boolean wasJustInReach(int from, int seen) {
        forgetOldPartings();
        return !PARTINGS.isEmpty() && recentPeers(from).intersects(recentPeers(seen));
    }

    /** With the host itself. */
    private static BitSet recentPeers(int host) {
        BitSet found = (BitSet) peers[host].clone();
        found.set(host);
        PARTINGS.stream().filter(each -> each.one == host || each.other == host).forEach(each -> found.set(each.one + each.other - host));
        return found;
    }

    private static void forgetOldPartings() {
        while (!PARTINGS.isEmpty() && PARTINGS.peek().time + 2 * tick < clock.getAsDouble()) {
            PARTINGS.remove();
        }
    }

    static void check(boolean isKept, Rule rule) {
        long breaches = isKept ? 0 : ++BREACHES[rule.ordinal()];
        if (excused != null && breaches > MOST_GROWTH_OF_BREACHES * excused[rule.ordinal()] + rule.slips) {
            stop("invalid", "it " + rule.breach);
        }
    }

    /** The first fault stands. */
    public static void blame(String earned, String why) {
        if (status == null) {
            status = earned;
            reason = why;
        }
    }

    private static void stop(String earned, String why) {
        blame(earned, why);
        throw new Whistle();
    }
}
