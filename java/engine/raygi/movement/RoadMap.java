package raygi.movement;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import raygi.scenario.Settings;

/** The graph of all map layers, with its nodes numbered as ONE numbers them. */
final class RoadMap {
    /** Positions in the world: mirrored in y and shifted to the origin. */
    final Point[] position;
    final int[][] neighbours;
    private final int[] layers;
    private final Map<String, Integer> numbers = new HashMap<>();

    private static final class Junction {
        Point drawnAt;
        int layers;
        final Set<String> neighbours = new LinkedHashSet<>();
    }

    RoadMap(Settings settings) throws IOException {
        // Random node picks index the iteration order of this very kind of table, under these keys.
        Hashtable<String, Junction> junctions = new Hashtable<>();
        for (int layer = 1; layer <= settings.integer("nrofMapFiles"); layer++) {
            for (List<Point> line : Point.readShapes(settings.text("mapFile" + layer))) {
                add(line, layer, junctions);
            }
        }
        junctions.keySet().forEach(key -> numbers.put(key, numbers.size()));
        List<Junction> all = new ArrayList<>(junctions.values());
        double left = all.stream().mapToDouble(j -> j.drawnAt.x()).min().orElseThrow();
        double top = all.stream().mapToDouble(j -> j.drawnAt.y()).max().orElseThrow();
        position = all.stream().map(j -> new Point(j.drawnAt.x() - left, top - j.drawnAt.y())).toArray(Point[]::new);
        layers = all.stream().mapToInt(j -> j.layers).toArray();
        neighbours = all.stream().map(j -> j.neighbours.stream().mapToInt(numbers::get).toArray()).toArray(int[][]::new);
    }

    private static void add(List<Point> line, int layer, Map<String, Junction> junctions) {
        String previous = null;
        for (Point point : line) {
            String key = keyOf(point);
            Junction junction = junctions.get(key);
            if (junction == null) {
                junction = new Junction();
                junction.drawnAt = point;
                junctions.put(key, junction);
            }
            junction.layers |= 1 << layer;
            if (previous != null && !previous.equals(key)) {
                junction.neighbours.add(previous);
                junctions.get(previous).neighbours.add(key);
            }
            previous = key;
        }
    }

    private static String keyOf(Point drawn) {
        return drawn.x() + "," + drawn.y();
    }

    /** The nodes that each shape in a route or point-of-interest file passes through. */
    List<int[]> nodesOf(String file) throws IOException {
        return Point.readShapes(file).stream()
                .map(shape -> shape.stream().mapToInt(point -> numbers.get(keyOf(point))).toArray()).toList();
    }

    /** Which nodes lie on one of the given layers; all of them if none is given. */
    boolean[] onLayers(double[] chosen) {
        int mask = chosen.length == 0 ? -1 : Arrays.stream(chosen).mapToInt(l -> 1 << (int) l).reduce(0, (a, b) -> a | b);
        boolean[] open = new boolean[layers.length];
        for (int node = 0; node < open.length; node++) {
            open[node] = (layers[node] & mask) != 0;
        }
        return open;
    }
}
