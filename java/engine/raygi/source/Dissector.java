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
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.util.ElementFilter;
import raygi.source.Sites.At;

/** Lists the places in a router's source at which it may be edited. `Site` in Python says what each kind's facts are. */
public final class Dissector extends TreePathScanner<Void, Void> {
    private static final Set<String> SWAPPABLE = Set.of("int", "long", "double", "core.DTNHost", "core.Message");
    private static final Set<String> READERS = Set.of("getInt", "getLong", "getDouble", "getBoolean");
    private static final Set<String> PAIRED = Set.of("min", "max", "floor", "ceil");
    /** A number there is a capacity or an index. */
    private static final Set<Tree.Kind> NO_QUANTITY = Set.of(Tree.Kind.NEW_ARRAY, Tree.Kind.ARRAY_ACCESS);

    private final Trees trees;
    private final Outline outline;
    private final Pins pins;
    private final Slice slice;
    private final Sites sites;
    private List<Local> scope = new ArrayList<>();
    private Element method;

    /** Its variable is null while it may have no value. */
    private record Local(String name, Element variable) {}

    private Dissector(Trees trees, Outline outline, Set<String> calledByOne) {
        this.trees = trees;
        this.outline = outline;
        pins = new Pins(trees, outline);
        slice = new Slice(trees, outline, calledByOne);
        sites = new Sites(trees, outline);
    }

    public static String sites(JavacTask task) throws IOException {
        Iterable<? extends CompilationUnitTree> units = task.parse();
        task.analyze();
        Trees trees = Trees.instance(task);
        TypeElement base = task.getElements().getTypeElement("routing.ActiveRouter");
        List<ExecutableElement> inherited = ElementFilter.methodsIn(task.getElements().getAllMembers(base)).stream()
                .filter(each -> !each.getModifiers().contains(Modifier.FINAL) && !each.getModifiers().contains(Modifier.PRIVATE)).toList();
        Set<String> calledByOne = new HashSet<>(Set.of("compare", "compareTo"));
        inherited.forEach(each -> calledByOne.add(each.getSimpleName().toString()));
        Dissector dissector = new Dissector(trees, new Outline(trees, units), calledByOne);
        units.forEach(unit -> dissector.scan(unit, null));
        new Inventory(trees, dissector.outline, dissector.pins, dissector.slice, calledByOne, dissector.sites).list();
        inherited.forEach(each -> dissector.sites.addInherited(each, each.getReturnType()));
        return dissector.sites.toString();
    }

    private TreePath child(Tree tree) {
        return tree == getCurrentPath().getLeaf() ? getCurrentPath() : new TreePath(getCurrentPath(), tree);
    }

    private Tree parent() {
        return getCurrentPath().getParentPath().getLeaf();
    }

    private long start(Tree tree) {
        return tree == null ? -1 : outline.start(child(tree));
    }

    private long end(Tree tree) {
        return tree == null ? -1 : outline.end(child(tree));
    }

    private String typeOf(Tree tree) {
        return String.valueOf(trees.getTypeMirror(child(tree)));
    }

    private boolean isFree(long start, long end) {
        return method != null && method.getKind() == ElementKind.METHOD && pins.isFree(method, start, end);
    }

    private boolean isFree(Tree tree) {
        return isFree(start(tree), end(tree));
    }

    private void site(String kind, long start, long end, Collection<String> needs, Object... facts) {
        List<String> locals = scope.stream().map(each -> each.variable == null ? each.name + ":" : Uses.key(each.variable)).toList();
        sites.add(kind, getCurrentPath(), start, end, locals, needs, facts);
    }

    private void site(String kind, Tree tree, Object... facts) {
        site(kind, start(tree), end(tree), new Uses(trees, child(tree)).needs, facts);
    }

    private void declare(VariableTree tree, boolean hasValue) {
        scope.add(new Local(tree.getName().toString(), hasValue ? trees.getElement(child(tree)) : null));
    }

    /** Locals that are declared in there go out of scope after it. */
    private void within(Runnable visit) {
        List<Local> outer = scope;
        scope = new ArrayList<>(outer);
        visit.run();
        scope = outer;
    }

    @Override
    public Void visitClass(ClassTree tree, Void none) {
        Element outer = method;
        boolean isPinned = outer != null && !isFree(tree);
        if (parent() instanceof CompilationUnitTree) {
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
        method = trees.getElement(getCurrentPath());
        within(() -> {
            tree.getParameters().forEach(each -> declare(each, true));
            if (tree.getBody() != null && end(tree.getBody()) > 0) {
                boolean isOfTopClass = getCurrentPath().getParentPath().getParentPath().getLeaf() instanceof CompilationUnitTree;
                long first = tree.getBody().getStatements().isEmpty() ? end(tree.getBody()) - 1 : start(tree.getBody().getStatements().get(0));
                if (isOfTopClass && method.getKind() == ElementKind.METHOD) {
                    site("entry", first, first, List.of());
                }
                if (tree.getName().contentEquals("compare") && tree.getParameters().size() == 2 && isFree(tree)) {
                    comparator(tree.getParameters(), first, end(tree));
                }
                scan(tree.getBody(), none);
            }
        });
        method = null;
        return null;
    }

    private void comparator(List<? extends VariableTree> parameters, long first, long end) {
        List<String> both = parameters.stream().map(each -> Uses.key(trees.getElement(child(each)))).toList();
        site("comparator", start(parameters.get(0)), end(parameters.get(1)), both, new At(first), new At(end));
    }

    @Override
    public Void visitLambdaExpression(LambdaExpressionTree tree, Void none) {
        if (isFree(tree)) {
            if (typeOf(tree).startsWith("java.util.Comparator")) {
                comparator(tree.getParameters(), tree.getBody() instanceof BlockTree block ? start(block.getStatements().get(0)) : -1, end(tree));
            }
            within(() -> {
                tree.getParameters().forEach(each -> declare(each, true));
                if (tree.getBody() instanceof ExpressionTree result) {
                    condition(result);
                }
                scan(tree.getBody(), none);
            });
        }
        return null;
    }

    @Override
    public Void visitBlock(BlockTree tree, Void none) {
        List<? extends StatementTree> statements = tree.getStatements();
        within(() -> {
            for (StatementTree each : statements) {
                place(start(each), Uses.isJump(each) ? "last" : "between", start(each));
                Uses uses = new Uses(trees, child(each));
                if (isFree(each) && !(each instanceof VariableTree || each instanceof AssertTree || each instanceof ClassTree)
                        && !Uses.endsAbruptly(each) && !uses.initialises) {
                    boolean setsLocal = outline.assignedIn(child(each)).stream()
                            .anyMatch(variable -> Uses.isLocal(variable) && !uses.declares.contains(variable.getSimpleName().toString()));
                    boolean isQuiet = !uses.jumps && !setsLocal && !slice.acts(child(each));
                    site("statement", each, uses.jumps, String.join(",", uses.declares), isQuiet, pins.isGuarded(method, start(each)));
                }
                scan(each, none);
            }
            if (!Uses.endsAbruptly(tree)) {
                place(end(tree) - 1, statements.isEmpty() ? "only" : "last", start(statements.isEmpty() ? parent() : statements.get(statements.size() - 1)));
            }
        });
        return null;
    }

    /** In a constructor, only the end of a block is a place. */
    private void place(long position, String rank, long nearestStep) {
        boolean endsInAConstructor = method != null && method.getKind() == ElementKind.CONSTRUCTOR && !rank.equals("between");
        if ((isFree(position, position) || (endsInAConstructor && pins.isFree(method, position, position))) && position >= 0) {
            String unread = scope.stream().filter(each -> each.variable != null && slice.isUnread(each.variable, position))
                    .map(Local::name).collect(Collectors.joining(","));
            site("place", position, position, List.of(), rank, new At(nearestStep), unread, pins.isGuarded(method, position));
        }
    }

    @Override
    public Void visitVariable(VariableTree tree, Void none) {
        Element variable = trees.getElement(getCurrentPath());
        if (!pins.isFirm(variable) && !tree.getName().contentEquals("serialVersionUID") && tree.getInitializer() != null) {
            condition(tree.getInitializer());
            scan(tree.getInitializer(), none);
        }
        if (Uses.isLocal(variable)) {
            declare(tree, tree.getInitializer() != null || parent() instanceof EnhancedForLoopTree);
        }
        return null;
    }

    @Override
    public Void visitAssignment(AssignmentTree tree, Void none) {
        Element variable = trees.getElement(child(tree.getVariable()));
        if (!pins.isFirm(variable)) {
            condition(tree.getExpression());
            scan(tree.getExpression(), none);
        }
        // From here to the end of its branch, it has a value.
        scope.replaceAll(each -> Uses.isLocal(variable) && variable.getSimpleName().contentEquals(each.name) ? new Local(each.name, variable) : each);
        return null;
    }

    @Override
    public Void visitForLoop(ForLoopTree tree, Void none) {
        within(() -> {
            tree.getInitializer().stream().filter(VariableTree.class::isInstance).forEach(each -> declare((VariableTree) each, true));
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
        condition(tree.getCondition());
        long endIfAlways = endIfOnly(tree, tree.getThenStatement());
        long endIfNever = endIfOnly(tree, tree.getElseStatement());
        if (isFree(start(tree), Math.max(endIfAlways, endIfNever))) {
            site("choice", start(tree), end(tree), List.of(), parent() instanceof BlockTree, new At(end(tree.getCondition())),
                    new At(start(tree.getThenStatement())), new At(end(tree.getThenStatement())), new At(endIfAlways),
                    new At(start(tree.getElseStatement())), new At(end(tree.getElseStatement())), new At(endIfNever));
        }
        scan(tree.getCondition(), none);
        within(() -> scan(tree.getThenStatement(), none));
        within(() -> scan(tree.getElseStatement(), none));
        return null;
    }

    /** If the branch that stays ends in a jump, the rest of the block has to go with the `if`. */
    private long endIfOnly(IfTree tree, StatementTree branch) {
        return Uses.endsAbruptly(branch) && parent() instanceof BlockTree block ? end(block.getStatements().get(block.getStatements().size() - 1)) : end(tree);
    }

    @Override
    public Void visitConditionalExpression(ConditionalExpressionTree tree, Void none) {
        condition(tree.getCondition());
        return super.visitConditionalExpression(tree, none);
    }

    @Override
    public Void visitReturn(ReturnTree tree, Void none) {
        if (tree.getExpression() != null && method != null && !method.getSimpleName().contentEquals("createNewMessage")) {
            condition(tree.getExpression());
        }
        return super.visitReturn(tree, none);
    }

    /** One that gives a local its value cannot be wrapped, because javac would no longer know that it has one. */
    private void condition(ExpressionTree given) {
        ExpressionTree tree = given instanceof ParenthesizedTree brackets ? brackets.getExpression() : given;
        if (tree instanceof ParenthesizedTree) {
            condition(tree);
        } else if (typeOf(tree).equals("boolean") && isFree(tree) && outline.assignedIn(child(tree)).isEmpty()) {
            site("condition", tree);
        }
    }

    @Override
    public Void visitBinary(BinaryTree tree, Void none) {
        boolean isOfNumbers = (typeOf(tree.getLeftOperand()) + typeOf(tree.getRightOperand())).matches("(int|long|double|float|java.lang.(Integer|Double)){2}");
        boolean isLogical = tree.getKind() == Tree.Kind.CONDITIONAL_AND || tree.getKind() == Tree.Kind.CONDITIONAL_OR;
        if (isFree(tree) && (isOfNumbers || isLogical)) {
            site("operator", end(tree.getLeftOperand()), start(tree.getRightOperand()), List.of(), new At(start(tree)), new At(end(tree)), isLogical);
        }
        if (isLogical) {
            condition(tree.getLeftOperand());
            condition(tree.getRightOperand());
        }
        return super.visitBinary(tree, none);
    }

    /** Constants and settings may be tuned in a constructor or a field's declaration too. */
    private boolean mayTune(Tree tree) {
        return method == null || pins.isFree(method, start(tree), end(tree));
    }

    @Override
    public Void visitLiteral(LiteralTree tree, Void none) {
        boolean isCapacity = NO_QUANTITY.contains(parent().getKind())
                || (parent().getKind() == Tree.Kind.NEW_CLASS && String.valueOf(trees.getTypeMirror(getCurrentPath().getParentPath())).startsWith("java.util."));
        boolean isSign = method != null && method.getSimpleName().toString().startsWith("compare") && !(parent() instanceof BinaryTree);
        if (tree.getValue() instanceof Number number && mayTune(tree) && !isCapacity && !isSign) {
            site("number", start(tree), end(tree), List.of(), number, typeOf(tree), constantThatItSets());
        }
        return null;
    }

    /** The field whose value for the whole run comes from this statement, if there is one. */
    private String constantThatItSets() {
        TreePath statement = getCurrentPath();
        while (!(statement.getLeaf() instanceof StatementTree)) {
            statement = statement.getParentPath();
        }
        return outline.assignedIn(statement).stream().filter(each -> each.getKind().isField() && !slice.isUpdated(each))
                .filter(each -> method == null || method.getKind() == ElementKind.CONSTRUCTOR)
                .map(each -> each.getSimpleName().toString()).sorted().findFirst().orElse("");
    }

    @Override
    public Void visitMethodInvocation(MethodInvocationTree tree, Void none) {
        Element called = trees.getElement(getCurrentPath());
        String name = called.getSimpleName().toString();
        String owner = called.getEnclosingElement().toString();
        if (owner.equals("core.Settings")) {
            if (READERS.contains(name) && mayTune(tree) && !tree.getArguments().toString().matches(".*(bufferSize|msgTtl|transmit).*")) {
                site("setting", start(tree), end(tree), List.of(), typeOf(tree));
            }
            return null;
        }
        if (owner.equals("java.lang.Math") && PAIRED.contains(name) && isFree(tree)) {
            long nameEnd = end(tree.getMethodSelect());
            site("operator", nameEnd - name.length(), nameEnd, List.of(), new At(start(tree)), new At(end(tree)), false);
        }
        if (name.startsWith("get")) {
            expression(tree);
        }
        return super.visitMethodInvocation(tree, none);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void none) {
        if (outline.variableAt(getCurrentPath()) instanceof VariableElement variable && variable.getConstantValue() == null) {
            expression(tree);
        }
        return null;
    }

    /** A host that is asked something is never swapped, as the other might be out of reach. */
    private void expression(ExpressionTree tree) {
        String type = typeOf(tree);
        Tree parent = parent();
        boolean isRead = parent instanceof BinaryTree || parent instanceof MethodInvocationTree || parent instanceof ReturnTree
                || (parent instanceof MemberSelectTree && type.equals("core.Message"))
                || (parent instanceof VariableTree && !type.equals("core.DTNHost"));
        if (isFree(tree) && isRead && SWAPPABLE.contains(type)) {
            site("expression", tree, type);
        }
    }
}
