package raygi.hybrid;

import java.util.List;
import java.util.regex.Pattern;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** The JDK's classes are not rewritten, so calls to them are guarded by name. One that is not listed is a change. */
final class CallGuards {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final Pattern PURE = Pattern.compile(
            "java/lang/(String|Integer|Long|Double|Float|Short|Byte|Boolean|Character|Number|Class|Enum)\\.(?!getChars).*"
            + "|java/lang/(Strict)?Math\\.(?!random).*|java/util/(Objects|Optional\\w*|Comparator)\\..*"
            + "|java/util/Arrays\\.(asList|copyOf.*|equals|toString|hashCode|binarySearch)"
            + "|java/util/Collections\\.(unmodifiable.*|empty.*|singleton.*|min|max|frequency|reverseOrder)"
            + "|java/util/(List|Set|Map)\\.(of|copyOf)");
    private static final Pattern READS = Pattern.compile("get|getKey|getValue|getOrDefault|getFirst|getLast|getClass|size"
            + "|isEmpty|contains.*|(lastI|i)ndexOf|iterator|listIterator|hasNext|next|values|keySet|entrySet|subList|peek.*"
            + "|first.*|last.*|elementAt|toArray|equals|hashCode|toString|compareTo|clone|length");
    private static final Pattern COLLECTION = Pattern.compile("java/util/\\w*(List|Set|Map|Collection|Queue|Deque|Vector|Hashtable)");
    private static final Pattern RESIZES = Pattern.compile("add|addAll|remove|removeAll|retainAll|clear|poll");

    private CallGuards() {}

    static boolean isPure(Ref called) {
        return PURE.matcher(called.owner() + "." + called.name()).matches();
    }

    static void guard(Instruction call, int spare) {
        Ref called = call.ref();
        String name = called.name();
        List<String> parameters = called.parameters();
        boolean isStatic = call.op == Op.INVOKESTATIC;
        boolean isCollection = !isStatic && COLLECTION.matcher(called.owner()).matches();
        boolean fillsAnArray = name.equals("toArray") && !parameters.isEmpty();
        if (isPure(called) || (!isStatic && !fillsAnArray && READS.matcher(name).matches() && !isReader(called))) {
            return;
        }
        boolean writesArguments = called.owner().matches("java/util/(Collections|Arrays)") || name.equals("arraycopy");
        if ((isStatic && !writesArguments) || parameters.size() > 8) {
            call.before.call(Watch.class, "change", "()V");
            return;
        }
        for (int i = parameters.size() - 1; i >= 0; i--) {
            call.before.store(parameters.get(i), spare + 2 + 2 * i);
        }
        if (isStatic || fillsAnArray) {
            for (int i = 0; i < parameters.size(); i++) {
                boolean isWritten = name.equals("arraycopy") ? i == 2 : i == 0 || name.equals("shuffle");
                if (isWritten && parameters.get(i).length() > 1) {
                    call.before.load(OBJECT, spare + 2 + 2 * i).call(Watch.class, "write", "(" + OBJECT + ")V");
                }
            }
        } else if (isCollection && name.equals("put")) {
            call.before.op(Op.DUP).load(OBJECT, spare + 2).load(OBJECT, spare + 4)
                    .call(Watch.class, "put", "(" + OBJECT.repeat(3) + ")V");
        } else if (isCollection && RESIZES.matcher(name).matches()) {
            call.before.op(Op.DUP).store(OBJECT, spare).op(Op.DUP).call(Watch.class, "size", "(" + OBJECT + ")I")
                    .store("I", spare + 1);
            call.after.load(OBJECT, spare).load("I", spare + 1).call(Watch.class, "resized", "(" + OBJECT + "I)V");
        } else {
            call.before.op(Op.DUP).call(Watch.class, "write", "(" + OBJECT + ")V");
        }
        for (int i = 0; i < parameters.size(); i++) {
            call.before.load(parameters.get(i), spare + 2 + 2 * i);
        }
    }

    /** A scanner's {@code next} and a buffer's {@code get} move on. */
    private static boolean isReader(Ref called) {
        return called.owner().matches("java/(util/Scanner|n?io/.*)");
    }
}
