package raygi.source;

import com.sun.source.tree.AssertTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.ExpressionStatementTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;

/**
 * Finds the statements that can bear on what a router sends and drops, by following values back from its calls to ONE.
 * It ignores the order of statements, and knows methods by name alone.
 */
final class Slice {
    /** How a statement bears on routing: not at all, through a field, or within the turn itself. */
    enum Bearing { NONE, FEEDS, DECIDES }

    private static final Pattern ONLY_READS = Pattern.compile("(get|is|has|can|contains|compare|to|valueOf|indexOf|peek)([A-Z]\\w*)?"
            + "|size|equals|hashCode|(int|long|float|double|boolean)Value|(starts|ends)With"
            + "|(key|entry)Set|values|iterator|next|stream|distance|replicate|length");
    private static final Pattern KEEPS_NOTHING = Pattern.compile("java\\.(lang|io|text)\\..*|core\\.(Settings|Debug)|.*RoutingInfo");

    /** A simple statement, or the head of one with a body. */
    private static final class Step {
        TreePath path;
        /** Empty for a field's declaration. */
        String method;
        final Set<Element> reads = new HashSet<>();
        final Set<Element> writes = new HashSet<>();
        final Set<String> calls = new HashSet<>();
        boolean callsOne;
        Bearing bearing = Bearing.NONE;
    }

    private final Trees trees;
    private final Outline outline;
    private final List<Step> steps = new ArrayList<>();
    private final Map<Tree, Step> byTree = new IdentityHashMap<>();
    private final Set<Element> wanted = new HashSet<>();
    /** The methods whose results matter, and those that do something that matters. */
    private final Set<String> asked = new HashSet<>();
    private final Set<String> active = new HashSet<>();
    /** The methods that may have ONE send, drop or change a message. */
    private final Set<String> acting = new HashSet<>();

    Slice(Trees trees, Outline outline, Set<String> calledByOne) {
        this.trees = trees;
        this.outline = outline;
        outline.parts.stream().filter(this::isStep).forEach(this::addStep);
        asked.addAll(calledByOne);
        for (Bearing bearing : List.of(Bearing.DECIDES, Bearing.FEEDS)) {
            for (int known = -1; known != (known = (int) steps.stream().filter(step -> step.bearing != Bearing.NONE).count());) {
                steps.stream().filter(step -> step.bearing == Bearing.NONE && matters(step, bearing)).forEach(step -> take(step, bearing));
            }
        }
        for (int known = -1; known != (known = acting.size());) {
            steps.stream().filter(this::acts).forEach(step -> acting.add(step.method));
        }
    }

    private boolean isStep(TreePath path) {
        Tree tree = path.getLeaf();
        Tree parent = path.getParentPath() == null ? null : path.getParentPath().getLeaf();
        boolean isOfAHead = parent instanceof StatementTree && !(parent instanceof BlockTree || parent instanceof ClassTree)
                && Outline.headOf(path.getParentPath()).stream().anyMatch(each -> each.getLeaf() == tree);
        TreePath method = Outline.methodAround(path);
        return tree instanceof StatementTree && !(tree instanceof BlockTree || tree instanceof ClassTree || tree instanceof AssertTree)
                && !(parent instanceof MethodTree) && !isOfAHead && (method == null || Pins.routes(trees.getElement(method)));
    }

    private void addStep(TreePath path) {
        Step step = new Step();
        TreePath method = Outline.methodAround(path);
        step.path = path;
        step.method = method == null ? "" : ((MethodTree) method.getLeaf()).getName().toString();
        for (TreePath part : Outline.headOf(path)) {
            step.reads.addAll(outline.readIn(part));
            step.writes.addAll(outline.assignedIn(part));
            outline.callsIn(part).forEach(call -> noteCall(step, call));
        }
        steps.add(step);
        byTree.put(path.getLeaf(), step);
    }

    private void noteCall(Step step, TreePath call) {
        Element called = trees.getElement(call);
        String owner = called.getEnclosingElement().toString();
        if (outline.isOwn(called)) {
            step.calls.add(called.getSimpleName().toString());
        }
        if (onlyReads(call) || called.getKind() != ElementKind.METHOD || outline.isOwn(called)) {
            return;
        }
        MethodInvocationTree tree = (MethodInvocationTree) call.getLeaf();
        if (!owner.startsWith("java.")) {
            step.callsOne = true;
            return;
        }
        Tree receiver = tree.getMethodSelect() instanceof MemberSelectTree select ? select.getExpression() : null;
        boolean changesArgument = owner.matches("java\\.util\\.(Collections|Arrays)") && !tree.getArguments().isEmpty();
        Element changed = holderOf(call, changesArgument ? tree.getArguments().get(0) : receiver);
        if (changed != null) {
            step.writes.add(changed);
        }
    }

    boolean onlyReads(TreePath call) {
        Element called = trees.getElement(call);
        return ONLY_READS.matcher(called.getSimpleName()).matches() || KEEPS_NOTHING.matcher(called.getEnclosingElement().toString()).matches();
    }

    /** The variable through which an expression reaches its object, as `table` in `table.get(host)`. */
    private Element holderOf(TreePath parent, Tree tree) {
        if (tree == null) {
            return null;
        }
        TreePath path = new TreePath(parent, tree);
        Tree inner = null;
        if (tree instanceof MethodInvocationTree call && call.getMethodSelect() instanceof MemberSelectTree select) {
            inner = select.getExpression();
        } else if (tree instanceof ParenthesizedTree brackets) {
            inner = brackets.getExpression();
        } else if (tree instanceof TypeCastTree cast) {
            inner = cast.getExpression();
        }
        return inner == null ? outline.variableAt(path) : holderOf(path, inner);
    }

    private boolean matters(Step step, Bearing bearing) {
        Tree tree = step.path.getLeaf();
        boolean followsFields = bearing == Bearing.FEEDS;
        boolean changesObject = tree instanceof ExpressionStatementTree statement && statement.getExpression() instanceof MethodInvocationTree
                && step.writes.stream().anyMatch(each -> Uses.isLocal(each) && mayBeWanted(each, new HashSet<>()));
        return step.callsOne || !Collections.disjoint(step.calls, active) || (changesObject && followsFields)
                || step.writes.stream().anyMatch(each -> wanted.contains(each) && (followsFields || Uses.isLocal(each)))
                || (Uses.isJump(tree) && (active.contains(step.method) || asked.contains(step.method)));
    }

    /** Whether the object in a variable may also be in one that matters. */
    private boolean mayBeWanted(Element variable, Set<Element> tried) {
        return wanted.contains(variable) || (Uses.isLocal(variable) && tried.add(variable) && steps.stream()
                .filter(step -> step.writes.contains(variable)).flatMap(step -> step.reads.stream())
                .anyMatch(each -> !each.asType().toString().startsWith("core.") && !each.asType().getKind().isPrimitive() && mayBeWanted(each, tried)))
                || (variable.getKind() == ElementKind.PARAMETER && tried.size() == 1);
    }

    private void take(Step step, Bearing bearing) {
        if (step.bearing != Bearing.NONE) {
            return;
        }
        step.bearing = bearing;
        wanted.addAll(step.reads);
        asked.addAll(step.calls);
        if (step.callsOne || !step.writes.stream().allMatch(Uses::isLocal) || !Collections.disjoint(step.calls, active)
                || step.path.getLeaf() instanceof ExpressionStatementTree statement && statement.getExpression() instanceof MethodInvocationTree) {
            active.add(step.method);
        }
        for (TreePath outer = step.path.getParentPath(); outer != null && !(outer.getLeaf() instanceof MethodTree); outer = outer.getParentPath()) {
            if (byTree.containsKey(outer.getLeaf())) {
                take(byTree.get(outer.getLeaf()), bearing);
            }
        }
    }

    private boolean acts(Step step) {
        return step.callsOne || !Collections.disjoint(step.calls, acting);
    }

    /** Null for what is no step. */
    Bearing bearingOf(Tree statement) {
        return byTree.containsKey(statement) ? byTree.get(statement).bearing : null;
    }

    boolean acts(TreePath statement) {
        return outline.within(statement).stream().map(each -> byTree.get(each.getLeaf())).anyMatch(step -> step != null && acts(step));
    }

    boolean acts(Element method) {
        return acting.contains(method.getSimpleName().toString());
    }

    boolean isWanted(Element variable) {
        return wanted.contains(variable);
    }

    /** Whether a field changes once its object is built, other than by being set to a literal or emptied. */
    boolean isUpdated(Element field) {
        return steps.stream().anyMatch(step -> step.writes.contains(field) && !step.method.matches("|<init>|init\\w*") && !isReset(step));
    }

    private static boolean isReset(Step step) {
        return step.path.getLeaf() instanceof ExpressionStatementTree statement && (statement.toString().matches("[\\w.]+\\.(clear|remove)\\(.*")
                || (statement.getExpression() instanceof AssignmentTree assignment && assignment.getExpression() instanceof LiteralTree));
    }

    boolean isCalled(Element method) {
        return steps.stream().anyMatch(step -> step.calls.contains(method.getSimpleName().toString()));
    }

    /** Whether a local was given a number before this position in its method, which nothing reads afterwards. */
    boolean isUnread(Element local, long position) {
        if (!local.asType().toString().matches("int|long|double|java.lang.(Integer|Long|Double)")) {
            return false;
        }
        long assigned = steps.stream().filter(step -> step.writes.contains(local) && outline.start(step.path) < position)
                .mapToLong(step -> outline.start(step.path)).max().orElse(-1);
        return assigned >= 0 && steps.stream().noneMatch(step -> step.reads.contains(local) && outline.start(step.path) > assigned
                && !step.writes.contains(local));
    }
}
