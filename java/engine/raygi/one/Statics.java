package raygi.one;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Snippet;

/**
 * Gives every run the static state of a new JVM, yet keeps the classes and their machine code. Static
 * initialisers become plain methods, which run at a class's first use in each run, as the JVM would run them.
 */
public final class Statics {
    private static final String INITIALISER = "raygi$initialise";
    private static final boolean[] READY = new boolean[1 << 16];
    private static OneLoader loader;

    private Statics() {}

    /** Starts a run of this loader's classes. */
    static void start(OneLoader running) {
        loader = running;
        Arrays.fill(READY, false);
    }

    public static void need(int number) {
        if (!READY[number]) {
            initialise(number);
        }
    }

    private static void initialise(int number) {
        READY[number] = true;
        raygi.hybrid.Watch.change();
        ClassFile file = loader.library.get(loader.numbered.get(number));
        if (isManaged(loader.library.get(file.parent), loader.library)) {
            need(loader.numberOf(file.parent));
        }
        Class<?> type = loader.find(file.name);
        for (Field field : type.getDeclaredFields()) {
            if (Modifier.isStatic(field.getModifiers()) && !Modifier.isFinal(field.getModifiers())) {
                Reflect.put(field, null, Array.get(Array.newInstance(field.getType(), 1), 0));
            }
        }
        long settingsRead = Leaks.settingsRead;
        if (file.member("<clinit>", "()V") != null) {
            Reflect.call(type, INITIALISER);
        }
        Leaks.initialised(type, Leaks.settingsRead > settingsRead);
    }

    /** Reflection would have had the JVM initialise the class. */
    public static void need(Object classOrField) {
        Class<?> type = classOrField instanceof Field field ? field.getDeclaringClass() : (Class<?>) classOrField;
        if (type.getClassLoader() == loader && isManaged(loader.library.get(ClassFile.nameOf(type)), loader.library)) {
            need(loader.numberOf(ClassFile.nameOf(type)));
        }
    }

    /** The JVM itself has to initialise interfaces and enums. */
    private static boolean canBeReset(ClassFile file) {
        return !Modifier.isInterface(file.access) && !file.parent.equals("java/lang/Enum");
    }

    private static boolean isManaged(ClassFile file, Library library) {
        return file != null && canBeReset(file) && (isManaged(library.get(file.parent), library)
                || file.fields.stream().anyMatch(field -> field.isStatic() && !field.isConstant())
                || file.member("<clinit>", "()V") != null);
    }

    /** Whether the class may hold state that no reset reaches, so that the next run needs a new loader. */
    static boolean keepsState(ClassFile file) {
        return !canBeReset(file) && file.fields.stream().anyMatch(field -> !Modifier.isFinal(field.access)
                || (field.type.length() > 1 && !field.type.matches("\\[?L(java/lang/String|\\Q" + file.name + "\\E);")));
    }

    static void rewrite(ClassFile file, OneLoader owner) {
        Library library = owner.library;
        boolean managed = isManaged(file, library);
        for (ClassFile.Member method : file.methods) {
            if (method.code() == null) {
                continue;
            }
            if (file.name.equals("core/Settings") && method.name.equals("getSetting")) {
                method.code().prologue.call(Leaks.class, "readSetting", "()V");
            }
            if (managed && method.name.equals("<clinit>")) {
                method.name = INITIALISER;
            } else if (managed && (method.isStatic() || method.name.equals("<init>"))) {
                need(method.code().prologue, owner.numberOf(file.name));
            }
            for (Instruction instruction : method.code().instructions) {
                if (instruction.op == Op.GETSTATIC || instruction.op == Op.PUTSTATIC) {
                    ClassFile declarer = library.declarer(instruction.ref());
                    if (instruction.op == Op.GETSTATIC && instruction.ref().name().equals("$assertionsDisabled")) {
                        instruction.replace().op(Op.ICONST_1);
                    } else if (isManaged(declarer, library)) {
                        if (!library.extendsOrIs(file.name, declarer.name)) {
                            need(instruction.before, owner.numberOf(declarer.name));
                        }
                        Leaks.rewrite(instruction, declarer);
                    }
                } else if (instruction.isCall() && instruction.ref().owner().equals("java/lang/Class")
                        && instruction.ref().name().matches("forName|get(Declared)?Field")) {
                    instruction.after.op(Op.DUP).call(Statics.class, "need", "(Ljava/lang/Object;)V");
                }
            }
        }
        for (ClassFile.Member field : file.fields) {
            field.access &= managed && field.isStatic() && !field.isConstant() ? ~Modifier.FINAL : -1;
        }
    }

    private static void need(Snippet place, int number) {
        place.integer(number).call(Statics.class, "need", "(I)V");
    }
}
