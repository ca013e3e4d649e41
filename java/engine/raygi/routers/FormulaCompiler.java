package raygi.routers;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Turns a postfix formula, such as {@code age/0 2.0 mul/2}, into a class that calls the methods of
 * {@link Primitives}. The JIT then makes machine code of it. Writing the few instructions directly
 * takes microseconds, where javac would take longer than the replay.
 */
final class FormulaCompiler {
    private static final int KEPT = 128;
    private static final String SITUATION = "(Lraygi/knowledge/Situation;)D";
    private static final int JAVA_17 = 61;
    private static final int PUBLIC = 0x01;
    private static final int UTF8 = 1;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;
    private static final int LDC2_W = 0x14;
    private static final int ALOAD_0 = 0x2A;
    private static final int ALOAD_1 = 0x2B;
    private static final int DRETURN = 0xAF;
    private static final int RETURN = 0xB1;
    private static final int INVOKESPECIAL = 0xB7;
    private static final int INVOKESTATIC = 0xB8;

    /** Offspring share most formulas with their parents, and those are already machine code. */
    private static final Map<String, Formula> RECENT = new LinkedHashMap<>(KEPT, 0.75f, true);

    private final Bytes constants = new Bytes();
    private int nextConstant = 1;

    private static final class Bytes extends DataOutputStream {
        Bytes() {
            super(new ByteArrayOutputStream());
        }

        Bytes shorts(int... values) throws IOException {
            for (int value : values) {
                writeShort(value);
            }
            return this;
        }

        Bytes tag(int value) throws IOException {
            writeByte(value);
            return this;
        }

        byte[] toArray() {
            return ((ByteArrayOutputStream) out).toByteArray();
        }
    }

    static Formula compile(String postfix) {
        Formula formula = RECENT.computeIfAbsent(postfix, FormulaCompiler::load);
        if (RECENT.size() > KEPT) {
            RECENT.remove(RECENT.keySet().iterator().next());
        }
        return formula;
    }

    private static Formula load(String postfix) {
        try {
            byte[] classFile = new FormulaCompiler().classFile(postfix.split(" "));
            return (Formula) MethodHandles.lookup().defineHiddenClass(classFile, true).lookupClass()
                    .getConstructor().newInstance();
        } catch (IOException | ReflectiveOperationException e) {
            throw new IllegalStateException("cannot compile " + postfix, e);
        }
    }

    private byte[] classFile(String[] words) throws IOException {
        int object = classConstant("java/lang/Object");
        Bytes constructor = new Bytes().tag(ALOAD_0).tag(INVOKESPECIAL).shorts(methodConstant(object, "<init>", "()V"));
        Bytes members = new Bytes().shorts(PUBLIC, classConstant("raygi/routers/Compiled"), object);
        members.shorts(1, classConstant("raygi/routers/Formula"), 0, 2);
        writeMethod(members, "<init>", "()V", constructor.tag(RETURN), 1);
        writeMethod(members, "of", SITUATION, instructions(words).tag(DRETURN), 2 * words.length);
        Bytes file = new Bytes().shorts(0xCAFE, 0xBABE, 0, JAVA_17, nextConstant);
        file.write(constants.toArray());
        file.write(members.shorts(0).toArray());
        return file.toArray();
    }

    private Bytes instructions(String[] words) throws IOException {
        int primitives = classConstant("raygi/routers/Primitives");
        Bytes code = new Bytes();
        for (String word : words) {
            String[] call = word.split("/");
            if (call.length == 1) {
                constants.tag(DOUBLE).writeDouble(Double.parseDouble(word));
                code.tag(LDC2_W).shorts(nextConstant);
                nextConstant += 2;
            } else if (call[1].equals("0")) {
                code.tag(ALOAD_1).tag(INVOKESTATIC).shorts(methodConstant(primitives, call[0], SITUATION));
            } else {
                String type = "(" + "D".repeat(Integer.parseInt(call[1])) + ")D";
                code.tag(INVOKESTATIC).shorts(methodConstant(primitives, call[0], type));
            }
        }
        return code;
    }

    private void writeMethod(Bytes out, String name, String type, Bytes code, int stack) throws IOException {
        out.shorts(PUBLIC, textConstant(name), textConstant(type), 1, textConstant("Code")).writeInt(12 + code.size());
        out.shorts(stack, 2).writeInt(code.size());
        out.write(code.toArray());
        out.shorts(0, 0);
    }

    private int textConstant(String text) throws IOException {
        constants.tag(UTF8).writeUTF(text);
        return nextConstant++;
    }

    private int classConstant(String name) throws IOException {
        return reference(CLASS, textConstant(name));
    }

    private int methodConstant(int owner, String name, String type) throws IOException {
        return reference(METHOD, owner, reference(NAME_AND_TYPE, textConstant(name), textConstant(type)));
    }

    private int reference(int kind, int... targets) throws IOException {
        constants.tag(kind).shorts(targets);
        return nextConstant++;
    }
}
