package raygi.hybrid;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Code;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.bytecode.Snippet;
import raygi.hybrid.Jdk.Kind;

/** Guards one method's calls into the JDK, as {@link Jdk} describes them. */
final class CallGuards {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String ONE = "(" + OBJECT + ")V";
    private static final String TWO = "(" + OBJECT + OBJECT + ")V";
    private static final String AT_SITE = "(" + OBJECT + "I)V";
    /** As many as the spare locals hold. */
    private static final int MOST_ARGUMENTS = 14;

    private final ClassFile file;
    private final Code code;
    private final Calls.Sites sites;
    private final int receiver;
    private final int parameterSlots;
    /** Such as the calls on iterators that never leave their loops. */
    private final Set<Instruction> unguarded = new HashSet<>();

    CallGuards(ClassFile file, ClassFile.Member method, Calls.Sites sites) {
        this.file = file;
        code = method.code();
        parameterSlots = new Ref(file.name, method.name, method.type).argumentSlots() + (method.isStatic() ? 0 : 1);
        this.sites = sites;
        receiver = code.spareLocal;
    }

    void guard(Instruction call) {
        Ref called = call.ref();
        List<String> parameters = called.parameters();
        if (unguarded.contains(call) || (call.op != Op.INVOKESTATIC && called.name().equals("getClass"))) {
            return;
        } else if (parameters.size() > MOST_ARGUMENTS) {
            call.before.call(Watch.class, "changeAnything", "()V");
            return;
        }
        for (int i = parameters.size() - 1; i >= 0; i--) {
            call.before.store(parameters.get(i), argument(i));
        }
        if (call.op == Op.INVOKEDYNAMIC) {
            guardDynamic(call);
        } else if (call.op == Op.INVOKESTATIC) {
            guardStatic(call);
        } else if (called.name().equals("<init>")) {
            guardConstructor(call);
        } else if (call.op == Op.INVOKESPECIAL) {
            guardInherited(call);
        } else {
            guardVirtual(call);
        }
        for (int i = 0; i < parameters.size(); i++) {
            call.before.load(parameters.get(i), argument(i));
        }
    }

    private int argument(int number) {
        return code.spareLocal + 2 + 2 * number;
    }

    private static boolean mayChange(String type) {
        return type.length() > 1 && !Jdk.FINAL_VALUES.matcher(type.substring(1, type.length() - 1)).matches();
    }

    private void onArgument(Instruction call, int number, String guard) {
        call.before.load(OBJECT, argument(number)).call(Containers.class, guard, ONE);
    }

    private void readArguments(Instruction call, int first) {
        List<String> parameters = call.ref().parameters();
        for (int i = first; i < parameters.size(); i++) {
            if (mayChange(parameters.get(i))) {
                onArgument(call, i, "readWhole");
            }
        }
    }

    private static void resultIsNew(Instruction call) {
        call.after.op(Op.DUP).call(Containers.class, "born", ONE);
    }

    private void guardDynamic(Instruction site) {
        switch (file.bootstrapMethod(site.constant()).owner()) {
            case "java/lang/invoke/LambdaMetafactory", "java/lang/runtime/SwitchBootstraps" -> { }
            case "java/lang/invoke/StringConcatFactory" -> readArguments(site, 0);
            case "java/lang/runtime/ObjectMethods" -> site.before.call(Containers.class, "readAny", "()V");
            default -> site.before.call(Watch.class, "changeAnything", "()V");
        }
    }

    private void guardStatic(Instruction call) {
        Ref called = call.ref();
        String name = called.owner() + "." + called.name();
        if (Jdk.PURE.matcher(name).matches() && !name.equals("java/lang/Character.toChars")) {
            readArguments(call, 0);
            if (name.startsWith("java/util/Arrays.copyOf")) {
                resultIsNew(call);
            }
        } else if (Jdk.WRAPS.matcher(name).matches()) {
            call.after.op(Op.DUP).load(OBJECT, argument(0)).call(Containers.class, "wraps", TWO);
        } else if (name.equals("java/util/Collections.shuffle") && called.parameters().size() == 2) {
            onArgument(call, 0, "writeArgument");
            onArgument(call, 1, "writeArgument");
        } else if (Jdk.WRITES_FIRST.matcher(name).matches()) {
            onArgument(call, 0, "writeArgument");
            readArguments(call, 0);
        } else if (name.equals("java/lang/System.arraycopy")) {
            onArgument(call, 0, "readArgument");
            onArgument(call, 2, "writeArgument");
        } else if (called.owner().equals("java/util/stream/Collectors")) {
            if (!Jdk.OWN_COLLECTORS.matcher(called.name() + called.type()).matches()) {
                call.before.text("it uses Collectors." + called.name()).call(Needs.class, "everyTurn", "(Ljava/lang/String;)V");
            }
        } else {
            call.before.call(Watch.class, "changeAnything", "()V");
        }
    }

    private void guardConstructor(Instruction call) {
        Ref called = call.ref();
        Kind kind = called.owner().equals("java/lang/Throwable") ? Kind.VALUE : Jdk.kindOf(called.owner());
        if (called.owner().equals("java/util/LinkedHashMap") && called.type().endsWith("Z)V")) {
            call.before.load("Z", argument(2)).call(Containers.class, "orderedByAccess", "(Z)V");
        }
        if (kind != Kind.VALUE && kind != Kind.CONTAINER) {
            call.before.call(Watch.class, "changeAnything", "()V");
        } else if (called.owner().matches("java/util/(Array|Linked)List") && called.type().contains("Collection")) {
            onArgument(call, 0, "readArgument");
        } else {
            readArguments(call, 0);
        }
        if (kind == Kind.CONTAINER && code.leavesMade(call)) {
            resultIsNew(call);
        }
    }

    /** A call such as {@code super.toString()}. */
    private void guardInherited(Instruction call) {
        if (Jdk.kindOf(call.ref().owner()) != Kind.VALUE) {
            call.before.call(Watch.class, "changeAnything", "()V");
        } else if (call.ref().name().equals("clone")) {
            call.before.op(Op.DUP).call(Guards.class, "cloning", ONE);
            call.after.op(Op.DUP).call(Guards.class, "cloned", ONE);
        }
    }

    private void guardVirtual(Instruction call) {
        Ref called = call.ref();
        if (Jdk.FINAL_VALUES.matcher(called.owner()).matches() && !Jdk.hasEffects(String.class, called)) {
            readArguments(call, called.name().equals("equals") ? 1 : 0);
            if (called.result().startsWith("[")) {
                resultIsNew(call);
            }
            return;
        }
        int site = sites.add(called);
        Snippet before = call.before.op(Op.DUP).store(OBJECT, receiver).op(Op.DUP).integer(site);
        Jdk.Effect effect = Jdk.effectOf(called);
        switch (effect) {
            case READS -> before.call(Calls.class, "reads", AT_SITE);
            case READS_ELEMENTS -> before.call(Calls.class, "readsElements", AT_SITE);
            case LOOKS_UP -> before.call(Calls.class, "looksUp", AT_SITE);
            case WRITES -> before.call(Calls.class, "writes", AT_SITE);
            case MAKES_COPY -> {
                before.call(Calls.class, "reads", AT_SITE);
                afterwards(call, "madeCopy", site);
            }
            case MAKES_VIEW -> {
                boolean isPlainLoop = startsPlainLoop(call);
                before.call(Calls.class, isPlainLoop ? "iterates" : "reads", AT_SITE);
                if (!isPlainLoop) {
                    afterwards(call, "madeView", site);
                }
            }
            case ADVANCES -> {
                before.call(Calls.class, "advances", AT_SITE);
                if (called.result().length() > 1) {
                    call.after.op(Op.DUP).load(OBJECT, receiver).call(Calls.class, "advanced", TWO);
                }
            }
            case PUTS -> {
                if (called.parameters().equals(List.of(OBJECT, OBJECT))) {
                    before.load(OBJECT, argument(0)).load(OBJECT, argument(1)).call(Calls.class, "puts", "(" + OBJECT + "I" + OBJECT + OBJECT + ")V");
                } else {
                    before.call(Calls.class, "writes", AT_SITE);
                }
            }
            case RESIZES -> {
                before.call(Calls.class, "sizeBefore", "(" + OBJECT + "I)I").store("I", receiver + 1);
                call.after.load(OBJECT, receiver).load("I", receiver + 1).call(Calls.class, "resized", AT_SITE);
            }
            case WRITES_ARGUMENT -> {
                before.call(Calls.class, "reads", AT_SITE);
                onArgument(call, 0, "writeArgument");
                afterwards(call, "madeCopy", site);
            }
            case UNKNOWN -> {
                before.call(Calls.class, "unknown", AT_SITE);
                if (called.owner().startsWith("java/util/stream/") && called.name().equals("collect")) {
                    afterwards(call, "madeCopy", site);
                }
            }
        }
        if (effect != Jdk.Effect.WRITES_ARGUMENT) {
            guardArguments(call, effect);
        }
    }

    private void afterwards(Instruction call, String guard, int site) {
        if (call.ref().result().length() > 1) {
            call.after.op(Op.DUP).load(OBJECT, receiver).integer(site).call(Calls.class, guard, "(" + OBJECT + OBJECT + "I)V");
        }
    }

    private void guardArguments(Instruction call, Jdk.Effect effect) {
        String name = call.ref().name();
        List<String> parameters = call.ref().parameters();
        if (name.equals("sort")) {
            call.before.load(OBJECT, receiver).call(Containers.class, "readWhole", ONE);
        }
        // A map does not look at the values that it is given, nor a function of the user's unguarded at anything.
        int looksAt = name.matches("put|getOrDefault") ? 1 : name.matches("apply|accept|test") ? 0 : parameters.size();
        for (int i = 0; i < Math.min(looksAt, parameters.size()); i++) {
            if (mayChange(parameters.get(i)) && effect == Jdk.Effect.UNKNOWN) {
                onArgument(call, i, "readWhole");
            } else if (mayChange(parameters.get(i))) {
                String guard = name.equals("add") ? "adds" : name.equals("addAll") ? "addsAll" : "compares";
                call.before.load(OBJECT, receiver).load(OBJECT, argument(i)).call(Calls.class, guard, TWO);
            }
        }
    }

    /** Leaves the use of the list that a call returns unguarded, if that only looks at it. Tells whether it does. */
    boolean leaveOutLookAt(Instruction call) {
        Instruction next = code.instructions.get(code.instructions.indexOf(call) + 1);
        if (code.isJumpedTo(next)) {
            return false;
        }
        List<Instruction> uses = next.plainOp() == Op.ASTORE ? usesOfLocal(next) : List.of(next);
        boolean onlyLooks = uses != null && uses.stream().allMatch(this::looksAtList);
        if (onlyLooks) {
            unguarded.addAll(uses);
        }
        return onlyLooks;
    }

    private boolean looksAtList(Instruction use) {
        return use.calls("java/util/List", "size") || use.calls("java/util/List", "isEmpty") || use.calls("java/util/List", "get")
                || (use.calls("java/util/List", "iterator") && startsPlainLoop(use));
    }

    /** The calls on a local that is stored only here. Null if it is used in any other way. */
    private List<Instruction> usesOfLocal(Instruction store) {
        List<Instruction> uses = new java.util.ArrayList<>();
        for (Instruction each : code.instructions) {
            if (each.plainOp() == Op.ASTORE && each.local() == store.local() && each != store) {
                return null;
            } else if (each.plainOp() == Op.ALOAD && each.local() == store.local()) {
                Instruction use = code.instructions.stream().filter(call -> call.op == Op.INVOKEINTERFACE
                        && code.sourceOf(call, call.ref().argumentSlots()) == each).findFirst().orElse(null);
                if (use == null) {
                    return null;
                }
                uses.add(use);
            }
        }
        return store.local() < parameterSlots ? null : uses;
    }

    /** Whether an iterator goes into a local that is only ever asked for its next element, which is not a map's entry. */
    private boolean startsPlainLoop(Instruction call) {
        List<Instruction> all = code.instructions;
        int start = all.indexOf(call) + 1;
        Instruction store = all.get(start);
        if (!call.ref().name().equals("iterator") || store.plainOp() != Op.ASTORE || code.isJumpedTo(store)) {
            return false;
        }
        Set<Instruction> uses = new HashSet<>();
        int end = start;
        for (int at = start + 1; at < all.size() && !(all.get(at).plainOp() == Op.ASTORE && all.get(at).local() == store.local()); at++) {
            if (all.get(at).plainOp() == Op.ALOAD && all.get(at).local() == store.local()) {
                Instruction use = all.get(at + 1);
                boolean asks = use.calls("java/util/Iterator", "hasNext") || use.calls("java/util/Iterator", "next");
                if (!asks || code.isJumpedTo(use) || (all.get(at + 2).op == Op.CHECKCAST && all.get(at + 2).className().endsWith("$Entry"))) {
                    return false;
                }
                uses.add(use);
                end = at + 1;
            }
        }
        for (int at = 0; at < all.size(); at++) {
            boolean isOutside = at < start || (at > end && isStoredBetween(store, end, at));
            if (isOutside && all.get(at).jumpsInto(store.offset, all.get(end).offset)) {
                return false;
            }
        }
        unguarded.addAll(uses);
        return true;
    }

    private boolean isStoredBetween(Instruction store, int first, int last) {
        return code.instructions.subList(first, last).stream().anyMatch(each -> each.plainOp() == Op.ASTORE && each.local() == store.local());
    }
}
