package raygi.bytecode;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** Names what a method does, whatever its comments, layout and debugging information. */
public final class Fingerprint {
    private Fingerprint() {}

    public static String of(ClassFile file, ClassFile.Member method) {
        return of(file, method, method.code().instructions);
    }

    /** As if the method had only some of its instructions. */
    public static String of(ClassFile file, ClassFile.Member method, List<Instruction> kept) {
        return digest(file.name + " " + method.name + method.type + body(file, method.code(), kept));
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8)).toString().replace("-", "").substring(0, 12);
    }

    /** The place of the first instruction at or after an offset. */
    private static int placeOf(int[] offsets, int offset) {
        int place = Arrays.binarySearch(offsets, offset);
        return place >= 0 || -place - 1 == offsets.length ? place : -place - 1;
    }

    private static String body(ClassFile file, Code code, List<Instruction> kept) {
        int[] offsets = kept.stream().mapToInt(instruction -> instruction.offset).toArray();
        List<Object> words = new ArrayList<>();
        for (Instruction instruction : kept) {
            int constant = instruction.constant();
            words.add(instruction.op == Op.LDC_W ? Op.LDC : instruction.op);
            words.add(constant == 0 ? instruction.plainOperands() : file.pool.describe(constant));
            for (int argument : instruction.op == Op.INVOKEDYNAMIC ? file.bootstrapArguments(constant) : new int[0]) {
                words.add(file.pool.describe(argument));
            }
            Arrays.stream(instruction.targets).forEach(target -> words.add(placeOf(offsets, target)));
        }
        for (int i = 0; i < code.handlers.length; i++) {
            int value = code.handlers[i];
            words.add(i % 4 < 3 ? placeOf(offsets, value) : value == 0 ? "any" : file.pool.describe(value));
        }
        return words.toString();
    }
}
