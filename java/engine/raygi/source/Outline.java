package raygi.source;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.DoWhileLoopTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.SwitchTree;
import com.sun.source.tree.SynchronizedTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TryTree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.tree.WhileLoopTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Element;

/** The parts of a router's sources, and the plain questions about them that the analyses share. */
final class Outline {
    final List<TreePath> parts = new ArrayList<>();
    final List<TreePath> methods;
    private final Trees trees;
    private final Map<Tree, List<TreePath>> below = new IdentityHashMap<>();
    private final Set<Element> ownMethods = new HashSet<>();

    Outline(Trees trees, Iterable<? extends CompilationUnitTree> units) {
        this.trees = trees;
        units.forEach(unit -> parts.addAll(within(new TreePath(unit))));
        methods = parts.stream().filter(each -> each.getLeaf() instanceof MethodTree).toList();
        methods.forEach(each -> ownMethods.add(trees.getElement(each)));
    }

    /** The tree itself, and all below it, in the order of the text. */
    List<TreePath> within(TreePath root) {
        return below.computeIfAbsent(root.getLeaf(), key -> scanned(root));
    }

    private static List<TreePath> scanned(TreePath root) {
        List<TreePath> found = new ArrayList<>(List.of(root));
        new TreePathScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void none) {
                if (tree != null) {
                    found.add(new TreePath(getCurrentPath(), tree));
                }
                return super.scan(tree, none);
            }
        }.scan(root, null);
        return found;
    }

    /** Null outside methods. */
    static TreePath methodAround(TreePath path) {
        return path == null || path.getLeaf() instanceof MethodTree ? path : methodAround(path.getParentPath());
    }

    /** What a statement works out before its body. One with no body is its own head. */
    static List<TreePath> headOf(TreePath statement) {
        Tree tree = statement.getLeaf();
        List<Tree> head = new ArrayList<>();
        switch (tree.getKind()) {
            case IF -> head.add(((IfTree) tree).getCondition());
            case WHILE_LOOP -> head.add(((WhileLoopTree) tree).getCondition());
            case DO_WHILE_LOOP -> head.add(((DoWhileLoopTree) tree).getCondition());
            case SWITCH -> head.add(((SwitchTree) tree).getExpression());
            case SYNCHRONIZED -> head.add(((SynchronizedTree) tree).getExpression());
            case TRY -> head.addAll(((TryTree) tree).getResources());
            case ENHANCED_FOR_LOOP -> head.addAll(List.of(((EnhancedForLoopTree) tree).getVariable(), ((EnhancedForLoopTree) tree).getExpression()));
            case FOR_LOOP -> {
                head.addAll(((ForLoopTree) tree).getInitializer());
                head.add(((ForLoopTree) tree).getCondition());
                head.addAll(((ForLoopTree) tree).getUpdate());
            }
            default -> {
                return List.of(statement);
            }
        }
        return head.stream().filter(Objects::nonNull).map(each -> new TreePath(statement, each)).toList();
    }

    long start(TreePath path) {
        return trees.getSourcePositions().getStartPosition(path.getCompilationUnit(), path.getLeaf());
    }

    long end(TreePath path) {
        return trees.getSourcePositions().getEndPosition(path.getCompilationUnit(), path.getLeaf());
    }

    boolean isOwn(Element method) {
        return ownMethods.contains(method);
    }

    boolean hasBody(String method) {
        return methods.stream().map(each -> (MethodTree) each.getLeaf()).anyMatch(each -> each.getName().contentEquals(method) && each.getBody() != null);
    }

    /** The field or local that an expression names, or is an element of; else null. */
    Element variableAt(TreePath path) {
        if (path.getLeaf() instanceof ArrayAccessTree access) {
            return variableAt(new TreePath(path, access.getExpression()));
        }
        boolean isName = path.getLeaf() instanceof IdentifierTree || path.getLeaf() instanceof MemberSelectTree;
        Element element = isName ? trees.getElement(path) : null;
        boolean isVariable = element != null && (element.getKind().isField() || Uses.isLocal(element));
        return isVariable && !element.getSimpleName().toString().matches("this|super") ? element : null;
    }

    Set<Element> variablesIn(TreePath root) {
        return setOf(within(root).stream().map(this::variableAt));
    }

    /** Without those that are only assigned to. */
    Set<Element> readIn(TreePath root) {
        return setOf(within(root).stream().filter(each -> !(each.getParentPath() != null
                && each.getParentPath().getLeaf() instanceof AssignmentTree assignment && assignment.getVariable() == each.getLeaf())).map(this::variableAt));
    }

    /** With those that are declared there. */
    Set<Element> assignedIn(TreePath root) {
        return setOf(within(root).stream().map(this::assignedBy));
    }

    private Element assignedBy(TreePath path) {
        Tree tree = path.getLeaf();
        Tree target = null;
        if (tree instanceof AssignmentTree assignment) {
            target = assignment.getVariable();
        } else if (tree instanceof CompoundAssignmentTree assignment) {
            target = assignment.getVariable();
        } else if (tree instanceof UnaryTree step && step.getKind().name().endsWith("CREMENT")) {
            target = step.getExpression();
        }
        return tree instanceof VariableTree ? trees.getElement(path) : target == null ? null : variableAt(new TreePath(path, target));
    }

    List<TreePath> callsIn(TreePath root) {
        return within(root).stream().filter(each -> each.getLeaf() instanceof MethodInvocationTree && trees.getElement(each) != null).toList();
    }

    private static Set<Element> setOf(Stream<Element> elements) {
        return new HashSet<>(elements.filter(Objects::nonNull).toList());
    }
}
