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
import raygi.scenario.Turns;
import raygi.scenario.UpdateOrder;

/** A scenario and its recording, with all that can be worked out once for every replay. */
public final class Stage {
    public final Scenario scenario;
    public final Recording recording;
    final boolean ranksEveryHost;
    private final Supplier<UpdateOrder> orders;
    private final long bytesOfOrders;
    /** The ranks of both ends at each link change. Most ranks that a replay needs are these. */
    final char[] endRanks;
    /** The pass in which each link goes down. */
    final int[] linkEnds;
    final Message[] byCreation;
    final Message[] byExpiry;
    final Sweeps sweeps;
    /** The clock at each link change, which spares a replay most of its looks into the long timeline. */
    final double[] changeTimes;
    final Settings report;
    private Ceiling ceiling;

    public Stage(Scenario scenario, Recording recording) {
        this.scenario = scenario;
        this.recording = recording;
        Turns turns = scenario.turns();
        ContactRanks ranks = new ContactRanks(recording, turns);
        // The tables are smaller where most hosts have a link most of the time.
        ranksEveryHost = !turns.shuffled() || ranks.bytes() > Math.min(OrderTables.bytesFor(turns), OrderTables.MOST_BYTES);
        orders = ranksEveryHost ? OrderTables.ordersFor(turns) : ranks.filled(turns);
        bytesOfOrders = ranksEveryHost ? turns.passes() * (4L + turns.hosts() / 16) : ranks.bytes();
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
        sweeps = new Sweeps(timeline.time);
        changeTimes = Arrays.stream(recording.pass).mapToDouble(timeline::timeOf).toArray();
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

    public UpdateOrder order() {
        return orders.get();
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
        return 12L * scenario.timeline.passes() + bytesOfOrders + 48L * recording.pass.length + 48L * scenario.events.size()
                + 128L * byCreation.length;
    }
}
