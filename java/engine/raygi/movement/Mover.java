package raygi.movement;

import raygi.knowledge.Fix;

/** Moves all hosts, tick by tick, after any warm-up. */
public interface Mover {
    /** Moves everyone by one tick that starts at the given clock time. */
    void move(double clock, double seconds);

    /** Writes every host's position, by address. */
    void locate(double[] x, double[] y);

    /** Its speed is 0 between trips. */
    Fix fixOf(int host);
}
