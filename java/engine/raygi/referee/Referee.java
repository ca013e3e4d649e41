package raygi.referee;

import java.util.BitSet;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.scenario.Settings;

/** Stops an edited router that breaks a rule which its original keeps, or that works far longer than it. */
public final class Referee {
    enum Rule {
        BUFFER("holds more than its buffer has room for"),
        TTL("keeps a message beyond its TTL"),
        BANDWIDTH("sends faster than its link, or on two at once"),
        COUNTS("reports a message or a delivery that never was"),
        REACH("looks at, or sends to, a host that is out of reach");

        final String breach;

        Rule(String breach) {
            this.breach = breach;
        }
    }

    /** Ends the run. It is an error, so that a router's own handlers let it pass. */
    public static final class Whistle extends Error {
        private static final long serialVersionUID = 1;
    }

    /** The status that the run has earned, and why; null while it is fair. */
    public static String status;
    public static String reason;

    private static final Set<Rule> BROKEN = EnumSet.noneOf(Rule.class);
    private static final Map<Faces.Host, Integer> NUMBERS = new IdentityHashMap<>();
    private static String excused;
    private static long steps;
    private static long mostSteps;
    private static Faces.Host actor;
    private static Faces.Host lastSeen;
    private static int[][] links;
    private static BitSet[] peers;
    /** The ends of the link that went down last, which hear of it after it has gone. */
    private static final Faces.Host[] PARTED = new Faces.Host[2];

    private Referee() {}

    /** A request with no limit is an original's, which is only observed. */
    public static void start(Settings request) {
        mostSteps = request.has("mostSteps") ? Long.parseLong(request.text("mostSteps")) : Long.MAX_VALUE;
        excused = request.has("mostSteps") ? request.text("excused") : null;
        steps = 0;
        status = null;
        peers = null;
        actor = null;
        BROKEN.clear();
        NUMBERS.clear();
    }

    public static void watch(Built built) {
        int hosts = built.hosts.length;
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
            PARTED[0] = up ? null : one;
            PARTED[1] = up ? null : other;
        });
        built.listenToMessages(new Ledger(built)::note);
    }

    public static String remarks() {
        return "steps=" + steps + "\nbroken=" + BROKEN.stream().map(Rule::name).collect(Collectors.joining(" "));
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
            check(near.get(seen) || near.intersects(peers[seen]) || host == PARTED[0] || host == PARTED[1], Rule.REACH);
        }
    }

    static void check(boolean isKept, Rule rule) {
        if (!isKept && BROKEN.add(rule) && excused != null && !excused.contains(rule.name())) {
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
