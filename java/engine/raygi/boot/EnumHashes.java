package raygi.boot;

import java.util.function.ToIntBiFunction;

/** Enum's hashCode is final, so only the JDK's own can ask for a hash that repeats. */
public final class EnumHashes {
    /** Is given the constant and its identity hash. */
    public static ToIntBiFunction<Enum<?>, Integer> chooser;

    private EnumHashes() {}

    public static int of(int identity, Enum<?> constant) {
        return chooser == null ? identity : chooser.applyAsInt(constant, identity);
    }
}
