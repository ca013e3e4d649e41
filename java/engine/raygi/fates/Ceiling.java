package raygi.fates;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import raygi.scenario.Timeline;

/**
 * The earliest time at which any router could deliver a message, if it had the network to itself and all the room that it
 * wanted. It is Dijkstra's search over passes. Where ONE's rules leave a doubt, the message gets the benefit of it.
 */
public final class Ceiling {
    private static final int NEVER = Integer.MAX_VALUE;
    private static final double SWEEP_SECONDS = 60;

    private final Contacts contacts;
    private final Timeline timeline;
    private final int slowest;
    private final Map<Journey, Double> known = new HashMap<>();

    public Ceiling(Contacts contacts) {
        this.contacts = contacts;
        timeline = contacts.timeline;
        slowest = IntStream.range(0, contacts.up.length).map(contacts.recording::speed).filter(speed -> speed > 0).min().orElse(1);
    }

    /** Infinite if it cannot arrive. `largest` is the size of the run's largest message. */
    double earliestArrival(Journey journey, int largest) {
        return known.computeIfAbsent(journey, key -> {
            int pass = journey.from() == journey.to() ? timeline.firstPassAt(journey.created()) : search(journey, largest);
            return pass == NEVER ? Double.POSITIVE_INFINITY : timeline.time[pass];
        });
    }

    private int search(Journey journey, int largest) {
        int[] reached = new int[contacts.linksOf.length];
        Arrays.fill(reached, NEVER);
        reached[journey.from()] = timeline.firstPassAt(journey.created());
        PriorityQueue<Long> queue = new PriorityQueue<>();
        queue.add((long) reached[journey.from()] << 32 | journey.from());
        int spent = timeline.firstPassAt(journey.spentAfter() + 1e-6);
        while (!queue.isEmpty()) {
            int pass = (int) (queue.peek() >> 32);
            int host = queue.poll().intValue();
            if (host == journey.to()) {
                return pass;
            }
            int dropped = pass == reached[host] ? passOfSweep(host, journey, largest) : -1;
            int[] links = contacts.linksOf[host];
            for (int place = contacts.firstUpIn(host, pass); place < links.length; place++) {
                int link = links[place];
                int start = Math.max(pass, contacts.up[link]);
                if (start > dropped || start >= reached[journey.to()]) {
                    break;
                }
                int peer = contacts.recording.caller(link) + contacts.recording.callee(link) - host;
                // Only its destination takes a spent message.
                if (start < reached[peer] && start <= contacts.down[link] && (start < spent || peer == journey.to())) {
                    int arrival = timeline.arrivalPass(start, journey.size(), contacts.recording.speed(link));
                    // A sender looks whether a send is complete before it looks whether the link is still up.
                    if (arrival <= contacts.down[link] + 1 && arrival < Math.min(reached[peer], timeline.passes())) {
                        reached[peer] = arrival;
                        queue.add((long) arrival << 32 | peer);
                    }
                }
            }
        }
        return NEVER;
    }

    /**
     * By this pass the host has dropped the spent message. The last copy may arrive one send after it is spent, and a sweep
     * falls due within a minute. A sweep then waits while the host sends, and with two links it could send without a gap.
     */
    private int passOfSweep(int host, Journey journey, int largest) {
        double longestSend = (double) largest / slowest + timeline.step;
        double due = journey.spentAfter() + (double) journey.size() / slowest + 2 * timeline.step + SWEEP_SECONDS;
        int[] links = contacts.linksOf[host];
        double linkedUntil = Double.NEGATIVE_INFINITY;
        for (int place = contacts.firstUpIn(host, timeline.firstPassAt(due) - 1); place < links.length; place++) {
            double start = timeline.time[contacts.up[links[place]]];
            double end = timeline.timeOf(contacts.down[links[place]] + 1);
            if (start > due + longestSend) {
                break;
            } else if (start <= linkedUntil) {
                due = Math.max(due, Math.min(end, linkedUntil));
            }
            linkedUntil = Math.max(linkedUntil, end);
        }
        return timeline.firstPassAt(due + longestSend);
    }
}
