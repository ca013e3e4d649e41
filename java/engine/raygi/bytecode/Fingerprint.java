package raygi.bytecode;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.UUID;

/** Names what a class does, whatever its comments, layout, order of members and debugging information. */
public final class Fingerprint {
    private Fingerprint() {}

    /** Of a class together with those nested in it. */
    public static String of(List<ClassFile> classes) {
        TreeSet<String> lines = new TreeSet<>();
        for (ClassFile file : classes) {
            lines.add(file.name + " " + file.parent + " " + file.interfaces);
            for (List<ClassFile.Member> members : List.of(file.fields, file.methods)) {
                members.forEach(member -> lines.add(file.name + " " + member.name + member.type + body(file, member)));
            }
        }
        return digest(String.join("\n", lines));
    }

    public static String of(ClassFile file, ClassFile.Member method) {
        return digest(file.name + " " + method.name + method.type + body(file, method));
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(StandardCharsets.UTF_8)).toString().replace("-", "").substring(0, 12);
    }

    private static String body(ClassFile file, ClassFile.Member member) {
        Code code = member.code();
        if (code == null) {
            byte[] value = ClassFile.find(member.attributes, "ConstantValue");
            return value == null ? "" : file.pool.describe(ByteBuffer.wrap(value).getChar());
        }
        int[] offsets = code.instructions.stream().mapToInt(instruction -> instruction.offset).toArray();
        List<Object> words = new ArrayList<>();
        for (Instruction instruction : code.instructions) {
            int constant = instruction.constant();
            words.add(instruction.op == Op.LDC_W ? Op.LDC : instruction.op);
            words.add(constant == 0 ? instruction.plainOperands() : file.pool.describe(constant));
            for (int argument : instruction.op == Op.INVOKEDYNAMIC ? file.bootstrapArguments(constant) : new int[0]) {
                words.add(file.pool.describe(argument));
            }
            Arrays.stream(instruction.targets).forEach(target -> words.add(Arrays.binarySearch(offsets, target)));
        }
        for (int i = 0; i < code.handlers.length; i++) {
            int value = code.handlers[i];
            words.add(i % 4 < 3 ? Arrays.binarySearch(offsets, value) : value == 0 ? "any" : file.pool.describe(value));
        }
        return words.toString();
    }
}
