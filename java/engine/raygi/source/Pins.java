package raygi.source;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;

/**
 * Finds the code that no edit may touch: what enforces the simulation's rules or keeps its counts, what reaches
 * outside it, and whatever decides if such a statement runs, or with which values.
 */
final class Pins {
    private static final Pattern RULES = Pattern.compile("makeRoomFor\\w*|dropExpiredMessages|setTtl|addToMessages"
            + "|putToIncomingBuffer|removeFrom(IncomingBuffer|Messages)|message(Transferred|Aborted)|(receive|send|createNew)Message"
            + "|(finalize|abort)Transfer|checkReceiving|addNodeOnPath|setReceiveTime|forceConnection|setLocation|getComBus"
            + "|B_SIZE_S|MSG_TTL_S");
    private static final Set<String> LIMITS = Set.of("bufferSize", "msgTtl");
    private static final Set<String> CHECKS = Set.of("isTransferring", "isSending");
    private static final Pattern RULE_KEEPERS = Pattern.compile("makeRoomFor\\w*|dropExpiredMessages|get(Free)?BufferSize"
            + "|isTransferring|isSending|checkReceiving");
    /** Where these go on to ONE's own method, that keeps the rules, and the router's refusals are its own affair. */
    private static final Set<String> GATES = Set.of("startTransfer", "checkReceiving", "receiveMessage");
    private static final Pattern REFUSAL = Pattern.compile("(\\w+\\.)?(DENIED_\\w+|TRY_LATER_BUSY)");
    private static final Pattern NO_ROUTING = Pattern.compile("toString|getRoutingInfo|replicate|hashCode|equals");
    private static final Pattern OUTSIDE = Pattern.compile("java\\.(n?io|net|sql|awt|lang\\.reflect|util\\.(logging|Scanner|Formatter))\\b.*"
            + "|javax\\..*|java\\.lang\\.(System|Runtime|Process\\w*|Thread|Class|ClassLoader)");
    private static final Pattern HARMLESS = Pattern.compile("java\\..*|(core|util|routing\\.util)\\.(?!SimScenario|World|\\w*Listener).*"
            + "|routing\\.(ActiveRouter|MessageRouter)|movement\\.Path");
    private static final Set<String> CONSOLE = Set.of("System", "out", "err", "arraycopy", "print", "println", "printf");
    private static final Set<String> ABOUT_A_CLASS = Set.of("isAssignableFrom", "isInstance", "cast", "getName", "getSimpleName");

    private record Span(long start, long end) {}

    private final Trees trees;
    private final Outline outline;
    private final Map<Element, Set<Span>> pinned = new HashMap<>();
    /** Methods whose callers are pinned too, by name, so that an interface's method stands for its implementations. */
    private final Set<String> tainted = new HashSet<>();
    /** Fields that pinned code reads. */
    private final Set<Element> firm = new HashSet<>();

    Pins(Trees trees, Outline outline) {
        this.trees = trees;
        this.outline = outline;
        for (int known = -1; known != (known = tainted.size() + firm.size());) {
            outline.methods.forEach(this::examine);
        }
    }

    static boolean routes(Element method) {
        return !NO_ROUTING.matcher(method.getSimpleName()).matches();
    }

    boolean isFree(Element method, long start, long end) {
        return routes(method) && pinned.getOrDefault(method, Set.of()).stream().noneMatch(each -> each.start < end && start < each.end);
    }

    /** Whether pinned code comes after this position, so that nothing may jump or send there. */
    boolean isGuarded(Element method, long position) {
        return pinned.getOrDefault(method, Set.of()).stream().anyMatch(each -> position < each.end);
    }

    boolean isFirm(Element field) {
        return firm.contains(field);
    }

    boolean isTainted(Element method) {
        return tainted.contains(method.getSimpleName().toString());
    }

    private void examine(TreePath method) {
        MethodTree tree = (MethodTree) method.getLeaf();
        String name = tree.getName().toString();
        if (tree.getBody() == null) {
            if (!outline.hasBody(name)) {
                tainted.add(name);
            }
            return;
        }
        boolean isGate = GATES.contains(name) && tree.getBody().toString().contains("super." + name + "(");
        if (RULE_KEEPERS.matcher(name).matches() && !isGate) {
            pinWhole(method);
        }
        for (TreePath path : outline.within(method)) {
            if (Outline.methodAround(path).getLeaf() == tree && path.getLeaf() instanceof IdentifierTree identifier) {
                judge(path, identifier.getName().toString(), "this", isGate);
            } else if (Outline.methodAround(path).getLeaf() == tree && path.getLeaf() instanceof MemberSelectTree select) {
                judge(path, select.getIdentifier().toString(), select.getExpression().toString(), isGate);
            }
        }
    }

    private void judge(TreePath path, String name, String receiver, boolean isInGate) {
        Element element = trees.getElement(path);
        if (element == null || element.getKind() == ElementKind.PACKAGE) {
            return;
        }
        TreePath method = Outline.methodAround(path);
        boolean isType = element.getKind().isClass() || element.getKind().isInterface();
        String owner = (isType ? element : element.getEnclosingElement()).toString();
        boolean isCall = element.getKind() == ElementKind.METHOD;
        boolean isOwn = outline.isOwn(element);
        boolean isAssigned = path.getParentPath().getLeaf() instanceof AssignmentTree assignment && assignment.getVariable() == path.getLeaf();
        boolean isOutside = (OUTSIDE.matcher(owner).matches() || (!isCall && OUTSIDE.matcher(element.asType().toString()).matches()))
                && !(CONSOLE.contains(name) && owner.matches("java\\.(lang\\.System|io\\.PrintStream)"))
                && !(ABOUT_A_CLASS.contains(name) && owner.equals("java.lang.Class"));
        boolean isUnknown = isCall && !isOwn && !HARMLESS.matcher(owner).matches();
        boolean isRule = (RULES.matcher(name).matches() && (isCall || element.getKind().isField()))
                || (LIMITS.contains(name) && isAssigned && element.getKind().isField())
                || (name.equals("startTransfer") && owner.equals("core.Connection"));
        if (isOutside) {
            pinWhole(method);
        }
        // To call a router's own startTransfer is to route, as it is to call ONE's.
        if (isOutside || isUnknown || isRule || (isOwn && tainted.contains(name) && !name.equals("startTransfer"))) {
            tainted.add(((MethodTree) method.getLeaf()).getName().toString());
            pinAsBound(path, true, isInGate && receiver.equals("super"));
            for (TreePath outer = path; isRule && outer.getLeaf() != method.getLeaf(); outer = outer.getParentPath()) {
                if (outer.getLeaf() instanceof IfTree) {
                    Outline.headOf(outer).forEach(this::holdFields);
                }
            }
        } else if (receiver.equals("super") || (isAssigned && firm.contains(element) && trees.getElement(method).getKind() != ElementKind.CONSTRUCTOR)) {
            pinAsBound(path, false, isInGate);
        } else if (CHECKS.contains(name) && isCall && receiver.equals("this") && statementAround(path) != null) {
            TreePath statement = statementAround(path);
            pin(statement, false);
            outline.within(statement).stream().filter(each -> isOnlyAJump(each, statement)).forEach(each -> pin(each, false));
        }
    }

    private static boolean isOnlyAJump(TreePath path, TreePath choice) {
        TreePath parent = path.getParentPath();
        parent = parent.getLeaf() instanceof BlockTree ? parent.getParentPath() : parent;
        return Uses.isJump(path.getLeaf()) && parent.getLeaf() == choice.getLeaf();
    }

    private void pinWhole(TreePath method) {
        pinned.computeIfAbsent(trees.getElement(method), key -> new HashSet<>()).add(new Span(0, Long.MAX_VALUE));
        holdFields(method);
    }

    /** The statement is bound to run as it does: so are the jumps before it, and the conditions around them all. */
    private void pinAsBound(TreePath use, boolean withItsFields, boolean mayBeRefused) {
        TreePath statement = statementAround(use);
        if (statement == null) {
            return;
        }
        pinWithConditions(statement, withItsFields);
        for (TreePath other : outline.within(Outline.methodAround(use))) {
            boolean isRefusal = other.getLeaf() instanceof ReturnTree jump && REFUSAL.matcher(String.valueOf(jump.getExpression())).matches();
            boolean isEarlier = outline.start(other) < outline.start(statement) || isOnlyAJump(other, statement);
            if (Uses.isJump(other.getLeaf()) && isEarlier && !(isRefusal && mayBeRefused)
                    && Outline.methodAround(other).getLeaf() == Outline.methodAround(use).getLeaf()) {
                pinWithConditions(other, false);
            }
        }
    }

    private void pinWithConditions(TreePath statement, boolean withItsFields) {
        pin(statement, withItsFields);
        for (TreePath outer = statement.getParentPath(); !(outer.getLeaf() instanceof MethodTree); outer = outer.getParentPath()) {
            if (outer.getLeaf() instanceof StatementTree && !(outer.getLeaf() instanceof BlockTree)) {
                pin(outer, false);
            }
        }
    }

    /** Of a statement with a body, only the head. What gives its locals their values is pinned with it. */
    private void pin(TreePath statement, boolean withItsFields) {
        TreePath method = Outline.methodAround(statement);
        List<TreePath> head = Outline.headOf(statement);
        long start = outline.start(statement);
        long end = head.stream().mapToLong(outline::end).max().orElse(start + 1);
        if (withItsFields) {
            head.forEach(this::holdFields);
        }
        if (start < 0 || !pinned.computeIfAbsent(trees.getElement(method), key -> new HashSet<>()).add(new Span(start, end))) {
            return;
        }
        Set<Element> locals = new HashSet<>();
        head.forEach(each -> locals.addAll(outline.variablesIn(each)));
        locals.removeIf(each -> !Uses.isLocal(each));
        for (TreePath other : outline.within(method)) {
            boolean isSimple = other.getLeaf() instanceof ExpressionStatementTree || other.getLeaf() instanceof VariableTree;
            boolean isInBody = other != method && other.getParentPath().getLeaf() != method.getLeaf();
            if (isSimple && isInBody && outline.start(other) < start && !Collections.disjoint(outline.assignedIn(other), locals)) {
                pinWithConditions(other, withItsFields);
            }
        }
    }

    /** Null for a part of a method's signature. */
    private static TreePath statementAround(TreePath path) {
        TreePath around = path;
        while (!(around.getLeaf() instanceof StatementTree || around.getLeaf() instanceof MethodTree)) {
            around = around.getParentPath();
        }
        return around.getLeaf() instanceof MethodTree || around.getParentPath().getLeaf() instanceof MethodTree ? null : around;
    }

    private void holdFields(TreePath path) {
        outline.variablesIn(path).stream().filter(each -> each.getKind().isField() && each.asType().getKind().isPrimitive()).forEach(firm::add);
    }
}
