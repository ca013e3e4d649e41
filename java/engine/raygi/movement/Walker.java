package raygi.movement;

import java.util.Deque;
import java.util.Random;
import raygi.knowledge.Fix;
import raygi.scenario.Settings;

/** Carries one host along its itinerary. Rounding accumulates tick by tick, so no tick can be skipped. */
final class Walker {
    double x;
    double y;
    private final Itinerary.Trips trips;
    private final Random random;
    private final double[] speeds;
    private final double[] pauses;
    private Deque<Point> trip;
    private double targetX;
    private double targetY;
    private double speed;
    private double restUntil;

    Walker(Itinerary itinerary, Settings group, Random random, double clock) {
        x = itinerary.start().x();
        y = itinerary.start().y();
        trips = itinerary.trips();
        this.random = random;
        speeds = group.numbers("speed", 1, 1);
        pauses = group.numbers("waitTime", 0, 0);
        restUntil = trips == null ? Double.POSITIVE_INFINITY : clock + draw(pauses);
    }

    void move(double clock, double seconds) {
        if (clock < restUntil || (trip == null && !aimAtNextWaypoint(clock))) {
            return;
        }
        double reach = seconds * speed;
        while (true) {
            double dx = targetX - x;
            double dy = targetY - y;
            double gap = Math.sqrt(dx * dx + dy * dy);
            if (reach < gap) {
                double share = reach / gap;
                x += share * dx;
                y += share * dy;
                return;
            }
            x = targetX;
            y = targetY;
            reach -= gap;
            if (!aimAtNextWaypoint(clock)) {
                return;
            }
        }
    }

    Fix fix() {
        return Fix.of(x, y, trip == null ? 0 : speed);
    }

    private boolean aimAtNextWaypoint(double clock) {
        if (trip == null) {
            speed = draw(speeds);
            trip = trips.next();
        }
        Point waypoint = trip.poll();
        if (waypoint == null) {
            trip = null;
            restUntil = clock + draw(pauses);
            return false;
        }
        targetX = waypoint.x();
        targetY = waypoint.y();
        return true;
    }

    private double draw(double[] range) {
        return (range[1] - range[0]) * random.nextDouble() + range[0];
    }
}
