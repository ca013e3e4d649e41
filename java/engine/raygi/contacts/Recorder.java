package raygi.contacts;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import raygi.movement.Mover;
import raygi.scenario.Event;
import raygi.scenario.Group;
import raygi.scenario.Scenario;
import raygi.scenario.Timeline;
import raygi.scenario.UpdateOrder;

/** Turns movement and contact traces into link changes, each at its exact place inside a pass. */
public final class Recorder {
    /** In its turn a host goes through its radios; on each it drops links by age, then makes links in scan order. */
    private record Change(int rank, int slot, boolean up, long placeInScan, Channel channel, int actor, int other) {}

    private record LinkKey(Channel channel, int pair) {}

    private static final Comparator<Change> AS_THEY_HAPPEN = Comparator.comparingInt(Change::rank)
            .thenComparingInt(Change::slot).thenComparing(Change::up).thenComparingLong(Change::placeInScan);

    private final Scenario scenario;
    private final RecordingWriter out;
    private final UpdateOrder order;
    private final Map<String, Channel> channels = new LinkedHashMap<>();
    private final Map<LinkKey, Integer> linkNumbers = new HashMap<>();
    private final List<Change> changes = new ArrayList<>();
    private final double[] x;
    private final double[] y;
    private Mover mover;
    private int pass;

    public Recorder(Scenario scenario, RecordingWriter out) {
        this.scenario = scenario;
        this.out = out;
        order = UpdateOrder.once(scenario.turns());
        for (Group group : scenario.hosts) {
            group.radios().forEach(radio -> channels.computeIfAbsent(radio.name(), name -> new Channel(radio, scenario)));
        }
        x = new double[scenario.hosts.size()];
        y = new double[scenario.hosts.size()];
    }

    /** Records the whole timeline. The mover is null if positions do not make links. */
    public void record(Mover mover) {
        this.mover = mover;
        Timeline timeline = scenario.timeline;
        Channel[] scanned = channels.values().stream().filter(c -> c.radio.range() > 0).toArray(Channel[]::new);
        int scannedPasses = mover == null ? 0
                : scenario.settings.flag("Optimization.simulateConnectionsOnce", false) ? 1 : timeline.passes();
        int event = 0;
        if (mover != null) {
            mover.locate(x, y);
        }
        for (pass = 0; pass < timeline.passes(); pass++) {
            if (event < timeline.eventPass.length && timeline.eventPass[event] == pass) {
                out.event(timeline.time[pass]);
                if (scenario.events.get(event++) instanceof Event.ForcedLink link) {
                    force(link);
                }
            } else if (mover != null) {
                mover.move(pass == 0 ? 0 : timeline.time[pass - 1], timeline.step);
                mover.locate(x, y);
                out.trail.add(x, y);
            }
            if (pass < scannedPasses) {
                scan(scanned);
            }
        }
    }

    private void force(Event.ForcedLink link) {
        String radio = link.radio() != null ? link.radio() : scenario.hosts.get(link.from()).radios().get(0).name();
        Channel channel = channels.get(radio);
        if (link.from() != link.to() && channel.force(link.from(), link.to(), link.up())) {
            write(new Change(0, slot(link.from(), channel), link.up(), 0, channel, link.from(), link.to()));
        }
    }

    private void scan(Channel[] scanned) {
        for (Channel channel : scanned) {
            channel.cells.follow(x, y, pass, order);
            channel.scan(x, y, this::place);
        }
        if (!changes.isEmpty()) {
            changes.sort(AS_THEY_HAPPEN);
            changes.forEach(this::write);
            changes.clear();
        }
    }

    /** The host whose turn comes first makes the change, unless the other is still filed under a far cell. */
    private void place(Channel channel, int a, int b, boolean up) {
        int actor = order.rank(a, pass) < order.rank(b, pass) ? a : b;
        int other = a + b - actor;
        long placeInScan = up ? channel.cells.placeInScan(actor, other, false, pass)
                : linkNumbers.get(new LinkKey(channel, channel.pairNumber(a, b)));
        if (placeInScan < 0) {
            actor = other;
            other = a + b - actor;
            placeInScan = channel.cells.placeInScan(actor, other, true, pass);
        }
        changes.add(new Change(order.rank(actor, pass), slot(actor, channel), up, placeInScan, channel, actor, other));
    }

    private void write(Change change) {
        LinkKey key = new LinkKey(change.channel, change.channel.pairNumber(change.actor, change.other));
        if (change.up) {
            linkNumbers.put(key, out.up(pass, change.rank, change.actor, change.slot, change.other,
                    slot(change.other, change.channel), change.channel.radio.speed(), mover));
        } else {
            out.down(pass, change.rank, linkNumbers.remove(key));
        }
    }

    private int slot(int host, Channel channel) {
        return scenario.hosts.get(host).slotOf(channel.radio.name());
    }
}
