package raygi.routers;

import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.bytecode.Snippet;

/**
 * Turns a postfix formula, such as {@code age/0 2.0 mul/2}, into a class that calls the methods of
 * {@link Primitives}. The JIT then makes machine code of it. Writing the few instructions directly
 * takes microseconds, where javac would take longer than the replay.
 *
 * <p>The largest parts that read only shared inputs go into a method of their own. No operation changes its place in the
 * order, so every score is the very number that the exported router works out.
 */
public final class FormulaCompiler {
    private static final int KEPT = 128;
    private static final String SITUATION = "Lraygi/knowledge/Situation;";
    private static final String CONSTANT = "#";
    /** As instructions, so that the JIT's budget for inlining is left to the inputs. */
    private static final Map<String, Integer> OPERATORS = Map.of("add", Op.DADD, "sub", Op.DSUB, "mul", Op.DMUL);

    /** Offspring share most shapes with their parents, and those are already machine code. */
    private static final Map<List<Object>, Formula.Shape> RECENT = new LinkedHashMap<>(KEPT, 0.75f, true);

    /** A constant has its place among the values. */
    private record Part(String name, List<Part> arguments, int place, boolean isShared) {}

    private final ClassFile file = new ClassFile("raygi/routers/Compiled");
    private final Snippet shared = file.snippet();
    private final Map<Part, Integer> places = new HashMap<>();
    private int values;

    private FormulaCompiler() {}

    /** Adds the class of a user's input, whose method formulas then name as {@code Class.input/0}. */
    public static void define(byte[] classFile) {
        try {
            MethodHandles.lookup().defineClass(classFile);
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
    }

    /** It needs no call of {@link Formula#workOutShared}. */
    static Formula compile(String postfix) {
        return compile(postfix, Set.of());
    }

    static Formula compile(String postfix, Set<String> sharedInputs) {
        String[] words = postfix.split(" ");
        double[] values = new double[2 * words.length];
        for (int i = 0, count = 0; i < words.length; i++) {
            if (!words[i].contains("/")) {
                values[count++] = Double.parseDouble(words[i]);
                words[i] = CONSTANT;
            }
        }
        Formula.Shape shape = RECENT.computeIfAbsent(List.of(String.join(" ", words), sharedInputs),
                key -> new FormulaCompiler().load(words, sharedInputs));
        if (RECENT.size() > KEPT) {
            RECENT.remove(RECENT.keySet().iterator().next());
        }
        return new Formula(shape, values);
    }

    private Formula.Shape load(String[] words, Set<String> sharedInputs) {
        file.interfaces.add(ClassFile.nameOf(Formula.Shape.class));
        file.addMethod("<init>", "()V",
                file.snippet().op(Op.ALOAD_0).use(Op.INVOKESPECIAL, new Ref(file.parent, "<init>", "()V")).op(Op.RETURN));
        Snippet code = file.snippet();
        Part formula = parse(words, sharedInputs);
        readInputs(formula, code);
        write(formula, code);
        file.addMethod("of", "(" + SITUATION + "[D)D", code.op(Op.DRETURN));
        file.addMethod("workOutShared", "(" + SITUATION + "[D)V", shared.op(Op.RETURN));
        try {
            return (Formula.Shape) MethodHandles.lookup().defineHiddenClass(file.toBytes(), true).lookupClass()
                    .getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot compile " + String.join(" ", words), e);
        }
    }

    private Part parse(String[] words, Set<String> sharedInputs) {
        List<Part> stack = new ArrayList<>();
        for (String word : words) {
            String[] call = word.split("/");
            if (word.equals(CONSTANT)) {
                stack.add(new Part(word, List.of(), values++, !sharedInputs.isEmpty()));
            } else {
                List<Part> top = stack.subList(stack.size() - Integer.parseInt(call[1]), stack.size());
                boolean isShared = top.isEmpty() ? sharedInputs.contains(call[0]) : top.stream().allMatch(Part::isShared);
                Part part = new Part(call[0], List.copyOf(top), -1, isShared);
                top.clear();
                stack.add(part);
            }
        }
        return stack.get(0);
    }

    /**
     * Each input is read once, and all before any arithmetic. On x86, turning a whole number into a double waits for the old
     * value of its register, so inputs that stood among the divisions would make each division wait for the last.
     */
    private void readInputs(Part part, Snippet code) {
        if (part.arguments.isEmpty() && !part.name.equals(CONSTANT) && !places.containsKey(part)) {
            String[] method = (part.name.contains(".") ? part.name : "Primitives." + part.name).split("\\.");
            Ref input = new Ref("raygi/routers/" + method[0], method[1], "(" + SITUATION + ")D");
            (part.isShared ? shared : code).load("[D", 2).integer(values).load(SITUATION, 1).use(Op.INVOKESTATIC, input).op(Op.DASTORE);
            places.put(part, values++);
        }
        part.arguments.forEach(argument -> readInputs(argument, code));
    }

    private void write(Part part, Snippet code) {
        if (part.name.equals(CONSTANT)) {
            code.load("[D", 2).integer(part.place).op(Op.DALOAD);
        } else if (part.arguments.isEmpty() || (part.isShared && code != shared)) {
            code.load("[D", 2).integer(places.computeIfAbsent(part, this::writeShared)).op(Op.DALOAD);
        } else {
            part.arguments.forEach(argument -> write(argument, code));
            if (OPERATORS.containsKey(part.name)) {
                code.op(OPERATORS.get(part.name));
            } else {
                code.call(Primitives.class, part.name, "(" + "D".repeat(part.arguments.size()) + ")D");
            }
        }
    }

    private int writeShared(Part part) {
        shared.load("[D", 2).integer(values);
        write(part, shared);
        shared.op(Op.DASTORE);
        return values++;
    }
}
