package raygi.source;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.IfTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;

/** What a piece of code asks of the place where it stands. */
final class Uses extends TreePathScanner<Void, Void> {
    /** The locals from outside it, as in {@link #key}. */
    final Set<String> needs = new TreeSet<>();
    final Set<String> declares = new TreeSet<>();
    boolean jumps;
    /** It may be what first gives a local its value. */
    boolean initialises;
    private final Trees trees;

    Uses(Trees trees, TreePath path) {
        this.trees = trees;
        jumps = endsAbruptly(path.getLeaf());
        scan(path, null);
    }

    static String key(Element variable) {
        return variable.getSimpleName() + ":" + variable.asType();
    }

    static boolean isLocal(Element element) {
        return element != null && Set.of(ElementKind.LOCAL_VARIABLE, ElementKind.PARAMETER, ElementKind.EXCEPTION_PARAMETER)
                .contains(element.getKind());
    }

    static boolean endsAbruptly(Tree tree) {
        if (tree instanceof BlockTree block) {
            return !block.getStatements().isEmpty() && endsAbruptly(block.getStatements().get(block.getStatements().size() - 1));
        }
        return tree instanceof IfTree choice ? endsAbruptly(choice.getThenStatement()) && endsAbruptly(choice.getElseStatement())
                : isJump(tree);
    }

    static boolean isJump(Tree tree) {
        return tree != null && Set.of(Tree.Kind.RETURN, Tree.Kind.THROW, Tree.Kind.BREAK, Tree.Kind.CONTINUE).contains(tree.getKind());
    }

    @Override
    public Void scan(Tree tree, Void none) {
        jumps |= endsAbruptly(tree);
        return super.scan(tree, none);
    }

    @Override
    public Void visitVariable(VariableTree tree, Void none) {
        declares.add(tree.getName().toString());
        return super.visitVariable(tree, none);
    }

    @Override
    public Void visitAssignment(AssignmentTree tree, Void none) {
        Element target = trees.getElement(new TreePath(getCurrentPath(), tree.getVariable()));
        initialises |= isLocal(target) && trees.getTree(target) instanceof VariableTree variable && variable.getInitializer() == null;
        return super.visitAssignment(tree, none);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void none) {
        Element element = trees.getElement(getCurrentPath());
        if (isLocal(element) && !declares.contains(tree.getName().toString())) {
            needs.add(key(element));
        }
        return null;
    }
}
