package raygi.movement;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import raygi.knowledge.Fix;
import raygi.scenario.Group;
import raygi.scenario.Scenario;
import raygi.scenario.Settings;

/** Moves a scenario's hosts by our own models. They all draw from one generator, in address order. */
public final class Crowd implements Mover {
    private final Settings settings;
    private final Random random;
    private final Walker[] walkers;
    private final Map<Group, MapPlanner> planners = new IdentityHashMap<>();
    private RoadMap map;

    public Crowd(Scenario scenario) throws IOException {
        settings = scenario.settings;
        random = new Random(settings.integer("MovementModel.rngSeed", 0));
        double clock = -Math.max(0, settings.number("MovementModel.warmup", 0));
        walkers = new Walker[scenario.hosts.size()];
        for (int host = 0; host < walkers.length; host++) {
            Group group = scenario.hosts.get(host);
            walkers[host] = new Walker(itinerary(group), group.settings(), random, clock);
        }
        if (clock < 0) {
            double step = scenario.timeline.step;
            for (; clock < -step; clock += step) {
                move(clock, step);
            }
            move(clock, -clock);
        }
    }

    private Itinerary itinerary(Group group) throws IOException {
        String model = group.settings().text("movementModel");
        return switch (model) {
            case "StationaryMovement" -> {
                double[] spot = group.settings().numbers("nodeLocation");
                yield new Itinerary(new Point(spot[0], spot[1]), null);
            }
            case "RandomWaypoint" -> roamer();
            case "MapBasedMovement" -> planner(group).stroller();
            case "ShortestPathMapBasedMovement" -> planner(group).traveller();
            case "MapRouteMovement" -> planner(group).vehicle();
            default -> throw new IllegalArgumentException("no movement model " + model);
        };
    }

    private MapPlanner planner(Group group) throws IOException {
        if (map == null) {
            map = new RoadMap(settings.in("MapBasedMovement"));
        }
        return planners.computeIfAbsent(group, g -> new MapPlanner(map, g.settings(), random));
    }

    private Itinerary roamer() {
        double[] world = settings.numbers("MovementModel.worldSize");
        Point[] at = {anywhereIn(world)};
        return new Itinerary(at[0], () -> {
            Point from = at[0];
            at[0] = anywhereIn(world);
            return new ArrayDeque<>(List.of(from, at[0]));
        });
    }

    private Point anywhereIn(double[] world) {
        return new Point(random.nextDouble() * world[0], random.nextDouble() * world[1]);
    }

    @Override
    public void move(double clock, double seconds) {
        for (Walker walker : walkers) {
            walker.move(clock, seconds);
        }
    }

    @Override
    public Fix fixOf(int host) {
        return walkers[host].fix();
    }

    @Override
    public void locate(double[] x, double[] y) {
        for (int host = 0; host < walkers.length; host++) {
            x[host] = walkers[host].x;
            y[host] = walkers[host].y;
        }
    }
}
