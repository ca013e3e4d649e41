package raygi.one;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Fingerprint;

/** Tells the methods of released versions of ONE from the user's own. */
public final class Known {
    private static final Set<String> METHODS = new HashSet<>();

    static {
        for (String line : KnownMethods.LINES) {
            METHODS.addAll(Arrays.asList(line.split(" ")));
        }
    }

    private Known() {}

    /** The method must be as it was built. */
    static boolean is(ClassFile file, ClassFile.Member method) {
        return METHODS.contains(Fingerprint.of(file, method));
    }

    /** Whether raygi wrote or edited the class itself. */
    static boolean isGenerated(String name) {
        return name.matches("(routing/Evolved[0-9a-f]{32}|report/RaygiCounts|.*_raygi[0-9a-f]{16})(\\$.*)?");
    }
}
