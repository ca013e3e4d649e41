package raygi.one;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Fingerprint;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;

/** Tells the methods of released versions of ONE from the user's own. */
public final class Known {
    private static final Set<String> METHODS = new HashSet<>();

    static {
        for (String line : KnownMethods.LINES) {
            METHODS.addAll(Arrays.asList(line.split(" ")));
        }
    }

    private Known() {}

    /** The method must be as it was built. */
    static boolean is(ClassFile file, ClassFile.Member method) {
        return METHODS.contains(fingerprint(file, method));
    }

    /** A known constructor stays known if it also gives plain values to fields that no known method uses. */
    static String fingerprint(ClassFile file, ClassFile.Member method) {
        String whole = Fingerprint.of(file, method);
        if (METHODS.contains(whole) || !method.name.equals("<init>")) {
            return whole;
        }
        Set<String> used = new HashSet<>();
        for (ClassFile.Member other : file.methods) {
            if (other.code() != null && METHODS.contains(Fingerprint.of(file, other))) {
                other.code().instructions.stream().filter(each -> each.ref() != null).forEach(each -> used.add(each.ref().name()));
            }
        }
        List<Instruction> kept = new ArrayList<>();
        for (Instruction instruction : method.code().instructions) {
            boolean isAdded = instruction.op == Op.PUTFIELD && !used.contains(instruction.ref().name())
                    && file.member(instruction.ref().name(), instruction.ref().type()) != null;
            int length = isAdded ? lengthOfPlainValue(kept) : 0;
            if (length > 0 && kept.size() > length && kept.get(kept.size() - length - 1).op == Op.ALOAD_0) {
                kept.subList(kept.size() - length - 1, kept.size()).clear();
            } else {
                kept.add(instruction);
            }
        }
        String stripped = Fingerprint.of(file, method, kept);
        return METHODS.contains(stripped) ? stripped : whole;
    }

    /** How many of the last instructions give a constant, a variable or an empty collection; 0 if they do something else. */
    private static int lengthOfPlainValue(List<Instruction> code) {
        int size = code.size();
        if (size > 0 && code.get(size - 1).op <= Op.ALOAD_3) {
            return 1;
        }
        boolean isCollection = size > 2 && code.get(size - 3).op == Op.NEW && code.get(size - 2).op == Op.DUP && code.get(size - 1).isCall()
                && code.get(size - 3).className().matches("java/util/\\w+(List|Map|Set|Deque)") && code.get(size - 1).ref().type().equals("()V");
        return isCollection ? 3 : 0;
    }

    /** Whether raygi wrote the class itself. */
    static boolean isGenerated(String name) {
        return name.matches("(routing/Evolved[0-9a-f]{32}|report/RaygiCounts)(\\$.*)?");
    }
}
