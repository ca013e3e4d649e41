package raygi.routers;

import raygi.knowledge.Situation;

/** The constants are data, so that formulas which differ only in them run the same machine code. */
record Formula(Shape shape, double[] constants) {
    interface Shape {
        double of(Situation situation, double[] constants);
    }

    double of(Situation situation) {
        return shape.of(situation, constants);
    }
}
