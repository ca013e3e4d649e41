package raygi.hybrid;

import java.util.List;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.one.Library;

/**
 * Follows each reading of the clock to its use. Where that is a comparison or a whole number, after
 * only sums and constant factors, the time at which it will come out differently can be worked out.
 * Any other reading lasts for one pass.
 */
final class ClockGuards {
    static final Ref CLOCK = new Ref("core/SimClock", "clockTime", "D");
    private static final int LAST_PUSH = Op.ALOAD_3;
    private static final int FIRST_ARITHMETIC = 96;
    private static final int LAST_ARITHMETIC = 115;

    private ClockGuards() {}

    static void rewrite(ClassFile file, ClassFile.Member method, Library library) {
        Code code = method.code();
        for (int at = 0; at < code.instructions.size(); at++) {
            Instruction reading = code.instructions.get(at);
            if (reading.op == Op.GETSTATIC && reading.ref().equals(CLOCK) && !follow(code, at, file)) {
                reading.before.call(Watch.class, "readClock", "()V");
            } else if (reading.calls(CLOCK.owner(), "getTime") && isPlainGetter(library)
                    && (FieldGuards.isStamp(code.instructions.get(at + 1), method) || follow(code, at, file))) {
                // A copy made for an offer that fails is thrown away with its stamp, and to read a stamp is guarded.
                reading.replace().use(Op.GETSTATIC, CLOCK);
            }
        }
    }

    static boolean isPlainGetter(Library library) {
        List<Instruction> body = library.get(CLOCK.owner()).member("getTime", "()D").code().instructions;
        return body.size() == 2 && CLOCK.equals(body.get(0).ref());
    }

    /** Guards the use of the value that an instruction pushes, and tells whether it could. */
    private static boolean follow(Code code, int from, ClassFile file) {
        double rate = 1;
        double constant = Double.NaN;
        int above = 0;
        for (Instruction next : code.instructions.subList(from + 1, code.instructions.size())) {
            int op = next.op;
            if (code.isJumpedTo(next) || (next.ref() != null && next.ref().owner().equals(CLOCK.owner()))) {
                return false;
            } else if (above == 0 && (op == Op.D2I || op == Op.D2L || next.calls("java/lang/Math", "round"))) {
                next.before.op(Op.DUP2).real(next.ref() == null ? 0 : 0.5).op(Op.DADD).real(rate)
                        .call(Watch.class, "truncates", "(DD)V");
                return true;
            } else if (above < 2 && (op == Op.DCMPL || op == Op.DCMPG)) {
                next.before.store("D", code.spareLocal).op(Op.DUP2).load("D", code.spareLocal).op(Op.DSUB)
                        .real(above == 1 ? rate : -rate).call(Watch.class, "compares", "(DD)V").load("D", code.spareLocal);
                return true;
            } else if (above < 2 && (op == Op.DADD || op == Op.DSUB)) {
                rate = op == Op.DSUB && above == 0 ? -rate : rate;
                above = 0;
            } else if (above == 1 && (op == Op.DMUL || op == Op.DDIV) && Double.isFinite(constant) && constant != 0) {
                rate = op == Op.DMUL ? rate * constant : rate / constant;
                above = 0;
            } else {
                int taken = taken(next);
                if (taken > above) {
                    return false;
                }
                above += (op >= Op.INVOKEVIRTUAL && next.ref().result().equals("V") ? 0 : 1) - taken;
            }
            constant = op == Op.LDC2_W ? file.pool.real(next.constant()) : Double.NaN;
        }
        return false;
    }

    /** How many values an instruction takes from the stack; very many unless it is a plain one. */
    private static int taken(Instruction next) {
        int op = next.op;
        if (op == Op.INVOKEVIRTUAL || op == Op.INVOKESTATIC || op == Op.INVOKEINTERFACE) {
            return next.ref().parameters().size() + (op == Op.INVOKESTATIC ? 0 : 1);
        }
        return (op > 0 && op <= LAST_PUSH) || op == Op.GETSTATIC ? 0
                : op == Op.GETFIELD || op == Op.I2D || op == Op.L2D || op == Op.F2D ? 1
                : op >= FIRST_ARITHMETIC && op <= LAST_ARITHMETIC ? 2 : Integer.MAX_VALUE;
    }
}
