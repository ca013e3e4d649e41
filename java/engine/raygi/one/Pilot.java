package raygi.one;

/** Decides what happens at the points where a running ONE calls out. By default, what ONE would do. */
public class Pilot {
    /** Ends a run early, without ONE writing its reports. */
    public static final class Done extends Error {
        private static final long serialVersionUID = 1;
    }

    public void start() {}

    public void warmUp(Faces.World world, double seconds) {
        world.warmupMovementModel(seconds);
    }

    public void tick(Faces.World world) {
        world.update();
    }

    public void turn(Faces.Host host, boolean findLinks) {
        host.update(findLinks);
    }
}
