package raygi.movement;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.PriorityQueue;

/** Shortest paths over the open nodes of a map. Of equally near nodes the lowest, then leftmost, goes first. */
final class PathFinder {
    private record Reached(double distance, Point at, int node) implements Comparable<Reached> {
        @Override
        public int compareTo(Reached other) {
            if (distance != other.distance) {
                return distance < other.distance ? -1 : 1;
            }
            return at.y() != other.at.y() ? Double.compare(at.y(), other.at.y()) : Double.compare(at.x(), other.at.x());
        }
    }

    private final RoadMap map;
    private final boolean[] open;
    private final double[] distance;
    private final int[] cameFrom;

    PathFinder(RoadMap map, boolean[] open) {
        this.map = map;
        this.open = open;
        distance = new double[open.length];
        cameFrom = new int[open.length];
    }

    /** The waypoints from one node to another, both included; none if there is no way. */
    Deque<Point> between(int from, int to) {
        Deque<Point> path = new ArrayDeque<>();
        if (search(from, to)) {
            for (int node = to; node != from; node = cameFrom[node]) {
                path.addFirst(map.position[node]);
            }
            path.addFirst(map.position[from]);
        }
        return path;
    }

    private boolean search(int from, int to) {
        Arrays.fill(distance, Double.POSITIVE_INFINITY);
        distance[from] = 0;
        PriorityQueue<Reached> frontier = new PriorityQueue<>();
        for (Reached here = new Reached(0, map.position[from], from); here != null; here = frontier.poll()) {
            if (here.node == to) {
                return true;
            }
            if (here.distance > distance[here.node]) {
                continue;
            }
            for (int next : map.neighbours[here.node]) {
                double via = here.distance + here.at.distanceTo(map.position[next]);
                if (open[next] && via < distance[next]) {
                    distance[next] = via;
                    cameFrom[next] = here.node;
                    frontier.add(new Reached(via, map.position[next], next));
                }
            }
        }
        return false;
    }
}
