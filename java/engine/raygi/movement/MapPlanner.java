package raygi.movement;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import raygi.scenario.Settings;

/** Plans trips on the map for the hosts of one group. The order of the random draws is part of the result. */
final class MapPlanner {
    private static final int SHORTEST_STROLL = 10;
    private static final int LONGEST_STROLL = 100;
    private static final int PING_PONG = 2;

    private record Attraction(double probability, int[] nodes) {}

    private final RoadMap map;
    private final Settings group;
    private final Random random;
    private final boolean[] open;
    private final PathFinder finder;
    private final List<Attraction> attractions = new ArrayList<>();
    private List<int[]> routes;
    private int routesAssigned;

    MapPlanner(RoadMap map, Settings group, Random random) {
        this.map = map;
        this.group = group;
        this.random = random;
        open = map.onLayers(group.numbers("okMaps"));
        finder = new PathFinder(map, open);
    }

    /** MapBasedMovement: random turns, going back only from a dead end. */
    Itinerary stroller() {
        int[] at = new int[1];
        return new Itinerary(placeAnywhere(at), () -> {
            Deque<Point> trip = new ArrayDeque<>(List.of(map.position[at[0]]));
            int behind = at[0];
            for (int left = SHORTEST_STROLL + random.nextInt(LONGEST_STROLL - SHORTEST_STROLL); left > 0; left--) {
                int back = behind;
                int[] turns = Arrays.stream(map.neighbours[at[0]]).filter(n -> n != back && open[n]).toArray();
                behind = at[0];
                at[0] = turns.length == 0 ? back : pick(turns);
                trip.add(map.position[at[0]]);
            }
            return trip;
        });
    }

    /** ShortestPathMapBasedMovement: straight to a point of interest or to any open node. */
    Itinerary traveller() throws IOException {
        double[] interests = group.numbers("pois");
        for (int i = 2 * attractions.size(); i < interests.length; i += 2) {
            List<int[]> points = map.nodesOf(group.in("PointsOfInterest").text("poiFile" + (int) interests[i]));
            attractions.add(new Attraction(interests[i + 1], points.stream().mapToInt(p -> p[0]).toArray()));
        }
        int[] at = new int[1];
        return new Itinerary(placeAnywhere(at), visiting(at, this::destination));
    }

    /** MapRouteMovement: from stop to stop. Hosts take the routes of the file in turn. */
    Itinerary vehicle() throws IOException {
        if (routes == null) {
            routes = map.nodesOf(group.text("routeFile"));
        }
        int[] stops = routes.get(routesAssigned++ % routes.size());
        int first = group.integer("routeFirstStop", -1);
        int[] visit = {first < 0 ? random.nextInt(stops.length - 1) : first};
        // Out and back, the far end is called at twice in a row and the near end once.
        int lap = group.integer("routeType") == PING_PONG ? 2 * stops.length - 1 : stops.length;
        IntSupplier nextStop = () -> {
            int place = visit[0]++ % lap;
            return stops[place < stops.length ? place : lap - place];
        };
        int[] at = {nextStop.getAsInt()};
        return new Itinerary(map.position[at[0]], visiting(at, nextStop));
    }

    private Itinerary.Trips visiting(int[] at, IntSupplier destinations) {
        return () -> {
            int from = at[0];
            at[0] = destinations.getAsInt();
            return finder.between(from, at[0]);
        };
    }

    private Point placeAnywhere(int[] at) {
        double along = random.nextDouble();
        at[0] = anyOpenNode();
        Point from = map.position[at[0]];
        Point to = map.position[pick(map.neighbours[at[0]])];
        return new Point(from.x() + along * (to.x() - from.x()), from.y() + along * (to.y() - from.y()));
    }

    private int destination() {
        double draw = random.nextDouble();
        double covered = 0;
        for (Attraction attraction : attractions) {
            covered += attraction.probability;
            if (draw < covered) {
                return pick(attraction.nodes);
            }
        }
        return anyOpenNode();
    }

    private int anyOpenNode() {
        while (true) {
            int node = random.nextInt(open.length);
            if (open[node]) {
                return node;
            }
        }
    }

    private int pick(int[] nodes) {
        return nodes[random.nextInt(nodes.length)];
    }
}
