package raygi.bytecode;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Works out which instruction pushed each slot of the stack, at every instruction of a method. */
final class Flow {
    /** For each instruction from 0 to 199, how many slots it takes and how many it gives. A ? depends on its operands. */
    private static final String[] EFFECTS = ("00 " + "01 ".repeat(8) + "02 02 01 01 01 02 02 01 01 01 01 02 " + "01 02 01 02 01 "
            + "?? ".repeat(20) + "21 22 21 22 21 21 21 21 " + "10 20 10 20 10 " + "?? ".repeat(20) + "30 40 30 40 30 30 30 30 "
            + "10 20 " + "?? ".repeat(7) + "21 42 ".repeat(10) + "11 22 11 22 " + "21 32 ".repeat(3) + "21 42 ".repeat(3) + "00 "
            + "12 11 12 21 21 22 11 12 12 21 22 21 11 11 11 " + "41 21 21 41 41 " + "10 ".repeat(6) + "20 ".repeat(8)
            + "00 01 00 10 10 " + "00 ".repeat(6) + "?? ".repeat(9) + "01 11 11 11 00 00 11 10 10 ?? ?? 10 10").split(" ");

    /** The stack before each instruction that can be reached, by its offset. A null slot has several sources. */
    private final Map<Integer, List<Instruction>> stacks = new HashMap<>();
    private final Deque<Integer> unsettled = new ArrayDeque<>();

    Flow(Code code) {
        Map<Integer, Integer> numbers = new HashMap<>();
        code.instructions.forEach(each -> numbers.put(each.offset, numbers.size()));
        reach(0, List.of());
        for (int i = 2; i < code.handlers.length; i += 4) {
            reach(code.handlers[i], java.util.Collections.singletonList(null));
        }
        while (!unsettled.isEmpty()) {
            int number = numbers.get(unsettled.pop());
            Instruction instruction = code.instructions.get(number);
            List<Instruction> before = stacks.get(instruction.offset);
            List<Instruction> after = after(instruction, new ArrayList<>(before));
            for (int target : instruction.targets) {
                reach(target, after);
            }
            if (goesOn(instruction.plainOp())) {
                reach(code.instructions.get(number + 1).offset, instruction.op == Op.JSR ? before : after);
            }
        }
    }

    Instruction sourceOf(Instruction user, int depth) {
        List<Instruction> stack = stacks.getOrDefault(user.offset, List.of());
        return depth < stack.size() ? stack.get(stack.size() - 1 - depth) : null;
    }

    private static boolean goesOn(int op) {
        return op != Op.GOTO && op != Op.ATHROW && (op < Op.RET || op > Op.RETURN);
    }

    private void reach(int offset, List<Instruction> stack) {
        List<Instruction> known = stacks.get(offset);
        List<Instruction> merged = new ArrayList<>(stack);
        for (int i = 0; known != null && i < merged.size(); i++) {
            if (known.get(i) != merged.get(i)) {
                merged.set(i, null);
            }
        }
        if (!merged.equals(known)) {
            stacks.put(offset, merged);
            unsettled.push(offset);
        }
    }

    private static List<Instruction> after(Instruction instruction, List<Instruction> stack) {
        int op = instruction.plainOp();
        int top = stack.size();
        if (op == Op.SWAP) {
            java.util.Collections.swap(stack, top - 1, top - 2);
        } else if (op >= Op.DUP && op < Op.SWAP) {
            int copied = 1 + (op - Op.DUP) / 3;
            int passed = (op - Op.DUP) % 3;
            stack.addAll(top - copied - passed, new ArrayList<>(stack.subList(top - copied, top)));
        } else {
            stack.subList(top - taken(instruction, op), top).clear();
            stack.addAll(java.util.Collections.nCopies(given(instruction, op), instruction));
        }
        return stack;
    }

    private static int taken(Instruction instruction, int op) {
        Ref ref = instruction.ref();
        return switch (op) {
            case Op.GETSTATIC -> 0;
            case Op.GETFIELD -> 1;
            case Op.PUTSTATIC -> Ref.slots(ref.type());
            case Op.PUTFIELD -> 1 + Ref.slots(ref.type());
            case Op.INVOKESTATIC, Op.INVOKEDYNAMIC -> ref.argumentSlots();
            case Op.INVOKEVIRTUAL, Op.INVOKESPECIAL, Op.INVOKEINTERFACE -> 1 + ref.argumentSlots();
            case Op.MULTIANEWARRAY -> instruction.dimensions();
            default -> EFFECTS[op].charAt(0) - '0';
        };
    }

    private static int given(Instruction instruction, int op) {
        if (op == Op.PUTSTATIC || op == Op.PUTFIELD) {
            return 0;
        } else if (op == Op.MULTIANEWARRAY) {
            return 1;
        }
        return instruction.ref() != null ? Ref.slots(instruction.ref().result()) : EFFECTS[op].charAt(1) - '0';
    }
}
