package raygi.hybrid;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/**
 * Readings of the clock in ONE's base classes whose answers matter less often than they change.
 * They are discounted only in classes that raygi knows.
 */
public final class Shortcuts {
    private static final String LINK = "core/CBRConnection";
    private static final String ROUTER = "routing/ActiveRouter";
    private static final Ref DONE = new Ref(LINK, "transferDoneTime", "D");
    private static final Ref SPEED = new Ref(LINK, "speed", "I");
    private static final String SORT = "sortByQueueMode";
    private static final Set<String> SORTERS = Set.of("tryAllMessagesToAllConnections", "exchangeDeliverableMessages");
    private static final Set<String> ORDER_USERS = Set.of(SORT, "tryMessagesToConnections", "tryAllMessages", "tryMessagesForConnected");
    private static final ClassValue<Boolean> OFFERS_EVERYTHING = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            if (ClassFile.nameOf(type).equals(ROUTER)) {
                return true;
            }
            for (Method method : type.getDeclaredMethods()) {
                if (ORDER_USERS.contains(method.getName())) {
                    return false;
                }
            }
            return get(type.getSuperclass());
        }
    };

    static boolean knowsLinks;
    static boolean knowsRouting;
    private static double calmBefore;
    private static double calmOfOrder;

    private Shortcuts() {}

    static void rewrite(ClassFile file, ClassFile.Member method) {
        Code code = method.code();
        boolean asksIfSent = file.name.equals(LINK) && method.name.equals("isMessageTransferred")
                && file.member(DONE.name(), DONE.type()) != null && file.member(SPEED.name(), SPEED.type()) != null;
        boolean sorts = file.name.equals("routing/MessageRouter") && method.name.equals(SORT) && method.type.endsWith("List;");
        if (asksIfSent || sorts) {
            code.prologue.call(Shortcuts.class, "beforeReading", "()V");
        }
        for (Instruction each : code.instructions) {
            String called = file.name.equals(ROUTER) && each.op == Op.INVOKEVIRTUAL ? each.ref().name() : "";
            if (asksIfSent && each.op == Op.IRETURN) {
                each.before.op(Op.DUP).op(Op.ALOAD_0).use(Op.GETFIELD, DONE)
                        .use(Op.INVOKESTATIC, new Ref(ClockGuards.CLOCK.owner(), "getTime", "()D")).op(Op.DSUB)
                        .op(Op.ALOAD_0).use(Op.GETFIELD, SPEED).call(Shortcuts.class, "toldIfSent", "(ZDI)V");
            } else if (sorts && each.op == Op.ARETURN) {
                each.before.op(Op.DUP).call(Shortcuts.class, "shuffled", "(Ljava/util/List;)V");
            } else if (called.equals(SORT) && SORTERS.contains(method.name)) {
                each.before.call(Shortcuts.class, "beforeReading", "()V");
                each.after.op(Op.ALOAD_0).call(Shortcuts.class, "sorted", "(Ljava/lang/Object;)V");
            } else if (called.equals("startTransfer") && method.name.equals("tryAllMessages") && each.ref().result().equals("I")) {
                each.after.op(Op.DUP).call(Shortcuts.class, "offered", "(I)V");
            }
        }
    }

    public static void beforeReading() {
        calmBefore = Watch.calm;
    }

    /** The bytes still to send change at every tick, but whether any are left changes once. */
    public static void toldIfSent(boolean isSent, double secondsLeft, int bytesPerSecond) {
        if (knowsLinks && bytesPerSecond > 0) {
            Watch.calm = isSent ? calmBefore : Math.min(calmBefore, Math.max(0, secondsLeft - 1.0 / bytesPerSecond));
        }
    }

    /** Fewer than two things have only one order. */
    public static void shuffled(List<?> queue) {
        if (knowsRouting && queue.size() < 2) {
            Watch.calm = calmBefore;
        }
    }

    /** The queue's order changes every second, but offers that are all refused are refused in any order. */
    public static void sorted(Object router) {
        calmOfOrder = Watch.calm;
        if (knowsRouting && Watch.active && OFFERS_EVERYTHING.get(router.getClass())) {
            Watch.calm = calmBefore;
        }
    }

    /** An answer of "try later" ends the offers, so then the order has counted. */
    public static void offered(int answer) {
        if (answer > 0) {
            Watch.calm = Math.min(Watch.calm, calmOfOrder);
        }
    }
}
