package raygi.routers;

import java.lang.invoke.MethodHandles;
import java.util.LinkedHashMap;
import java.util.Map;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.bytecode.Snippet;

/**
 * Turns a postfix formula, such as {@code age/0 2.0 mul/2}, into a class that calls the methods of
 * {@link Primitives}. The JIT then makes machine code of it. Writing the few instructions directly
 * takes microseconds, where javac would take longer than the replay.
 */
public final class FormulaCompiler {
    private static final int KEPT = 128;
    private static final String SITUATION = "Lraygi/knowledge/Situation;";

    /** Offspring share most shapes with their parents, and those are already machine code. */
    private static final Map<String, Formula.Shape> RECENT = new LinkedHashMap<>(KEPT, 0.75f, true);

    private FormulaCompiler() {}

    /** Adds the class of a user's input, whose method formulas then name as {@code Class.input/0}. */
    public static void define(byte[] classFile) {
        try {
            MethodHandles.lookup().defineClass(classFile);
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
    }

    static Formula compile(String postfix) {
        String[] words = postfix.split(" ");
        double[] constants = new double[words.length];
        for (int i = 0, count = 0; i < words.length; i++) {
            if (!words[i].contains("/")) {
                constants[count++] = Double.parseDouble(words[i]);
                words[i] = "#";
            }
        }
        Formula.Shape shape = RECENT.computeIfAbsent(String.join(" ", words), FormulaCompiler::load);
        if (RECENT.size() > KEPT) {
            RECENT.remove(RECENT.keySet().iterator().next());
        }
        return new Formula(shape, constants);
    }

    private static Formula.Shape load(String postfix) {
        ClassFile file = new ClassFile("raygi/routers/Compiled");
        file.interfaces.add(ClassFile.nameOf(Formula.Shape.class));
        file.addMethod("<init>", "()V",
                file.snippet().op(Op.ALOAD_0).use(Op.INVOKESPECIAL, new Ref(file.parent, "<init>", "()V")).op(Op.RETURN));
        Snippet code = file.snippet();
        int constants = 0;
        for (String word : postfix.split(" ")) {
            String[] call = word.split("/");
            if (call.length == 1) {
                code.load("[D", 2).integer(constants++).op(Op.DALOAD);
            } else if (call[1].equals("0")) {
                String[] place = (call[0].contains(".") ? call[0] : "Primitives." + call[0]).split("\\.");
                code.load(SITUATION, 1).use(Op.INVOKESTATIC, new Ref("raygi/routers/" + place[0], place[1], "(" + SITUATION + ")D"));
            } else {
                code.call(Primitives.class, call[0], "(" + "D".repeat(Integer.parseInt(call[1])) + ")D");
            }
        }
        file.addMethod("of", "(" + SITUATION + "[D)D", code.op(Op.DRETURN));
        try {
            return (Formula.Shape) MethodHandles.lookup().defineHiddenClass(file.toBytes(), true).lookupClass()
                    .getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot compile " + postfix, e);
        }
    }
}
