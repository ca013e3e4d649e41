package raygi.one;

import java.lang.reflect.Modifier;
import java.util.Arrays;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/**
 * Replaces identity hashes, by which PRoPHET and MaxProp break ties, with ones that repeat: each
 * class counts its objects as they are first hashed. They come in the order that -XX:hashCode=3 gives.
 */
public final class Hashes {
    private static final int[] COUNTS = new int[1 << 16];

    private Hashes() {}

    static void forget() {
        Arrays.fill(COUNTS, 0);
    }

    public static int of(int given, int classNumber) {
        if (given != 0) {
            return given;
        }
        // Were this turn skipped, every later hash would be another.
        raygi.hybrid.Watch.change();
        return ++COUNTS[classNumber];
    }

    /** A new method would change the version of a serializable class, and ONE keeps binary traces that way. */
    static void rewrite(ClassFile file, OneLoader loader) {
        if (file.parent.equals("java/lang/Object") && !Modifier.isInterface(file.access)
                && file.member("hashCode", "()I") == null && !file.interfaces.contains("java/io/Serializable")) {
            Ref hash = file.addField("raygi$hash", "I");
            file.addMethod("hashCode", "()I", file.snippet().op(Op.ALOAD_0).op(Op.ALOAD_0).use(Op.GETFIELD, hash)
                    .integer(loader.numberOf(file.name)).call(Hashes.class, "of", "(II)I")
                    .op(Op.DUP_X1).use(Op.PUTFIELD, hash).op(Op.IRETURN));
        }
    }
}
