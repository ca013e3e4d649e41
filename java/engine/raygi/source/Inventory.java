package raygi.source;

import com.sun.source.tree.BlockTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.LabeledStatementTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import raygi.source.Sites.At;

/** Lists the sites that are not edited themselves, but tell which edits make sense: steps, members and declarations. */
record Inventory(Trees trees, Outline outline, Pins pins, Slice slice, Set<String> calledByOne, Sites sites) {
    void list() {
        for (TreePath path : outline.parts) {
            Tree tree = path.getLeaf();
            if (slice.bearingOf(tree) != null) {
                step(path);
            }
            if (tree instanceof VariableTree || tree instanceof MethodTree || tree instanceof ClassTree) {
                Element element = trees.getElement(path);
                if (element != null) {
                    member(path, element);
                    declaration(path, element);
                }
            }
        }
    }

    /** Its form says how a probe can be put before it: as it is, only with braces around both, or not at all. */
    private void step(TreePath path) {
        Tree parent = path.getParentPath().getLeaf();
        boolean isInList = parent instanceof BlockTree || (parent instanceof CaseTree choice && choice.getStatements() != null);
        boolean isFixed = parent instanceof ClassTree || parent instanceof LabeledStatementTree || path.getLeaf().toString().matches("(?s)(this|super)\\(.*")
                || (path.getLeaf() instanceof VariableTree && !(isInList && standsAlone(path))) || (parent instanceof CaseTree && !isInList);
        long headEnd = Outline.headOf(path).stream().mapToLong(outline::end).max().orElse(outline.start(path) + 1);
        sites.add("step", path, outline.start(path), headEnd, List.of(), List.of(), slice.bearingOf(path.getLeaf()),
                isFixed ? "fixed" : isInList ? "listed" : "bare", new At(outline.end(path)));
    }

    private void member(TreePath path, Element element) {
        String name = element.getSimpleName().toString();
        if (element.getModifiers().contains(Modifier.STATIC)) {
            return;
        }
        boolean isFixed = element.getModifiers().contains(Modifier.FINAL) && element.asType().getKind().isPrimitive();
        if (element.getKind() == ElementKind.FIELD && slice.isWanted(element) && !pins.isFirm(element) && !isFixed) {
            sites.addWhole("field", path, name, element.asType(), slice.isUpdated(element));
        } else if (element.getKind() == ElementKind.METHOD && element instanceof ExecutableElement method && Pins.routes(method)
                && !pins.isTainted(method) && !calledByOne.contains(name)) {
            sites.add("method", path, outline.start(path), outline.end(path), List.of(), method.getParameters().stream().map(Uses::key).toList(),
                    method.getReturnType(), slice.isCalled(method), slice.acts(method));
        }
    }

    /** One that can go when an edit takes away its last use. Its facts are its name, and where that can be used. */
    private void declaration(TreePath path, Element element) {
        TreePath parent = path.getParentPath();
        boolean isLocal = element.getKind() == ElementKind.LOCAL_VARIABLE && parent.getLeaf() instanceof BlockTree;
        boolean isPrivate = element.getModifiers().contains(Modifier.PRIVATE) && element.getKind() != ElementKind.CONSTRUCTOR;
        boolean doesMore = path.getLeaf() instanceof VariableTree && (!standsAlone(path) || outline.assignedIn(path).size() > 1
                || outline.callsIn(path).stream().anyMatch(call -> !slice.onlyReads(call) || call.getLeaf().toString().endsWith(".next()")));
        if ((isLocal || isPrivate) && !doesMore) {
            TreePath scope = isLocal ? parent : new TreePath(path.getCompilationUnit());
            sites.addWhole("declaration", path, element.getSimpleName(), new At(outline.start(scope)), new At(outline.end(scope)));
        }
    }

    /** In `int a, b;` both variables start at the same position. */
    private boolean standsAlone(TreePath variable) {
        return outline.within(variable.getParentPath()).stream()
                .filter(each -> each.getLeaf() instanceof VariableTree && outline.start(each) == outline.start(variable)).count() == 1;
    }
}
