package raygi.movement;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import raygi.scenario.Store;

record Point(double x, double y) {
    /** Reads WKT as Python normalises it: one LINESTRING or POINT on each line. */
    static List<List<Point>> readShapes(String file) throws IOException {
        List<List<Point>> shapes = new ArrayList<>();
        for (String line : Files.readAllLines(Store.path(file))) {
            List<Point> shape = new ArrayList<>();
            for (String pair : line.substring(line.indexOf('(') + 1, line.indexOf(')')).split(", ")) {
                String[] xy = pair.split(" ");
                shape.add(new Point(Double.parseDouble(xy[0]), Double.parseDouble(xy[1])));
            }
            shapes.add(shape);
        }
        return shapes;
    }

    double distanceTo(Point other) {
        double dx = x - other.x;
        double dy = y - other.y;
        return Math.sqrt(dx * dx + dy * dy);
    }
}
