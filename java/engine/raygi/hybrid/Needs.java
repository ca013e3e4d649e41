package raygi.hybrid;

import java.util.regex.Pattern;

/** The mode that a run is in, and what its code turns out to need beyond that. The run is then made again. */
public final class Needs {
    /** Each is more demanding than the last. */
    public enum Need { NOTHING, EVERY_TURN, MOVEMENT, ALL_OF_ONE }

    private static final Pattern BUILDS = Pattern.compile("(core|ui|interfaces|movement|java|jdk|raygi)\\.");

    static Need need = Need.NOTHING;
    static String reason = "";
    static boolean skipping;
    static boolean moving;
    /** Whether the world has been built, and it is not the scheduler that moves a host or sets the clock. */
    static boolean armed;
    /** Whether the scheduler has taken over. */
    static boolean playing;

    private Needs() {}

    static void needs(Need what, String why) {
        if (what.compareTo(need) > 0) {
            need = what;
            reason = why;
        }
    }

    /** While the world is built, ONE's own classes may use whatever they like. */
    private static boolean counts() {
        return armed || isCalledByOwnCode();
    }

    private static boolean isCalledByOwnCode() {
        return StackWalker.getInstance().walk(frames -> frames.anyMatch(frame -> !BUILDS.matcher(frame.getClassName()).lookingAt()));
    }

    public static void everyTurn(String why) {
        if (skipping) {
            needs(Need.EVERY_TURN, why);
        }
    }

    /** A link's sender is written by every offer, and is out of date unless the link carries a message. */
    public static void readSender(Object carried) {
        if (carried == null && armed) {
            everyTurn("it reads the sender of an idle link");
        }
    }

    public static void writeSender(Object carried) {
        if (carried != null) {
            Watch.changeAnything();
        }
    }

    public static void movement(String why) {
        if (!moving && need == Need.NOTHING && counts()) {
            needs(Need.MOVEMENT, why);
        }
    }

    public static void readCoordinate() {
        if (armed && !moving) {
            needs(Need.MOVEMENT, "it reads coordinates");
        }
    }

    public static void steers(String why) {
        if (armed) {
            needs(Need.ALL_OF_ONE, why);
        }
    }

    /** Older versions set the clock back for the warm-up after they have made the reports. */
    public static void setsClock(String why) {
        if (armed && (playing || isCalledByOwnCode())) {
            needs(Need.ALL_OF_ONE, why);
        }
    }

    public static void steers(boolean differs, String why) {
        if (differs && counts()) {
            needs(Need.ALL_OF_ONE, why);
        }
    }

    public static void allOfOne(String why) {
        needs(Need.ALL_OF_ONE, why);
    }

    /** ONE is about to load a class by name. Hosts that are never moved need no map, and reports come last. */
    public static String loading(String name) {
        armed |= name.startsWith("report.");
        return !moving && name.startsWith("movement.") ? "movement.RandomWaypoint" : name;
    }
}
