package raygi.one;

import java.util.List;
import java.util.Map;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** The points at which ONE is made to call out: each tick, each turn, and wherever it would give up. */
public final class Hooks {
    private static final Map<String, Class<?>> FACES = Map.of("core/World", Faces.World.class,
            "core/SimClock", Faces.Clock.class, "core/Coord", Faces.Spot.class, "core/DTNHost", Faces.Host.class,
            "input/EventQueue", Faces.Queue.class, "core/UpdateListener", Faces.Ticked.class);

    static Pilot pilot = new Pilot();

    /** ONE, or a class of the user's, has called System.exit. */
    static final class Exit extends Error {
        private static final long serialVersionUID = 1;
        final int code;

        Exit(int code) {
            this.code = code;
        }
    }

    private Hooks() {}

    public static void warmUp(Faces.World world, double seconds) {
        pilot.warmUp(world, seconds);
    }

    public static void tick(Faces.World world) {
        pilot.tick(world);
    }

    public static void turn(Faces.Host host, boolean findLinks) {
        pilot.turn(host, findLinks);
    }

    public static void exit(int code) {
        throw new Exit(code);
    }

    /** Batch mode would print the error, and then write the reports of half a run. */
    public static void stop(Throwable error) throws Throwable {
        throw error;
    }

    static void rewrite(ClassFile file) {
        boolean mayKeepReadings = !Machine.onlyPrints(file);
        for (ClassFile.Member method : file.methods) {
            Readings.rewrite(file, method);
            for (Instruction call : method.code() == null ? List.<Instruction>of() : method.code().instructions) {
                if (call.isCall() && call.ref().owner().matches("(java|sun)/.*")) {
                    Beyond.rewrite(file, call);
                    Chance.rewrite(file, method, call);
                    Hashes.rewrite(call);
                    if (mayKeepReadings) {
                        Machine.rewrite(file, method, call);
                    }
                }
                if (call.isCall()) {
                    redirect(call, file);
                }
            }
        }
    }

    static void addFaces(ClassFile file) {
        if (FACES.containsKey(file.name)) {
            file.interfaces.add(ClassFile.nameOf(FACES.get(file.name)));
        }
        if (file.name.equals("core/DTNHost")) {
            file.addMethod("raygiSpot", "()Lraygi/one/Faces$Spot;", file.snippet().op(Op.ALOAD_0)
                    .use(Op.INVOKEVIRTUAL, new Ref(file.name, "getLocation", "()Lcore/Coord;")).op(Op.ARETURN));
        }
    }

    private static void redirect(Instruction instruction, ClassFile file) {
        String caller = file.name;
        Ref called = instruction.ref();
        boolean inBatchMode = caller.equals("ui/DTNSimTextUI");
        if (called.is("java/lang/System", "exit")) {
            instruction.replace().call(Hooks.class, "exit", "(I)V");
        } else if (caller.equals("ui/DTNSimUI") && called.equals(new Ref("core/World", "warmupMovementModel", "(D)V"))) {
            instruction.replace().call(Hooks.class, "warmUp", "(Lraygi/one/Faces$World;D)V");
        } else if (inBatchMode && called.equals(new Ref("core/World", "update", "()V"))) {
            instruction.replace().call(Hooks.class, "tick", "(Lraygi/one/Faces$World;)V");
        } else if (inBatchMode && called.equals(new Ref("java/lang/AssertionError", "printStackTrace", "()V"))) {
            instruction.replace().call(Hooks.class, "stop", "(Ljava/lang/Throwable;)V");
        } else if (caller.equals("core/World") && called.equals(new Ref("core/DTNHost", "update", "(Z)V"))) {
            instruction.replace().call(Hooks.class, "turn", "(Lraygi/one/Faces$Host;Z)V");
        }
    }
}
