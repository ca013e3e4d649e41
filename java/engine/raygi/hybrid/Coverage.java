package raygi.hybrid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Fingerprint;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;

/** Which blocks of the user's own methods a run has executed. A check of one run says nothing of the others. */
public final class Coverage {
    private static boolean[] executed = new boolean[1 << 12];

    private final List<String> blocks = new ArrayList<>();

    static void start() {
        Arrays.fill(executed, false);
    }

    public static void execute(int block) {
        executed[block] = true;
    }

    void rewrite(ClassFile file, ClassFile.Member method) {
        Code code = method.code();
        String name = Fingerprint.of(file, method);
        boolean startsBlock = true;
        for (Instruction instruction : code.instructions) {
            if (startsBlock || code.isJumpedTo(instruction)) {
                // Stack frames name an unfinished object by the place of its NEW, so nothing may come before that.
                (instruction.op == Op.NEW ? instruction.after : instruction.before).integer(blocks.size()).call(Coverage.class, "execute", "(I)V");
                blocks.add(name + instruction.offset);
            }
            startsBlock = instruction.branches();
        }
        if (blocks.size() > executed.length) {
            executed = Arrays.copyOf(executed, 2 * blocks.size());
        }
    }

    String executedBlocks() {
        StringJoiner names = new StringJoiner(" ");
        for (int block = 0; block < blocks.size(); block++) {
            if (executed[block]) {
                names.add(blocks.get(block));
            }
        }
        return names.toString();
    }
}
