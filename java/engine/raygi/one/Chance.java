package raygi.one;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** Seeds the random numbers that a class would leave to chance, from the run's seed and the class's name. */
public final class Chance {
    private static final String CLASS_NAME = "(Ljava/lang/String;)";
    private static final Pattern UNSEEDED = Pattern.compile("java/lang/(Strict)?Math\\.random.*|java/security/SecureRandom\\.(<init>|getI).*"
            + "|java/util/(Collections\\.shuffle\\(Ljava/util/List;\\)V|(Splittable)?Random\\.<init>\\(\\)V|UUID\\.randomUUID.*"
            + "|concurrent/ThreadLocalRandom\\.current.*)");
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
    static String drawnBy() {
        return MADE.stream().filter(made -> made.generator.nextLong() != new Random(made.seed).nextLong())
                .map(Made::by).findFirst().orElse(drawnBy);
    }

    private static Random stream(String name) {
        raygi.hybrid.Watch.changeAnything();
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

    /** It is no longer left to chance. */
    public static void seeded(Object generator) {
        MADE.removeIf(made -> made.generator == generator);
    }

    /** For a source that cannot be seeded. */
    public static void draws(String name) {
        drawnBy = name;
    }

    static boolean isUnseeded(Ref called) {
        return UNSEEDED.matcher(called.owner() + "." + called.name() + called.type()).matches();
    }

    static void rewrite(ClassFile file, ClassFile.Member method, Instruction call) {
        Ref called = call.ref();
        if (called.equals(new Ref("java/util/Random", "setSeed", "(J)V"))) {
            int spare = method.code().spareLocal;
            call.before.store("J", spare).op(Op.DUP).call(Chance.class, "seeded", "(Ljava/lang/Object;)V").load("J", spare);
        }
        if (!isUnseeded(called)) {
            return;
        }
        // A renamed copy of a class draws what the original does.
        String name = file.name.replaceAll("_raygi[0-9a-f]+", "").replace('/', '.');
        if (called.name().equals("random")) {
            call.replace().text(name).call(Chance.class, "random", CLASS_NAME + "D");
        } else if (called.name().equals("shuffle")) {
            call.replace().text(name).call(Chance.class, "generator", CLASS_NAME + "Ljava/util/Random;")
                    .use(Op.INVOKESTATIC, new Ref(called.owner(), "shuffle", "(Ljava/util/List;Ljava/util/Random;)V"));
        } else if (called.owner().equals("java/util/Random") && method.code().leavesMade(call)) {
            call.replace().text(name).call(Chance.class, "seed", CLASS_NAME + "J")
                    .use(Op.INVOKESPECIAL, new Ref(called.owner(), "<init>", "(J)V"))
                    .op(Op.DUP).text(name).call(Chance.class, "made", "(Ljava/util/Random;Ljava/lang/String;)V");
        } else {
            call.before.text(name).call(Chance.class, "draws", CLASS_NAME + "V");
        }
    }
}
