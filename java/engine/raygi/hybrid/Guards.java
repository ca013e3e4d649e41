package raygi.hybrid;

import java.lang.reflect.Modifier;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.one.Library;
import raygi.one.Reflect;

/** Rewrites one loader's classes so that they tell {@link Watch} what they read, make and change. */
public final class Guards {
    private static final String ID = "raygi$id";
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String TEXT = "Ljava/lang/String;";
    private static final String TAKES_OBJECT = "(" + OBJECT + ")V";

    final Calls.Sites sites = new Calls.Sites();
    final Coverage coverage = new Coverage();
    private final Library library;

    public Guards(Library library) {
        this.library = library;
    }

    static Ref id(String owner) {
        return new Ref(owner, ID, "J");
    }

    /** Objects of the other classes go by their identity hash, as the JDK's do. */
    static boolean hasId(String name, Library library) {
        ClassFile file = library.get(name);
        return file != null && (Library.takesFields(file) || hasId(file.parent, library));
    }

    public void rewrite(ClassFile file) {
        for (ClassFile.Member method : file.methods) {
            if (method.code() != null) {
                ClockGuards.rewrite(file, method, library);
                Shortcuts.rewrite(file, method);
                rewrite(file, method);
            }
        }
        LinkLists.addFace(file);
        if (Library.takesFields(file)) {
            Ref id = file.addField(ID, "J");
            for (ClassFile.Member method : file.methods) {
                if (method.name.equals("<init>")) {
                    method.code().prologue.op(Op.ALOAD_0).call(Watch.class, "newId", "()J").use(Op.PUTFIELD, id);
                }
            }
        }
        if (file.name.equals(ClockGuards.CLOCK.owner()) && ClockGuards.isPlainGetter(library)) {
            file.member(ClockGuards.CLOCK.name(), "D").access = Modifier.PUBLIC | Modifier.STATIC;
        }
    }

    /** Goes before any other rewriting, so that a block is counted even if its first instruction throws. */
    public void cover(ClassFile file, ClassFile.Member method) {
        coverage.rewrite(file, method);
    }

    private void rewrite(ClassFile file, ClassFile.Member method) {
        Code code = method.code();
        if (file.name.equals("core/Settings") && method.name.equals("loadObject")) {
            code.prologue.load(TEXT, 1).call(Needs.class, "loading", "(" + TEXT + ")" + TEXT).store(TEXT, 1);
        }
        FieldGuards fields = new FieldGuards(file, method, library);
        CallGuards calls = new CallGuards(file, method, sites);
        for (Instruction instruction : code.instructions) {
            int op = instruction.op;
            if (instruction.isReplaced()) {
                continue;
            } else if (instruction.makesArray()) {
                instruction.after.op(Op.DUP).call(Containers.class, "born", TAKES_OBJECT);
            } else if (op >= Op.IALOAD && op <= Op.SALOAD) {
                instruction.before.op(Op.DUP2).op(Op.POP).call(Containers.class, "read", TAKES_OBJECT);
            } else if (op >= Op.IASTORE && op <= Op.SASTORE) {
                guardArrayStore(instruction, code);
            } else if (op >= Op.GETSTATIC && op <= Op.PUTFIELD) {
                fields.guard(instruction);
            } else if (instruction.ref() != null && library.declarer(instruction.ref()) == null) {
                guardReflection(instruction);
                calls.guard(instruction);
            } else if (instruction.isCall() && LinkLists.isAskedBy(instruction, library) && calls.leaveOutLookAt(instruction)) {
                LinkLists.rewrite(instruction);
            } else if (instruction.isCall() && instruction.ref().owner().startsWith("movement/") && !belongsToMovement(file, method)) {
                instruction.before.text(file.name.replace('/', '.') + "." + method.name + " uses a movement model")
                        .call(Needs.class, "movement", "(" + TEXT + ")V");
            }
        }
    }

    /** An older host asks its model at every turn whether it is active. The stand-in answers alike, or the real model is used. */
    static boolean asksIfActive(ClassFile file, ClassFile.Member method) {
        return file.name.equals("core/DTNHost") && method.name.equals("isActive");
    }

    private static boolean belongsToMovement(ClassFile file, ClassFile.Member method) {
        return file.name.startsWith("movement/") || asksIfActive(file, method);
    }

    private static void guardReflection(Instruction call) {
        String name = call.ref().owner() + "." + call.ref().name();
        if (name.matches("java/lang/reflect/Field\\.(get|set)(|Int|Long|Double|Float|Boolean|Short|Byte|Char)")) {
            call.before.text("it uses fields by reflection").call(Needs.class, "allOfOne", "(" + TEXT + ")V");
        }
    }

    /** A table that is written out in the source would grow too large with a guard for each element, and needs none. */
    private static void guardArrayStore(Instruction store, Code code) {
        String type = new String[] {"I", "J", "F", "D", OBJECT, "I", "I", "I"}[store.op - Op.IASTORE];
        Instruction array = code.sourceOf(store, Ref.slots(type) + 1);
        if (array == null || !array.makesArray()) {
            store.before.store(type, code.spareLocal).op(Op.DUP2).op(Op.POP).call(Containers.class, "write", TAKES_OBJECT)
                    .load(type, code.spareLocal);
        }
    }

    /** Object's clone reads every field. */
    public static void cloning(Object original) {
        Long id = (Long) Reflect.fieldOrNull(original, ID);
        if (id == null) {
            Containers.read(original);
        } else {
            Watch.read(id);
        }
    }

    public static void cloned(Object copy) {
        if (!Reflect.set(copy, ID, Watch.newId())) {
            Containers.born(copy);
        }
    }
}
