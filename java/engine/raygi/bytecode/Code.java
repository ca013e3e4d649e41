package raygi.bytecode;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** A method's body. Writing it moves its jumps, handlers, line numbers and stack frames past all that was inserted. */
public final class Code {
    private static final int SPARE_STACK = 8;
    private static final int SPARE_LOCALS = 32;
    private static final int OBJECT = 7;
    private static final int UNINITIALISED = 8;

    public final List<Instruction> instructions = new ArrayList<>();
    /** Runs once on entry. */
    public final Snippet prologue;
    /** The first of the locals that a snippet may use for its own span. */
    public final int spareLocal;
    /** The start, end, handler and type of each exception handler. */
    final int[] handlers;
    private final Pool pool;
    private final int stack;
    private final int length;
    private final List<ClassFile.Attribute> attributes;
    private final BitSet landings = new BitSet();
    private Flow flow;

    Code(byte[] attribute, Pool pool) {
        this.pool = pool;
        prologue = new Snippet(pool);
        ByteBuffer in = ByteBuffer.wrap(attribute);
        stack = in.getChar();
        spareLocal = in.getChar();
        length = in.getInt();
        for (ByteBuffer code = in.slice(in.position(), length); code.hasRemaining();) {
            Instruction instruction = new Instruction(code, pool);
            instructions.add(instruction);
            for (int target : instruction.targets) {
                landings.set(target);
            }
        }
        in.position(in.position() + length);
        handlers = new int[4 * in.getChar()];
        for (int i = 0; i < handlers.length; i++) {
            handlers[i] = in.getChar();
            if (i % 4 == 2) {
                landings.set(handlers[i]);
            }
        }
        attributes = ClassFile.readAttributes(in, pool);
    }

    public boolean isJumpedTo(Instruction instruction) {
        return landings.get(instruction.offset);
    }

    /** The instruction that pushed the value which lies so many slots below the top of another's stack; null if several may have. */
    public Instruction sourceOf(Instruction user, int depth) {
        if (flow == null) {
            flow = new Flow(this);
        }
        return flow.sourceOf(user, depth);
    }

    /** Whether a call of a constructor leaves the new object on the stack. */
    public boolean leavesMade(Instruction call) {
        int depth = call.ref().argumentSlots();
        Instruction made = sourceOf(call, depth);
        return made != null && made.op == Op.NEW && made == sourceOf(call, depth + 1);
    }

    /** Whether an instruction of this method sets a field of the object that it constructs. */
    public boolean initialises(ClassFile.Member method, Instruction store) {
        if (!method.name.equals("<init>") || store.op != Op.PUTFIELD) {
            return false;
        }
        Instruction target = sourceOf(store, Ref.slots(store.ref().type()));
        return target != null && target.op == Op.ALOAD_0;
    }

    byte[] toBytes() {
        int[] moved = new int[length + 1];
        Bytes code = new Bytes().all(prologue.bytes.toByteArray());
        for (Instruction instruction : instructions) {
            moved[instruction.offset] = code.size();
            instruction.write(code, null);
        }
        moved[length] = code.size();
        Bytes out = new Bytes().u2(stack + SPARE_STACK, spareLocal + SPARE_LOCALS, 0, code.size());
        code.reset();
        code.all(prologue.bytes.toByteArray());
        instructions.forEach(instruction -> instruction.write(code, moved));
        out.all(code.toByteArray()).u2(handlers.length / 4);
        for (int i = 0; i < handlers.length; i++) {
            out.u2(i % 4 == 3 ? handlers[i] : moved[handlers[i]]);
        }
        List<ClassFile.Attribute> kept = new ArrayList<>();
        for (ClassFile.Attribute attribute : attributes) {
            ByteBuffer in = ByteBuffer.wrap(attribute.content());
            if (attribute.name().equals("StackMapTable")) {
                kept.add(new ClassFile.Attribute(attribute.name(), frames(in, moved)));
            } else if (attribute.name().equals("LineNumberTable")) {
                Bytes lines = new Bytes().u2(in.getChar());
                while (in.hasRemaining()) {
                    lines.u2(moved[in.getChar()], in.getChar());
                }
                kept.add(new ClassFile.Attribute(attribute.name(), lines.toByteArray()));
            }
        }
        ClassFile.writeAttributes(kept, out, pool);
        return out.toByteArray();
    }

    /** Every frame is written in its long form, which holds any distance. */
    private static byte[] frames(ByteBuffer in, int[] moved) {
        Bytes out = new Bytes().u2(in.getChar());
        for (int was = -1, now = -1; in.hasRemaining(); now = moved[was]) {
            int kind = in.get() & 0xFF;
            was += 1 + (kind < 128 ? kind % 64 : in.getChar());
            kind = kind < 64 ? 251 : kind < 128 ? 247 : kind;
            out.u1(kind).u2(moved[was] - now - 1);
            for (int list = 0; kind == 255 && list < 2; list++) {
                int count = in.getChar();
                copyTypes(count, in, out.u2(count), moved);
            }
            copyTypes(kind == 247 ? 1 : kind == 255 ? 0 : kind - 251, in, out, moved);
        }
        return out.toByteArray();
    }

    private static void copyTypes(int count, ByteBuffer in, Bytes out, int[] moved) {
        for (int i = 0; i < count; i++) {
            int tag = in.get();
            out.u1(tag);
            if (tag == OBJECT || tag == UNINITIALISED) {
                out.u2(tag == OBJECT ? in.getChar() : moved[in.getChar()]);
            }
        }
    }
}
