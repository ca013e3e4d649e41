package raygi.movement;

import java.util.Deque;

/** Where one host starts, and its trips one after another. A host that never moves has null for trips. */
record Itinerary(Point start, Trips trips) {
    interface Trips {
        Deque<Point> next();
    }
}
