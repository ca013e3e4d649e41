package raygi.one;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import raygi.boot.EnumHashes;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/**
 * Replaces identity hashes, by which PRoPHET and MaxProp break ties, with ones that repeat: each
 * class counts its objects as they are first hashed. They come in the order that -XX:hashCode=3 gives.
 * A trial run counts down instead, to show whether any file depends on that order.
 */
public final class Hashes {
    private static final String FIELD = "raygi$hash";
    private static final int[] COUNTS = new int[1 << 16];
    private static final int HIGHEST = 1 << 16;
    /** ONE's own tables, which are never gone through. */
    private static final String ONLY_LOOK_UP = "movement\\.map\\.DijkstraPathFinder.*|interfaces\\.ConnectivityGrid.*";

    private static final Map<Object, Integer> OTHERS = new IdentityHashMap<>();
    private static boolean countsDown;
    private static String usedAt;

    static {
        EnumHashes.chooser = (constant, identity) -> constant.getClass().getClassLoader() instanceof OneLoader ? identity(constant) : identity;
    }

    private Hashes() {}

    static void start(boolean isTrial) {
        Arrays.fill(COUNTS, 0);
        OTHERS.clear();
        countsDown = isTrial;
        usedAt = "";
    }

    /** After a run: the first line that asked for such a hash, if any did. */
    static String usedAt() {
        return usedAt;
    }

    public static int of(int given, int classNumber) {
        return given != 0 ? given : next(++COUNTS[classNumber]);
    }

    public static int identity(Object object) {
        return object == null ? 0 : OTHERS.computeIfAbsent(object, key -> next(OTHERS.size() + 1));
    }

    private static int next(int count) {
        // Were this turn skipped, every later hash would be another.
        raygi.hybrid.Watch.change();
        // A map's nodes are hashed first, and seldom matter.
        if (usedAt.isEmpty() || usedAt.startsWith("movement.")) {
            usedAt = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).walk(frames -> frames
                    .filter(frame -> frame.getDeclaringClass().getClassLoader() instanceof OneLoader && !frame.getMethodName().equals("hashCode"))
                    .findFirst().filter(frame -> !frame.getClassName().matches(ONLY_LOOK_UP))
                    .map(frame -> frame.getClassName() + "." + frame.getMethodName()).orElse(usedAt));
        }
        return !countsDown ? count : count < HIGHEST ? HIGHEST - count : -count;
    }

    /** A clone is another object. */
    public static void cloned(Object copy) {
        Reflect.set(copy, FIELD, 0);
    }

    static void rewrite(Instruction call) {
        Ref called = call.ref();
        if (called.is("java/lang/System", "identityHashCode") || (call.op == Op.INVOKESPECIAL && called.is("java/lang/Object", "hashCode"))) {
            call.replace().call(Hashes.class, "identity", "(Ljava/lang/Object;)I");
        } else if (call.op == Op.INVOKESPECIAL && called.is("java/lang/Object", "clone")) {
            call.after.op(Op.DUP).call(Hashes.class, "cloned", "(Ljava/lang/Object;)V");
        }
    }

    static void addTo(ClassFile file, OneLoader loader) {
        if (Library.takesFields(file) && file.member("hashCode", "()I") == null) {
            Ref hash = file.addField(FIELD, "I");
            file.addMethod("hashCode", "()I", file.snippet().op(Op.ALOAD_0).op(Op.ALOAD_0).use(Op.GETFIELD, hash)
                    .integer(loader.numberOf(file.name)).call(Hashes.class, "of", "(II)I")
                    .op(Op.DUP_X1).use(Op.PUTFIELD, hash).op(Op.IRETURN));
        }
    }
}
