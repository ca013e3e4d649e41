package raygi.hybrid;

import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.one.Library;

/** Rewrites a class of the user's so that it tells {@link Watch} what it reads, makes and changes. */
public final class Guards {
    static final List<String> UNITS = List.of("core/DTNHost", "routing/MessageRouter", "core/NetworkInterface", "core/Connection");
    private static final String UNIT = "Lraygi/hybrid/Unit;";
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String TEXT = "Ljava/lang/String;";
    private static final Set<String> NEVER_CHANGE = Set.of("core/DTNHost.address", "core/DTNHost.name", "core/DTNHost.router",
            "core/Connection.fromNode", "core/Connection.toNode", "routing/MessageRouter.host");
    /** Every offer writes these. If it fails, nothing reads them before they are written again, or reading is guarded. */
    private static final Set<String> SCRATCH = Set.of("core/Connection.msgFromNode", "core/Message.nextUniqueId");
    private static final Set<String> POSITIONS = Set.of("core/DTNHost.location", "core/DTNHost.destination", "core/DTNHost.path",
            "core/DTNHost.speed", "core/DTNHost.movement", "core/DTNHost.nextTimeToMove", "core/SimScenario.simMap");
    private static final Set<String> RADIO = Set.of("core/NetworkInterface.transmitRange", "core/NetworkInterface.transmitSpeed",
            "core/NetworkInterface.scanInterval", "core/World.isCancelled");
    private static final Set<String> OUT_OF_DATE = Set.of("core/NetworkInterface.optimizer", "core/NetworkInterface.lastScanTime",
            "core/World.scheduledUpdates", "core/World.updateOrder", "movement/MovementModel.rng");
    /** ONE's own moving and scanning, which the scheduler does or leaves out. */
    private static final Set<String> MOVES = Set.of("core/DTNHost.move", "core/DTNHost.setNextWaypoint", "core/DTNHost.isActive");

    private final ClassFile file;
    private final Library library;
    private final ClassFile.Member method;
    private final Code code;
    private final boolean isConstructor;
    private boolean touchesItself;

    private Guards(ClassFile file, ClassFile.Member method, Library library) {
        this.file = file;
        this.method = method;
        this.library = library;
        code = method.code();
        isConstructor = method.name.equals("<init>");
    }

    public static void rewrite(ClassFile file, Library library) {
        for (ClassFile.Member method : file.methods) {
            if (method.code() != null && !MOVES.contains(file.name + "." + method.name)) {
                ClockGuards.rewrite(file, method, library);
                Shortcuts.rewrite(file, method);
                new Guards(file, method, library).rewriteMethod();
            }
        }
        if (UNITS.contains(file.name)) {
            Ref unit = file.addField("raygi$unit", UNIT);
            file.methods.stream().filter(method -> method.name.equals("<init>")).forEach(constructor ->
                    constructor.code().prologue.op(Op.ALOAD_0).call(Unit.class, "create", "()" + UNIT).use(Op.PUTFIELD, unit));
        }
        if (file.name.equals(ClockGuards.CLOCK.owner()) && ClockGuards.isPlainGetter(library)) {
            file.member(ClockGuards.CLOCK.name(), "D").access = Modifier.PUBLIC | Modifier.STATIC;
        }
    }

    private void rewriteMethod() {
        if (file.name.equals("core/Settings") && method.name.equals("loadObject")) {
            code.prologue.load(TEXT, 1).call(Watch.class, "loading", "(" + TEXT + ")" + TEXT).store(TEXT, 1);
        }
        int unborn = 0;
        Instruction previous = null;
        for (Instruction instruction : code.instructions) {
            int op = instruction.op;
            if (instruction.isReplaced()) {
                unborn -= op == Op.INVOKESPECIAL ? 1 : 0;
            } else if (op == Op.NEW) {
                unborn++;
            } else if (op == Op.INVOKESPECIAL && instruction.ref().name().equals("<init>")) {
                if (library.get(instruction.ref().owner()) == null) {
                    instruction.after.op(unborn > 0 ? Op.DUP : Op.ALOAD_0).call(Watch.class, "born", "(" + OBJECT + ")V");
                }
                unborn = Math.max(0, unborn - 1);
            } else if (op == Op.NEWARRAY || op == Op.ANEWARRAY || op == Op.MULTIANEWARRAY) {
                instruction.after.op(Op.DUP).call(Watch.class, "born", "(" + OBJECT + ")V");
            } else if (op >= Op.IASTORE && op <= Op.SASTORE) {
                String type = new String[] {"I", "J", "F", "D", OBJECT, "I", "I", "I"}[op - Op.IASTORE];
                instruction.before.store(type, code.spareLocal).store("I", code.spareLocal + 2).op(Op.DUP)
                        .call(Watch.class, "write", "(" + OBJECT + ")V").load("I", code.spareLocal + 2).load(type, code.spareLocal);
            } else if (op >= Op.GETSTATIC && op <= Op.PUTFIELD) {
                boolean ofItself = op == Op.GETFIELD && !method.isStatic() && !isConstructor
                        && previous.op == Op.ALOAD_0 && !code.isJumpedTo(instruction);
                guardField(instruction, ofItself);
            } else if (op == Op.INVOKEDYNAMIC) {
                guardMethodReference(instruction);
            } else if (instruction.ref() != null && library.declarer(instruction.ref()) == null) {
                CallGuards.guard(instruction, code.spareLocal);
            }
            previous = instruction;
        }
    }

    private void guardMethodReference(Instruction site) {
        for (Ref target : file.methodsNamedBy(site.constant())) {
            if (library.declarer(target) == null && !CallGuards.isPure(target)) {
                site.before.call(Watch.class, "change", "()V");
            }
        }
    }

    private void guardField(Instruction access, boolean ofItself) {
        Ref ref = access.ref();
        ClassFile declarer = library.declarer(ref);
        String field = (declarer == null ? ref.owner() : declarer.name) + "." + ref.name();
        boolean writes = access.op == Op.PUTFIELD || access.op == Op.PUTSTATIC;
        if (SCRATCH.contains(field) || (isConstructor && access.op == Op.PUTFIELD && library.extendsOrIs(file.name, ref.owner()))) {
            return;
        }
        String where = file.name.replace('/', '.') + "." + method.name;
        if (OUT_OF_DATE.contains(field) && !file.name.startsWith("movement/") || (writes && POSITIONS.contains(field))
                || (writes && NEVER_CHANGE.contains(field)) || (writes && ref.equals(ClockGuards.CLOCK) && !file.name.equals(ref.owner()))) {
            access.before.text(where + " uses " + ref.name()).call(Watch.class, "steers", "(" + TEXT + ")V");
        } else if (POSITIONS.contains(field)) {
            access.before.text(where).call(Watch.class, "readPosition", "(" + TEXT + ")V");
        } else if (field.equals("core/Message.uniqueId") && !writes) {
            access.before.text("it reads messages' unique ids").call(Watch.class, "unguarded", "(" + TEXT + ")V");
        } else if (field.startsWith("core/Coord.") && access.op == Op.GETFIELD) {
            access.before.call(Watch.class, "readCoordinate", "()V");
        }
        if (access.op <= Op.PUTSTATIC) {
            guardStatic(access, declarer, field);
            return;
        }
        String root = UNITS.stream().filter(each -> library.extendsOrIs(ref.owner(), each)).findFirst().orElse(null);
        Ref unit = root == null || NEVER_CHANGE.contains(field) ? null : new Ref(root, "raygi$unit", UNIT);
        if (writes) {
            access.before.store(ref.type(), code.spareLocal);
        }
        if (unit != null && !(ofItself && touchesItself)) {
            (ofItself ? code.prologue.op(Op.ALOAD_0) : access.before.op(Op.DUP)).use(Op.GETFIELD, unit)
                    .call(Watch.class, "touch", "(" + UNIT + ")V");
            touchesItself |= ofItself;
        }
        if (writes) {
            guardAssignment(access, field);
        }
    }

    private void guardAssignment(Instruction access, String field) {
        Ref ref = access.ref();
        String type = ref.type().length() > 1 ? OBJECT : "JFD".contains(ref.type()) ? ref.type() : "I";
        if (RADIO.contains(field)) {
            access.before.op(Op.DUP).use(Op.GETFIELD, ref);
            (type.equals("I") ? access.before.op(Op.I2D) : access.before).load(type, code.spareLocal);
            (type.equals("I") ? access.before.op(Op.I2D) : access.before).text("it changes " + ref.name())
                    .call(Watch.class, "steers", "(DD" + TEXT + ")V");
        }
        access.before.op(Op.DUP).op(Op.DUP).use(Op.GETFIELD, ref).load(type, code.spareLocal)
                .call(Watch.class, "write", "(" + OBJECT + type + type + ")V").load(type, code.spareLocal);
    }

    private void guardStatic(Instruction access, ClassFile declarer, String field) {
        Ref ref = access.ref();
        boolean isPlainValue = ref.type().length() == 1 || ref.type().equals(TEXT);
        if (declarer == null || declarer.name.equals(ClockGuards.CLOCK.owner())
                || (isPlainValue && Modifier.isFinal(declarer.member(ref.name(), ref.type()).access))) {
            return;
        }
        access.before.integer(Watch.numberOfStatic(field));
        if (access.op == Op.PUTSTATIC) {
            access.before.call(Watch.class, "assignStatic", "(I)V");
        } else {
            access.before.integer(isPlainValue ? 1 : 0).call(Watch.class, "readStatic", "(IZ)V");
        }
    }
}
