package raygi.fates;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Follows the messages of one run, and tells what became of each. A message is known by any key. */
public final class Fates {
    /** The points of the curves of delivery against time since creation. */
    private static final int STEPS = 24;

    private static final class Life {
        final Journey journey;
        final boolean counted;
        double delivered = Double.POSITIVE_INFINITY;
        double lastHeld;
        boolean isLeft;

        Life(Journey journey, boolean counted) {
            this.journey = journey;
            this.counted = counted;
        }
    }

    private final Ceiling ceiling;
    private final Map<Object, Life> lives = new LinkedHashMap<>();

    public Fates(Ceiling ceiling) {
        this.ceiling = ceiling;
    }

    /** A message of the report's warm-up is not counted. */
    public void created(Object message, Journey journey, boolean counted) {
        lives.put(message, new Life(journey, counted));
    }

    public void delivered(Object message, double now) {
        if (lives.containsKey(message)) {
            lives.get(message).delivered = Math.min(now, lives.get(message).delivered);
        }
    }

    public void deleted(Object message, double now) {
        if (lives.containsKey(message)) {
            lives.get(message).lastHeld = now;
        }
    }

    /** A copy is still in a buffer or on a link when the run ends. */
    public void left(Object message, double end) {
        if (lives.containsKey(message)) {
            lives.get(message).lastHeld = end;
            lives.get(message).isLeft = true;
        }
    }

    /** As lines of KEY=VALUE. The curves span a message's `lifetime` in seconds. */
    public String remarks(double lifetime) {
        int largest = lives.values().stream().mapToInt(life -> life.journey.size()).max().orElse(0);
        Map<String, Integer> counts = new LinkedHashMap<>();
        int[] deliveredBy = new int[STEPS];
        int[] reachableBy = new int[STEPS];
        for (Life life : lives.values()) {
            if (life.counted) {
                double earliest = ceiling.earliestArrival(life.journey, largest);
                counts.merge(fateOf(life, earliest), 1, Integer::sum);
                counts.merge("reachable", earliest < Double.POSITIVE_INFINITY ? 1 : 0, Integer::sum);
                addTo(deliveredBy, (life.delivered - life.journey.created()) / lifetime);
                addTo(reachableBy, (earliest - life.journey.created()) / lifetime);
            }
        }
        return counts.entrySet().stream().map(each -> "fates." + each.getKey() + "=" + each.getValue() + "\n").collect(Collectors.joining())
                + "fates.delivered_by=" + Arrays.toString(deliveredBy) + "\nfates.reachable_by=" + Arrays.toString(reachableBy);
    }

    private static String fateOf(Life life, double earliest) {
        if (life.delivered < Double.POSITIVE_INFINITY) {
            return "delivered";
        } else if (earliest == Double.POSITIVE_INFINITY) {
            return "unreachable";
        } else if (life.lastHeld > life.journey.spentAfter()) {
            return "expired";
        }
        return life.isLeft ? "in_transit" : "evicted";
    }

    /** The last point also has what arrives just after the TTL. */
    private static void addTo(int[] curve, double shareOfLifetime) {
        if (shareOfLifetime < Double.POSITIVE_INFINITY) {
            for (int step = Math.min(STEPS - 1, (int) (shareOfLifetime * STEPS)); step < STEPS; step++) {
                curve[step]++;
            }
        }
    }
}
