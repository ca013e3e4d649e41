package raygi.one;

/** Interfaces that ONE's classes are given as they are loaded, so that raygi needs no compiling against any ONE. */
public final class Faces {
    private Faces() {}

    public interface World {
        void warmupMovementModel(double seconds);

        void update();
    }

    public interface Clock {
        void setTime(double time);
    }

    public interface Queue {
        double nextEventsTime();
    }

    public interface Ticked {
        void updated(java.util.List<?> hosts);
    }

    public interface Spot {
        double getX();

        double getY();
    }

    public interface Host {
        int getAddress();

        void move(double seconds);

        void update(boolean findLinks);

        /** Added to the class: its location. */
        Spot raygiSpot();
    }
}
