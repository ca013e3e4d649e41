package raygi.one;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** Seeds the random numbers that a class would leave to chance, from the run's seed and the class's name. */
public final class Chance {
    private static final String CLASS_NAME = "(Ljava/lang/String;)";
    private static final int MOST_WATCHED = 1000;

    private record Made(Random generator, long seed, String by) {}

    private static final Map<String, Random> STREAMS = new HashMap<>();
    private static final List<Made> MADE = new ArrayList<>();
    private static int runSeed;
    private static long lastSeed;
    private static String drawnBy;

    private Chance() {}

    static void start(int seed) {
        runSeed = seed;
        STREAMS.clear();
        MADE.clear();
        drawnBy = "";
    }

    /** After a run: a class that has drawn such numbers, if one has. */
    public static String drawnBy() {
        return MADE.stream().filter(made -> made.generator.nextLong() != new Random(made.seed).nextLong())
                .map(Made::by).findFirst().orElse(drawnBy);
    }

    private static Random stream(String name) {
        raygi.hybrid.Watch.change();
        return STREAMS.computeIfAbsent(name, key -> new Random(new Random((long) runSeed << 32 ^ key.hashCode()).nextLong()));
    }

    public static double random(String name) {
        drawnBy = name;
        return stream(name).nextDouble();
    }

    public static Random generator(String name) {
        drawnBy = name;
        return stream(name);
    }

    public static long seed(String name) {
        lastSeed = stream(name).nextLong();
        return lastSeed;
    }

    public static void made(Random generator, String name) {
        if (MADE.size() < MOST_WATCHED) {
            MADE.add(new Made(generator, lastSeed, name));
        }
    }

    static void rewrite(ClassFile file, Instruction call) {
        Ref called = call.ref();
        // A renamed copy of a class draws what the original does.
        String name = file.name.replaceAll("_raygi[0-9a-f]+", "").replace('/', '.');
        if (called.is("java/lang/Math", "random")) {
            call.replace().text(name).call(Chance.class, "random", CLASS_NAME + "D");
        } else if (called.equals(new Ref("java/util/Collections", "shuffle", "(Ljava/util/List;)V"))) {
            call.replace().text(name).call(Chance.class, "generator", CLASS_NAME + "Ljava/util/Random;")
                    .use(Op.INVOKESTATIC, new Ref(called.owner(), "shuffle", "(Ljava/util/List;Ljava/util/Random;)V"));
        } else if (called.equals(new Ref("java/util/Random", "<init>", "()V")) && !file.parent.equals(called.owner())) {
            call.replace().text(name).call(Chance.class, "seed", CLASS_NAME + "J")
                    .use(Op.INVOKESPECIAL, new Ref(called.owner(), "<init>", "(J)V"))
                    .op(Op.DUP).text(name).call(Chance.class, "made", "(Ljava/util/Random;Ljava/lang/String;)V");
        }
    }
}
