package raygi.one;

import java.util.Map;
import java.util.regex.Pattern;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;

/** Ends a run whose code does what only a JVM of its own does as ONE would. */
public final class Beyond extends Error {
    private static final long serialVersionUID = 1;
    private static final Map<Pattern, String> DEEDS = Map.of(
            Pattern.compile("java/lang/Thread\\.(<init>|start.*|of.*)|java/util/(Timer\\..*|.*\\.parallel(Stream)?"
                    + "|concurrent/(\\w*Executor\\w*|ForkJoin\\w+|CompletableFuture)\\..*)"), "uses threads",
            Pattern.compile("java/lang/Runtime\\.(addShutdownHook|halt|exit)"), "acts on the end of the JVM",
            Pattern.compile("java/lang/ClassLoader\\.(<init>|getSystem.*)|java/net/URLClassLoader\\..*"
                    + "|java/lang/(System|Runtime)\\.load(Library)?"), "loads code or resources by itself",
            Pattern.compile("java/lang/Class\\.get(Declared)?Fields|java/lang/invoke/MethodHandles\\..*|sun/misc/.*"), "looks into classes",
            Pattern.compile("java/io/Object(In|Out)putStream\\.<init>"), "serialises objects");

    /** Why the run has to be stock ONE's; the user's code may catch the error. */
    static String reason = "";
    /** A refereed run has no other engine to go to. */
    static boolean isAllowed;

    private Beyond() {}

    public static void reach(String why) {
        if (!isAllowed) {
            reason = reason.isEmpty() ? why : reason;
            throw new Beyond();
        }
    }

    static void rewrite(ClassFile file, Instruction call) {
        String name = call.ref().owner() + "." + call.ref().name();
        if (!file.name.equals("input/BinaryEventsReader")) {
            DEEDS.forEach((pattern, deed) -> {
                if (pattern.matcher(name).matches()) {
                    call.before.text(file.name.replace('/', '.') + " " + deed).call(Beyond.class, "reach", "(Ljava/lang/String;)V");
                }
            });
        }
    }
}
