package raygi.replay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import raygi.contacts.Recording;
import raygi.fates.Ceiling;
import raygi.fates.Contacts;
import raygi.scenario.Event;
import raygi.scenario.Scenario;
import raygi.scenario.Settings;
import raygi.scenario.Timeline;
import raygi.scenario.UpdateOrder;

/** A scenario and its recording, with all that can be worked out once for every replay. */
public final class Stage {
    private static final double SWEEP_SECONDS = 60;

    public final Scenario scenario;
    public final Recording recording;
    final Supplier<UpdateOrder> orders;
    /** The ranks of both ends at each link change. Most ranks that a replay needs are these. */
    final char[] endRanks;
    /** The pass in which each link goes down. */
    final int[] linkEnds;
    final Message[] byCreation;
    final Message[] byExpiry;
    final int firstSweep;
    /** For a sweep in each pass, the pass in which the next one falls due. */
    final int[] nextSweep;
    final Settings report;
    private Ceiling ceiling;

    public Stage(Scenario scenario, Recording recording) {
        this.scenario = scenario;
        this.recording = recording;
        orders = OrderTables.ordersFor(scenario.turns());
        endRanks = endRanks(recording, orders.get());
        linkEnds = linkEnds(recording);
        report = scenario.settings.in("MessageStatsReport", "Report");
        Timeline timeline = scenario.timeline;
        List<Message> messages = new ArrayList<>();
        for (int i = 0; i < scenario.events.size(); i++) {
            if (scenario.events.get(i) instanceof Event.NewMessage event) {
                messages.add(new Message(messages.size(), event, timeline.eventPass[i],
                        scenario.hosts.get(event.from()).ttlMinutes(), event.time() >= report.number("warmup", 0), timeline));
            }
        }
        byCreation = messages.toArray(Message[]::new);
        byExpiry = messages.stream().sorted(Comparator.comparingInt(m -> m.spentPass)).toArray(Message[]::new);
        firstSweep = sweepAfter(0, 0, timeline.time);
        nextSweep = new int[timeline.passes()];
        for (int pass = 0, next = 0; pass < nextSweep.length; pass++) {
            next = sweepAfter(timeline.time[pass], next, timeline.time);
            nextSweep[pass] = next;
        }
    }

    private static char[] endRanks(Recording recording, UpdateOrder order) {
        char[] ranks = new char[2 * recording.link.length];
        for (int change = 0; change < recording.link.length; change++) {
            int link = Math.max(recording.link[change], ~recording.link[change]);
            ranks[2 * change] = (char) order.rank(recording.caller(link), recording.pass[change]);
            ranks[2 * change + 1] = (char) order.rank(recording.callee(link), recording.pass[change]);
        }
        return ranks;
    }

    private static int[] linkEnds(Recording recording) {
        int[] ends = new int[recording.links()];
        Arrays.fill(ends, Integer.MAX_VALUE);
        for (int change = 0; change < recording.link.length; change++) {
            if (recording.link[change] < 0) {
                ends[~recording.link[change]] = recording.pass[change];
            }
        }
        return ends;
    }

    private static int sweepAfter(double lastSweep, int searchFrom, double[] time) {
        int pass = searchFrom;
        while (pass < time.length && time[pass] - lastSweep < SWEEP_SECONDS) {
            pass++;
        }
        return pass;
    }

    /** It is made when a run is first explained. */
    public Ceiling ceiling() {
        if (ceiling == null) {
            ceiling = new Ceiling(new Contacts(recording, scenario.timeline, scenario.hosts.size()));
        }
        return ceiling;
    }

    public int messageCount() {
        return byCreation.length;
    }

    /** Roughly what it takes in memory. */
    public long bytes() {
        return scenario.timeline.passes() * (16L + scenario.hosts.size() / 16) + 40L * recording.pass.length
                + 128L * scenario.events.size();
    }
}
