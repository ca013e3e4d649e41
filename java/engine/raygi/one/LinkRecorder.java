package raygi.one;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import raygi.contacts.RecordingWriter;
import raygi.movement.Mover;

/** Writes down the links that ONE itself makes. Counting all hosts' turns tells it the pass and the rank. */
public final class LinkRecorder extends Pilot {
    private final OneLoader loader;
    private final RecordingWriter out;
    private final Map<Object, Integer> numbers = new IdentityHashMap<>();
    private Built built;
    private Mover mover;
    private double[] x;
    private double[] y;
    private long turns;
    /** The time of this tick's latest pass. Every pass that another follows in its tick is an event's. */
    private double passTime;

    public LinkRecorder(OneLoader loader, RecordingWriter out) {
        this.loader = loader;
        this.out = out;
    }

    @Override
    public void tick(Faces.World world) {
        if (built == null) {
            built = new Built(loader);
            built.listen(this::note);
            mover = (Boolean) Reflect.call(built.scenario, "simulateConnections") ? built : null;
            x = new double[built.hosts.length];
            y = new double[built.hosts.length];
        }
        passTime = Double.NaN;
        world.update();
        if (mover != null) {
            mover.locate(x, y);
            out.trail.add(x, y);
        }
    }

    /** Whether ONE has given any turn where this could see it. */
    public boolean hasRecorded() {
        return turns > 0;
    }

    @Override
    public void turn(Faces.Host host, boolean findLinks) {
        if (turns % built.hosts.length == 0) {
            if (!Double.isNaN(passTime)) {
                out.event(passTime);
            }
            passTime = built.now();
        }
        host.update(findLinks);
        turns++;
    }

    private void note(Faces.Host actor, Faces.Host other, boolean up) {
        int pass = (int) (turns / built.hosts.length);
        int rank = (int) (turns % built.hosts.length);
        List<Object> radios = Reflect.list(Object.class, actor, "getInterfaces");
        for (Object radio : radios) {
            for (Object link : Reflect.list(Object.class, radio, "getConnections")) {
                if (up && !numbers.containsKey(link)) {
                    Object far = Reflect.call(link, "getOtherInterface", radio);
                    numbers.put(link, out.up(pass, rank, actor.getAddress(), radios.indexOf(radio), other.getAddress(),
                            Reflect.list(Object.class, other, "getInterfaces").indexOf(far),
                            ((Number) Reflect.call(link, "getSpeed")).intValue(), mover));
                } else if (!up && numbers.containsKey(link) && !(Boolean) Reflect.call(link, "isUp")) {
                    out.down(pass, rank, numbers.remove(link));
                }
            }
        }
    }
}
