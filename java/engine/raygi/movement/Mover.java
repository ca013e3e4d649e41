package raygi.movement;

/** Moves all hosts, tick by tick, after any warm-up. */
public interface Mover {
    /** Moves everyone by one tick that starts at the given clock time. */
    void move(double clock, double seconds);

    /** Writes every host's position, by address. */
    void locate(double[] x, double[] y);
}
