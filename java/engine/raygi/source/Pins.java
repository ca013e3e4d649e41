package raygi.source;

import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.StatementTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;

/**
 * Finds the code that no edit may touch: what enforces the simulation's rules or keeps its counts, what reaches
 * outside it, and all that comes before either in a method.
 */
final class Pins {
    private static final Pattern RULES = Pattern.compile("makeRoomFor\\w*|dropExpiredMessages|setTtl|addToMessages"
            + "|putToIncomingBuffer|removeFrom(IncomingBuffer|Messages)|message(Transferred|Aborted)|(receive|send|createNew)Message"
            + "|(finalize|abort)Transfer|checkReceiving|addNodeOnPath|setReceiveTime|forceConnection|setLocation|getComBus"
            + "|B_SIZE_S|MSG_TTL_S|bufferSize|msgTtl");
    private static final Pattern RULE_KEEPERS = Pattern.compile("makeRoomFor\\w*|dropExpiredMessages|get(Free)?BufferSize"
            + "|isTransferring|isSending|checkReceiving");
    private static final Pattern NO_ROUTING = Pattern.compile("toString|getRoutingInfo|replicate|hashCode|equals");
    private static final Pattern OUTSIDE = Pattern.compile("java\\.(n?io|net|sql|awt|lang\\.reflect|util\\.(logging|Scanner|Formatter))\\b.*"
            + "|javax\\..*|java\\.lang\\.(System|Runtime|Process\\w*|Thread|Class|ClassLoader)");
    private static final Pattern HARMLESS = Pattern.compile("java\\..*|(core|util|routing\\.util)\\.(?!SimScenario|World|\\w*Listener).*"
            + "|routing\\.(ActiveRouter|MessageRouter)");
    private static final Set<String> CONSOLE = Set.of("System", "out", "err", "arraycopy", "print", "println", "printf");

    private final Trees trees;
    /** For each method, where the code that may be edited begins. */
    private final Map<Element, Long> freeFrom = new HashMap<>();
    /** Methods whose callers are pinned too. */
    private final Set<Element> tainted = new HashSet<>();
    /** Fields that pinned code reads. */
    private final Set<Element> firm = new HashSet<>();

    Pins(Trees trees, Iterable<? extends CompilationUnitTree> units) {
        this.trees = trees;
        for (int known = -1; known != (known = tainted.size() + firm.size());) {
            units.forEach(unit -> new Finder(unit).scan(unit, null));
        }
    }

    boolean isFree(Element method, long position) {
        String name = method.getSimpleName().toString();
        return !RULE_KEEPERS.matcher(name).matches() && !NO_ROUTING.matcher(name).matches()
                && position >= freeFrom.getOrDefault(method, 0L);
    }

    boolean isFirm(Element field) {
        return firm.contains(field);
    }

    private final class Finder extends TreePathScanner<Void, Void> {
        private final CompilationUnitTree unit;
        private Element method;

        Finder(CompilationUnitTree unit) {
            this.unit = unit;
        }

        @Override
        public Void visitMethod(MethodTree tree, Void none) {
            Element outer = method;
            method = trees.getElement(getCurrentPath());
            if (tree.getBody() == null) {
                tainted.add(method);
            } else if (RULE_KEEPERS.matcher(tree.getName()).matches()) {
                holdFields(getCurrentPath());
            }
            super.visitMethod(tree, none);
            method = outer;
            return null;
        }

        @Override
        public Void visitIdentifier(IdentifierTree tree, Void none) {
            judge(tree.getName().toString(), "this");
            return null;
        }

        @Override
        public Void visitMemberSelect(MemberSelectTree tree, Void none) {
            judge(tree.getIdentifier().toString(), tree.getExpression().toString());
            return super.visitMemberSelect(tree, none);
        }

        private void judge(String name, String receiver) {
            Element element = trees.getElement(getCurrentPath());
            if (method == null || element == null || element.getKind() == ElementKind.PACKAGE) {
                return;
            }
            boolean isType = element.getKind().isClass() || element.getKind().isInterface();
            String owner = (isType ? element : element.getEnclosingElement()).toString();
            boolean isCall = element.getKind() == ElementKind.METHOD;
            boolean isOutside = (OUTSIDE.matcher(owner).matches() || (!isCall && OUTSIDE.matcher(element.asType().toString()).matches()))
                    && !(CONSOLE.contains(name) && owner.matches("java\\.(lang\\.System|io\\.PrintStream)"));
            boolean isUnknown = isCall && trees.getTree(element) == null && !HARMLESS.matcher(owner).matches();
            boolean isRule = (RULES.matcher(name).matches() && (isCall || element.getKind().isField()))
                    || (name.equals("startTransfer") && owner.equals("core.Connection"));
            if (isOutside) {
                freeFrom.put(method, Long.MAX_VALUE);
                holdFields(trees.getPath(method));
            }
            if (isOutside || isUnknown || isRule || tainted.contains(element)) {
                tainted.add(method);
                pin(true);
            } else if (receiver.equals("super") || (name.equals("isTransferring") && receiver.equals("this")) || isAssigned(element)) {
                pin(false);
            }
        }

        private boolean isAssigned(Element element) {
            return firm.contains(element) && getCurrentPath().getParentPath().getLeaf() instanceof AssignmentTree assignment
                    && assignment.getVariable() == getCurrentPath().getLeaf() && method.getKind() != ElementKind.CONSTRUCTOR;
        }

        private void pin(boolean withItsFields) {
            TreePath statement = getCurrentPath();
            while (statement != null && !(statement.getLeaf() instanceof StatementTree)) {
                statement = statement.getParentPath();
            }
            if (statement != null) {
                freeFrom.merge(method, trees.getSourcePositions().getEndPosition(unit, statement.getLeaf()), Math::max);
                if (withItsFields) {
                    holdFields(statement);
                }
            }
        }

        private void holdFields(TreePath path) {
            new TreePathScanner<Void, Void>() {
                @Override
                public Void scan(Tree tree, Void none) {
                    boolean names = tree instanceof IdentifierTree || tree instanceof MemberSelectTree;
                    Element element = names ? trees.getElement(new TreePath(getCurrentPath(), tree)) : null;
                    if (element != null && element.getKind().isField() && element.asType().getKind().isPrimitive()) {
                        firm.add(element);
                    }
                    return super.scan(tree, none);
                }
            }.scan(path, null);
        }
    }
}
