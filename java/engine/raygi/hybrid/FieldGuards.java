package raygi.hybrid;

import java.lang.reflect.Modifier;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.bytecode.Snippet;
import raygi.one.LeftOut;
import raygi.one.Library;

/** Guards one method's use of fields. */
final class FieldGuards {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String WHY = "(Ljava/lang/String;)V";
    private static final Ref CARRIED = new Ref("core/Connection", "msgOnFly", "Lcore/Message;");
    private static final Set<String> STAMPS = Set.of("core/Message.timeCreated", "core/Message.timeReceived");
    /** The recording was made with the values that these had when the world was built. */
    private static final Set<String> RECORDED_WITH = Set.of("core/NetworkInterface.transmitRange", "core/NetworkInterface.transmitSpeed",
            "core/NetworkInterface.scanInterval", "core/World.isCancelled", "core/World.updateInterval", "core/World.hosts",
            "core/World.simulateConnections", "core/World.eventQueues", "core/World.updateListeners", "core/DTNHost.address",
            "core/DTNHost.net", "ui/DTNSimUI.simCancelled");
    /** Only the code that the scheduler stands in for keeps these up to date. */
    private static final Set<String> OUT_OF_DATE = Set.of("core/NetworkInterface.optimizer", "core/NetworkInterface.lastScanTime",
            "core/World.scheduledUpdates", "core/World.updateOrder", "core/World.nextQueueEventTime", "core/World.nextEventQueue",
            "interfaces/ConnectivityGrid.gridobjects");

    private final ClassFile file;
    private final ClassFile.Member method;
    private final Library library;
    private final Code code;

    FieldGuards(ClassFile file, ClassFile.Member method, Library library) {
        this.file = file;
        this.method = method;
        this.library = library;
        code = method.code();
    }

    void guard(Instruction access) {
        Ref ref = access.ref();
        ClassFile declarer = library.declarer(ref);
        String field = (declarer == null ? ref.owner() : declarer.name) + "." + ref.name();
        boolean writes = access.op == Op.PUTFIELD || access.op == Op.PUTSTATIC;
        if (code.initialises(method, access)) {
            return;
        }
        guardMeaning(access, field, writes);
        if (field.equals("core/Connection.msgFromNode") && library.declarer(CARRIED) != null && file.name.startsWith("core/")) {
            guardSender(access, writes);
        } else if (field.equals("core/Message.nextUniqueId") || ref.equals(ClockGuards.CLOCK)) {
            return;
        } else if (access.op <= Op.PUTSTATIC) {
            guardStatic(access, declarer, field);
        } else if (writes) {
            guardAssignment(access, field);
        } else if (declarer == null || !library.isSetOnce(declarer, ref)) {
            if (Guards.hasId(ref.owner(), library)) {
                access.before.op(Op.DUP).use(Op.GETFIELD, Guards.id(ref.owner())).call(Watch.class, "read", "(J)V");
            } else {
                access.before.op(Op.DUP).call(Containers.class, "read", "(" + OBJECT + ")V");
            }
        }
    }

    /** Fields that rest on what is left out: movement, scanning, and offers that fail. */
    private void guardMeaning(Instruction access, String field, boolean writes) {
        Ref ref = access.ref();
        String where = file.name.replace('/', '.') + "." + method.name;
        boolean makesMessage = file.name.equals("core/Message") && method.name.matches("<init>|reset");
        if (writes && ref.equals(ClockGuards.CLOCK)) {
            access.before.text("it sets the clock").call(Needs.class, "setsClock", WHY);
        } else if (OUT_OF_DATE.contains(field)) {
            access.before.text(where + " uses " + ref.name()).call(Needs.class, "steers", WHY);
        } else if (Guards.asksIfActive(file, method)) {
            return;
        } else if (LeftOut.POSITIONS.contains(field) || (field.startsWith("movement/") && !file.name.startsWith("movement/"))) {
            access.before.text(where + (writes ? " moves its host" : " reads positions")).call(Needs.class, "movement", WHY);
        } else if (field.startsWith("core/Coord.")) {
            access.before.call(Needs.class, "readCoordinate", "()V");
        } else if (field.matches("core/Message\\.(u|nextU)niqueId") && !makesMessage) {
            access.before.text("it reads messages' unique ids").call(Needs.class, "everyTurn", WHY);
        } else if (STAMPS.contains(field) && !writes && ClockGuards.isPlainGetter(library) && !isCopiedToStamp(access)) {
            access.before.op(Op.DUP).store(OBJECT, code.spareLocal).op(Op.DUP).use(Op.GETFIELD, Guards.id(ref.owner()))
                    .load(OBJECT, code.spareLocal).use(Op.GETFIELD, ref).use(Op.GETSTATIC, ClockGuards.CLOCK)
                    .call(Watch.class, "readStamp", "(JDD)V");
        }
    }

    private boolean isCopiedToStamp(Instruction reading) {
        return isStamp(code.instructions.get(code.instructions.indexOf(reading) + 1), method);
    }

    /** Whether an instruction sets a time of the message that is being made. */
    static boolean isStamp(Instruction store, ClassFile.Member method) {
        return method.code().initialises(method, store) && STAMPS.contains(store.ref().owner() + "." + store.ref().name());
    }

    private void guardSender(Instruction access, boolean writes) {
        if (writes) {
            access.before.store(OBJECT, code.spareLocal);
        }
        access.before.op(Op.DUP).use(Op.GETFIELD, CARRIED).call(Needs.class, writes ? "writeSender" : "readSender", "(" + OBJECT + ")V");
        if (writes) {
            access.before.load(OBJECT, code.spareLocal);
        }
    }

    private void guardStatic(Instruction access, ClassFile declarer, String field) {
        Ref ref = access.ref();
        if (declarer == null || Modifier.isFinal(declarer.member(ref.name(), ref.type()).access)) {
            return;
        } else if (access.op == Op.GETSTATIC) {
            access.before.integer((short) field.hashCode()).call(Watch.class, "readSlot", "(I)V");
            return;
        }
        differs(access.before.store(ref.type(), code.spareLocal).use(Op.GETSTATIC, ref), ref)
                .integer((short) field.hashCode()).call(Watch.class, "assignStatic", "(ZI)V").load(ref.type(), code.spareLocal);
    }

    private void guardAssignment(Instruction access, String field) {
        Ref ref = access.ref();
        Snippet before = access.before.store(ref.type(), code.spareLocal);
        if (RECORDED_WITH.contains(field)) {
            differs(before.op(Op.DUP).use(Op.GETFIELD, ref), ref).text("it changes " + ref.name())
                    .call(Needs.class, "steers", "(ZLjava/lang/String;)V");
        }
        differs(before.op(Op.DUP).op(Op.DUP).use(Op.GETFIELD, ref), ref).op(Op.SWAP);
        if (Guards.hasId(ref.owner(), library)) {
            before.use(Op.GETFIELD, Guards.id(ref.owner())).call(Watch.class, "assign", "(ZJ)V");
        } else {
            before.call(Containers.class, "assign", "(Z" + OBJECT + ")V");
        }
        before.load(ref.type(), code.spareLocal);
    }

    /** Compares the field's value, which is on the stack, with the one that waits in the spare local. */
    private Snippet differs(Snippet place, Ref ref) {
        String type = ref.type().length() > 1 ? OBJECT : "JFD".contains(ref.type()) ? ref.type() : "I";
        return place.load(type, code.spareLocal).call(Watch.class, "differs", "(" + type + type + ")Z");
    }
}
