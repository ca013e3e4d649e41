package raygi.hybrid;

import java.util.Arrays;
import raygi.contacts.Trail;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Reflect;

/** Has ONE move the hosts, and checks that they keep to the trail along which the contacts were recorded. */
final class Movement {
    private final Built built;
    private final Course course;
    private final boolean makesLinks;
    private final Trail trail = new Trail();
    /** Where the last move left the hosts, and where they are now. */
    private final double[][] left;
    private final double[][] now;

    Movement(Built built, Course course) {
        this.built = built;
        this.course = course;
        makesLinks = Needs.moving && (Boolean) Reflect.call(built.scenario, "simulateConnections");
        left = new double[2][built.hosts.length];
        now = new double[2][built.hosts.length];
        if (makesLinks) {
            built.locate(left[0], left[1]);
        }
    }

    void move() {
        checkUnmoved();
        for (Faces.Host host : built.hosts) {
            host.move(course.timeline().step);
        }
        if (makesLinks) {
            built.locate(left[0], left[1]);
            trail.add(left[0], left[1]);
        }
    }

    private void checkUnmoved() {
        if (makesLinks) {
            built.locate(now[0], now[1]);
            if (!Arrays.deepEquals(left, now)) {
                Needs.allOfOne("it moves its host");
            }
        }
    }

    void finish() {
        checkUnmoved();
        if (makesLinks && trail.value() != course.recording().trail) {
            Needs.allOfOne("the movement depends on the routing");
        }
        if (!Needs.moving && !((java.util.List<?>) Reflect.field(built.scenario, "movementListeners")).isEmpty()) {
            Needs.needs(Needs.Need.MOVEMENT, "a listener follows the movement");
        }
    }
}
