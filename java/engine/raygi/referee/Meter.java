package raygi.referee;

import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;

/** Rewrites routers so that they count their work, and tell the {@link Referee} which hosts they look at. */
public final class Meter {
    private static final String HOST = "core/DTNHost";
    private static final String TAKES_HOST = "(Lraygi/one/Faces$Host;)V";
    private static final Set<String> ACTS = Set.of("update", "connectionUp", "connectionDown", "createNewMessage");
    private static final Set<String> LOOKS = Set.of("getRouter", "getLocation", "getPath", "getConnections", "getMessageCollection",
            "getNrofMessages", "getBufferOccupancy", "getComBus", "getInterfaces");

    private Meter() {}

    public static void rewrite(ClassFile file) {
        for (ClassFile.Member method : file.methods) {
            if (method.code() != null && file.name.equals(HOST) && ACTS.contains(method.name)) {
                method.code().instructions.stream()
                        .filter(each -> each.op == Op.INVOKEVIRTUAL && each.ref().owner().equals("routing/MessageRouter"))
                        .forEach(each -> each.before.op(Op.ALOAD_0).call(Referee.class, "acts", TAKES_HOST));
            } else if (method.code() != null && file.name.startsWith("routing/")) {
                method.code().instructions.forEach(Meter::meter);
            }
        }
    }

    private static void meter(Instruction instruction) {
        if (instruction.jumpsBack()) {
            instruction.before.call(Referee.class, "step", "()V");
        } else if (instruction.op == Op.INVOKEVIRTUAL && instruction.ref().owner().equals(HOST)
                && LOOKS.contains(instruction.ref().name()) && instruction.ref().parameters().isEmpty()) {
            instruction.before.op(Op.DUP).call(Referee.class, "looksAt", TAKES_HOST);
        }
    }
}
