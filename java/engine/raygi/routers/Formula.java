package raygi.routers;

import raygi.knowledge.Situation;

/**
 * The constants are data, so that formulas which differ only in them run the same machine code. After the constants,
 * `values` has those of the parts that are the same for all the copies on a link.
 */
record Formula(Shape shape, double[] values) {
    interface Shape {
        void workOutShared(Situation situation, double[] values);

        double of(Situation situation, double[] values);
    }

    /** Before {@link #of}, whenever anything but the copy has changed. */
    void workOutShared(Situation situation) {
        shape.workOutShared(situation, values);
    }

    double of(Situation situation) {
        return shape.of(situation, values);
    }
}
