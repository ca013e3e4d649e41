package raygi.source;

import com.sun.source.tree.AssertTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BinaryTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.ForLoopTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.LiteralTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/**
 * Lists the places in a router's source at which it may be edited. Each is a line of fields between tabs: kind, file,
 * start, end, method, owner, the locals in scope, the locals needed, and facts. Lists have semicolons between items.
 */
public final class Dissector extends TreePathScanner<Void, Void> {
    private static final Set<String> SWAPPABLE = Set.of("int", "long", "double", "core.DTNHost", "core.Message");
    private static final Set<String> READERS = Set.of("getInt", "getLong", "getDouble", "getBoolean");

    private final Trees trees;
    private final Pins pins;
    private final CompilationUnitTree unit;
    private final String text;
    private final StringBuilder out;
    private List<String> scope = new ArrayList<>();
    private Element method;
    /** Code can be moved only between places with the same owner. */
    private String owner = "";

    private Dissector(Trees trees, Pins pins, CompilationUnitTree unit, StringBuilder out) throws IOException {
        this.trees = trees;
        this.pins = pins;
        this.unit = unit;
        this.out = out;
        text = unit.getSourceFile().getCharContent(true).toString();
    }

    public static String sites(JavacTask task) throws IOException {
        Iterable<? extends CompilationUnitTree> units = task.parse();
        task.analyze();
        Trees trees = Trees.instance(task);
        Pins pins = new Pins(trees, units);
        StringBuilder out = new StringBuilder();
        for (CompilationUnitTree unit : units) {
            new Dissector(trees, pins, unit, out).scan(unit, null);
        }
        TypeElement base = task.getElements().getTypeElement("routing.ActiveRouter");
        ElementFilter.methodsIn(task.getElements().getAllMembers(base)).stream()
                .filter(each -> !each.getModifiers().contains(Modifier.FINAL) && !each.getModifiers().contains(Modifier.PRIVATE))
                .forEach(each -> out.append("inherited\t\t0\t0\t").append(each.getSimpleName()).append("\t\t\t\t")
                        .append(each.getReturnType()).append('\n'));
        return out.toString();
    }

    private long start(Tree tree) {
        return trees.getSourcePositions().getStartPosition(unit, tree);
    }

    private long end(Tree tree) {
        return trees.getSourcePositions().getEndPosition(unit, tree);
    }

    private TreePath child(Tree tree) {
        return new TreePath(getCurrentPath(), tree);
    }

    private String typeOf(Tree tree) {
        return String.valueOf(trees.getTypeMirror(child(tree)));
    }

    private boolean isFree(long position) {
        return method != null && method.getKind() == ElementKind.METHOD && pins.isFree(method, position);
    }

    private void site(String kind, long start, long end, Collection<String> needs, Object... facts) {
        if (start >= 0 && end >= start) {
            out.append(String.join("\t", kind, unit.getSourceFile().toUri().getPath().substring(1),
                    "" + text.codePointCount(0, (int) start), "" + text.codePointCount(0, (int) end),
                    method == null ? "" : method.getSimpleName(), owner, String.join(";", scope), String.join(";", needs),
                    java.util.Arrays.stream(facts).map(String::valueOf).collect(Collectors.joining(";")))).append('\n');
        }
    }

    private void site(String kind, Tree tree, Object... facts) {
        site(kind, start(tree), end(tree), new Uses(trees, child(tree)).needs, facts);
    }

    /** Locals that are declared in there go out of scope after it. */
    private void within(Runnable visit) {
        List<String> outer = scope;
        scope = new ArrayList<>(outer);
        visit.run();
        scope = outer;
    }

    @Override
    public Void visitClass(ClassTree tree, Void none) {
        Element outer = method;
        boolean isPinned = outer != null && !isFree(start(tree));
        if (getCurrentPath().getParentPath().getLeaf() == unit) {
            site("class", end(tree) - 1, end(tree) - 1, List.of(), tree.getSimpleName(), isActiveRouter(trees.getElement(getCurrentPath())));
        }
        method = null;
        within(() -> {
            scope.clear();
            scan(isPinned ? null : tree.getMembers(), none);
        });
        method = outer;
        return null;
    }

    private static boolean isActiveRouter(Element type) {
        return type.toString().equals("routing.ActiveRouter")
                || (((TypeElement) type).getSuperclass() instanceof javax.lang.model.type.DeclaredType parent && isActiveRouter(parent.asElement()));
    }

    @Override
    public Void visitMethod(MethodTree tree, Void none) {
        String outerOwner = owner;
        method = trees.getElement(getCurrentPath());
        owner = method.getEnclosingElement().getSimpleName() + "@" + start(getCurrentPath().getParentPath().getLeaf())
                + (method.getModifiers().contains(Modifier.STATIC) ? "s" : "");
        within(() -> {
            tree.getParameters().forEach(each -> scope.add(Uses.key(trees.getElement(child(each)))));
            if (tree.getBody() != null && end(tree.getBody()) > 0) {
                boolean isOfTopClass = getCurrentPath().getParentPath().getParentPath().getLeaf() == unit;
                long first = tree.getBody().getStatements().isEmpty() ? end(tree.getBody()) - 1 : start(tree.getBody().getStatements().get(0));
                if (isOfTopClass && method.getKind() == ElementKind.METHOD) {
                    site("entry", first, first, List.of());
                }
                if (tree.getName().contentEquals("compare") && tree.getParameters().size() == 2 && isFree(start(tree))) {
                    comparator(tree.getParameters(), first);
                }
                scan(tree.getBody(), none);
            }
        });
        method = null;
        owner = outerOwner;
        return null;
    }

    private void comparator(List<? extends VariableTree> parameters, long first) {
        List<String> both = parameters.stream().map(each -> Uses.key(trees.getElement(child(each)))).toList();
        site("comparator", start(parameters.get(0)), end(parameters.get(1)), both, first < 0 ? -1 : text.codePointCount(0, (int) first));
    }

    @Override
    public Void visitLambdaExpression(LambdaExpressionTree tree, Void none) {
        if (isFree(start(tree)) && String.valueOf(trees.getTypeMirror(getCurrentPath())).startsWith("java.util.Comparator")) {
            comparator(tree.getParameters(), tree.getBody() instanceof BlockTree block ? start(block.getStatements().get(0)) : -1);
        }
        return null;
    }

    @Override
    public Void visitBlock(BlockTree tree, Void none) {
        within(() -> {
            for (StatementTree each : tree.getStatements()) {
                if (isFree(start(each))) {
                    site("place", start(each), start(each), List.of());
                    Uses uses = new Uses(trees, child(each));
                    if (!(each instanceof VariableTree || each instanceof AssertTree || each instanceof ClassTree)
                            && !Uses.endsAbruptly(each) && !uses.initialises) {
                        site("statement", each, uses.jumps, String.join(",", uses.declares));
                    }
                }
                scan(each, none);
            }
            if (isFree(end(tree) - 1) && !Uses.endsAbruptly(tree)) {
                site("place", end(tree) - 1, end(tree) - 1, List.of());
            }
        });
        return null;
    }

    @Override
    public Void visitVariable(VariableTree tree, Void none) {
        Element variable = trees.getElement(getCurrentPath());
        if (!pins.isFirm(variable) && !tree.getName().contentEquals("serialVersionUID")) {
            scan(tree.getInitializer(), none);
        }
        if (Uses.isLocal(variable)) {
            boolean hasValue = tree.getInitializer() != null || getCurrentPath().getParentPath().getLeaf() instanceof EnhancedForLoopTree;
            scope.add(hasValue ? Uses.key(variable) : tree.getName() + ":");
        }
        return null;
    }

    @Override
    public Void visitAssignment(AssignmentTree tree, Void none) {
        return pins.isFirm(trees.getElement(child(tree.getVariable()))) ? null : scan(tree.getExpression(), none);
    }

    @Override
    public Void visitForLoop(ForLoopTree tree, Void none) {
        within(() -> {
            tree.getInitializer().stream().filter(VariableTree.class::isInstance)
                    .forEach(each -> scope.add(Uses.key(trees.getElement(child(each)))));
            scan(tree.getStatement(), none);
        });
        return null;
    }

    @Override
    public Void visitEnhancedForLoop(EnhancedForLoopTree tree, Void none) {
        within(() -> super.visitEnhancedForLoop(tree, none));
        return null;
    }

    @Override
    public Void visitAssert(AssertTree tree, Void none) {
        return null;
    }

    @Override
    public Void visitCase(CaseTree tree, Void none) {
        within(() -> scan(tree.getStatements(), none));
        return null;
    }

    @Override
    public Void visitIf(IfTree tree, Void none) {
        condition(((ParenthesizedTree) tree.getCondition()).getExpression());
        return super.visitIf(tree, none);
    }

    @Override
    public Void visitConditionalExpression(ConditionalExpressionTree tree, Void none) {
        condition(tree.getCondition());
        return super.visitConditionalExpression(tree, none);
    }

    private void condition(ExpressionTree tree) {
        if (isFree(start(tree))) {
            site("condition", tree);
        }
    }

    @Override
    public Void visitBinary(BinaryTree tree, Void none) {
        String left = typeOf(tree.getLeftOperand());
        boolean isOfNumbers = (left + typeOf(tree.getRightOperand())).matches("(int|long|double|float|java.lang.(Integer|Double)){2}");
        if (isFree(start(tree)) && (isOfNumbers || left.equals("boolean"))) {
            site("operator", end(tree.getLeftOperand()), start(tree.getRightOperand()), List.of(),
                    text.codePointCount(0, (int) start(tree)), text.codePointCount(0, (int) end(tree)), left.equals("boolean"));
        }
        return super.visitBinary(tree, none);
    }

    /** Constants and settings may be tuned in a constructor or a field's declaration too. */
    private boolean mayTune(Tree tree) {
        return method == null || pins.isFree(method, start(tree));
    }

    @Override
    public Void visitLiteral(LiteralTree tree, Void none) {
        boolean isOperand = getCurrentPath().getParentPath().getLeaf() instanceof BinaryTree;
        if (tree.getValue() instanceof Number number && mayTune(tree) && (isOperand || Math.abs(number.doubleValue()) % 1 > 0
                || Math.abs(number.doubleValue()) > 1)) {
            site("number", start(tree), end(tree), List.of(), number, trees.getTypeMirror(getCurrentPath()));
        }
        return null;
    }

    @Override
    public Void visitMethodInvocation(MethodInvocationTree tree, Void none) {
        Element called = trees.getElement(getCurrentPath());
        String name = called.getSimpleName().toString();
        if (called.getEnclosingElement().toString().equals("core.Settings")) {
            if (READERS.contains(name) && mayTune(tree) && !tree.getArguments().toString().matches(".*(bufferSize|msgTtl|transmit).*")) {
                site("setting", start(tree), end(tree), List.of(), trees.getTypeMirror(getCurrentPath()));
            }
            return null;
        }
        if (name.startsWith("get")) {
            expression(tree);
        }
        return super.visitMethodInvocation(tree, none);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void none) {
        Element element = trees.getElement(getCurrentPath());
        if (Uses.isLocal(element) || (element != null && element.getKind().isField())) {
            expression(tree);
        }
        return null;
    }

    /** A host that is asked something is never swapped, as the other might be out of reach. */
    private void expression(ExpressionTree tree) {
        String type = String.valueOf(trees.getTypeMirror(getCurrentPath()));
        Tree parent = getCurrentPath().getParentPath().getLeaf();
        boolean isRead = parent instanceof BinaryTree || parent instanceof MethodInvocationTree || parent instanceof ReturnTree
                || (parent instanceof MemberSelectTree && type.equals("core.Message"))
                || (parent instanceof VariableTree && !type.equals("core.DTNHost"));
        if (isFree(start(tree)) && isRead && SWAPPABLE.contains(type)) {
            site("expression", start(tree), end(tree), new Uses(trees, getCurrentPath()).needs, type);
        }
    }
}
