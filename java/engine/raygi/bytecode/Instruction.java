package raygi.bytecode;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** One instruction, and what is to be put around it or in its place. A jump to it lands on what comes before. */
public final class Instruction {
    /** The length of each instruction from 0 to 201, or 0 where it varies. */
    private static final String LENGTHS = "1".repeat(16) + "23233" + "2".repeat(5) + "1".repeat(28) + "2".repeat(5)
            + "1".repeat(73) + "3" + "1".repeat(20) + "3".repeat(16) + "200" + "1".repeat(6) + "3".repeat(7)
            + "55323113311043355";

    public final int op;
    public final Snippet before;
    public final Snippet after;
    public final int offset;
    /** The offsets that it may jump to. A switch's default is first. */
    final int[] targets;
    private final byte[] bytes;
    private final Pool pool;
    private boolean removed;

    Instruction(ByteBuffer code, Pool pool) {
        this.pool = pool;
        offset = code.position();
        op = code.get(offset) & 0xFF;
        before = new Snippet(pool);
        after = new Snippet(pool);
        int length = LENGTHS.charAt(op) - '0';
        if (isSwitch()) {
            int start = (offset + 4) & ~3;
            int cases = op == Op.TABLESWITCH ? code.getInt(start + 8) - code.getInt(start + 4) + 1 : code.getInt(start + 4);
            targets = new int[1 + cases];
            Arrays.setAll(targets, i -> offset + code.getInt(start + placeInSwitch(i)));
            code.position(start);
            length = placeInSwitch(cases) + 4 + (cases == 0 ? 4 : 0);
        } else if (op > Op.IFNONNULL) {
            throw new ArithmeticException("too large to rewrite");
        } else {
            boolean jumps = (op >= Op.IFEQ && op <= Op.JSR) || op >= Op.IFNULL;
            targets = jumps ? new int[] {offset + code.getShort(offset + 1)} : new int[0];
            length = op != Op.WIDE ? length : (code.get(offset + 1) & 0xFF) == Op.IINC ? 6 : 4;
        }
        bytes = new byte[length];
        code.get(bytes);
    }

    private boolean isSwitch() {
        return op == Op.TABLESWITCH || op == Op.LOOKUPSWITCH;
    }

    private int placeInSwitch(int target) {
        return target == 0 ? 0 : op == Op.TABLESWITCH ? 8 + 4 * target : 4 + 8 * target;
    }

    /** The number of the constant that it names, or 0. */
    public int constant() {
        boolean wide = op == Op.LDC_W || op == Op.LDC2_W || (op >= Op.GETSTATIC && op <= Op.NEW) || op == Op.ANEWARRAY
                || op == Op.CHECKCAST || op == Op.INSTANCEOF || op == Op.MULTIANEWARRAY;
        return op == Op.LDC ? bytes[1] & 0xFF : wide ? ByteBuffer.wrap(bytes).getChar(1) : 0;
    }

    void setConstant(int number) {
        ByteBuffer.wrap(bytes).putChar(1, (char) number);
    }

    /** The class that it makes or casts to. */
    public String className() {
        return pool.className(constant());
    }

    /** Its code, with every load and store of a local in the form that names the local by a number. */
    public int plainOp() {
        if (op == Op.WIDE) {
            return bytes[1] & 0xFF;
        } else if (op >= Op.ILOAD_0 && op <= Op.ALOAD_3) {
            return Op.ILOAD + (op - Op.ILOAD_0) / 4;
        }
        return op >= Op.ISTORE_0 && op <= Op.ASTORE_3 ? Op.ISTORE + (op - Op.ISTORE_0) / 4 : op;
    }

    /** The local that a load or a store uses. */
    public int local() {
        if (op == Op.WIDE) {
            return ByteBuffer.wrap(bytes).getChar(2);
        }
        return op == plainOp() ? bytes[1] & 0xFF : (op - (op < Op.ISTORE ? Op.ILOAD_0 : Op.ISTORE_0)) % 4;
    }

    int dimensions() {
        return bytes[3] & 0xFF;
    }

    public boolean isCall() {
        return op >= Op.INVOKEVIRTUAL && op <= Op.INVOKEINTERFACE;
    }

    public boolean makesArray() {
        return op == Op.NEWARRAY || op == Op.ANEWARRAY || op == Op.MULTIANEWARRAY;
    }

    public boolean branches() {
        return targets.length > 0;
    }

    /** Whether it may jump to an offset from the first to the last. */
    public boolean jumpsInto(int first, int last) {
        return Arrays.stream(targets).anyMatch(target -> target >= first && target <= last);
    }

    /** The field or method that it uses, or null. */
    public Ref ref() {
        return op >= Op.GETSTATIC && op <= Op.INVOKEDYNAMIC ? pool.ref(constant()) : null;
    }

    public boolean calls(String owner, String name) {
        return isCall() && ref().is(owner, name);
    }

    /** Takes the instruction out, and returns the place for what replaces it. */
    public Snippet replace() {
        removed = true;
        return before;
    }

    public boolean jumpsBack() {
        return targets.length > 0 && targets[0] <= offset;
    }

    public boolean isReplaced() {
        return removed;
    }

    /** Its operands, apart from constants' numbers and jumps. */
    String plainOperands() {
        byte[] copy = bytes.clone();
        for (int i = 0; isSwitch() && i < targets.length; i++) {
            ByteBuffer.wrap(copy).putInt(placeInSwitch(i), 0);
        }
        return isSwitch() || (targets.length == 0 && constant() == 0) ? Arrays.toString(copy) : "";
    }

    /** Writes it with what surrounds it. `moved` maps old offsets to new; it is null while they are being found. */
    void write(Bytes out, int[] moved) {
        out.all(before.bytes.toByteArray());
        int at = out.size();
        ByteBuffer copy = ByteBuffer.wrap(bytes.clone());
        for (int i = 0; moved != null && i < targets.length; i++) {
            int distance = moved[targets[i]] - at;
            if (isSwitch()) {
                copy.putInt(placeInSwitch(i), distance);
            } else if (distance != (short) distance) {
                throw new ArithmeticException("too large to rewrite");
            } else {
                copy.putShort(1, (short) distance);
            }
        }
        if (isSwitch()) {
            out.u1(op).all(new byte[3 - at % 4]);
        }
        out.all(removed ? new byte[0] : copy.array()).all(after.bytes.toByteArray());
    }
}
