package raygi.source;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;

/**
 * Writes down sites. Each is a line of fields between tabs: kind, file, start, end, method, owner, the locals in scope,
 * the locals needed, and facts. Lists have semicolons between items.
 */
final class Sites {
    /** A fact that is a position in the file. */
    record At(long position) {}

    private final Trees trees;
    private final Outline outline;
    private final StringBuilder lines = new StringBuilder();

    Sites(Trees trees, Outline outline) {
        this.trees = trees;
        this.outline = outline;
    }

    void add(String kind, TreePath path, long start, long end, Collection<String> scope, Collection<String> needs, Object... facts) {
        if (start < 0 || end < start) {
            return;
        }
        CompilationUnitTree unit = path.getCompilationUnit();
        TreePath method = Outline.methodAround(path);
        String name = method == null ? "" : ((MethodTree) method.getLeaf()).getName().toString();
        lines.append(String.join("\t", kind, unit.getSourceFile().toUri().getPath().substring(1), inCharacters(unit, start),
                inCharacters(unit, end), name, ownerOf(method == null ? path : method), String.join(";", scope), String.join(";", needs),
                Arrays.stream(facts).map(each -> each instanceof At at ? inCharacters(unit, at.position) : String.valueOf(each))
                        .collect(Collectors.joining(";")))).append('\n');
    }

    /** For a whole tree, where no locals matter. */
    void addWhole(String kind, TreePath path, Object... facts) {
        add(kind, path, outline.start(path), outline.end(path), List.of(), List.of(), facts);
    }

    void addInherited(Element method, Object result) {
        lines.append("inherited\t\t0\t0\t").append(method.getSimpleName()).append("\t\t\t\t").append(result).append('\n');
    }

    /** Code can be moved only between members with the same owner. */
    private String ownerOf(TreePath member) {
        Element element = trees.getElement(member);
        return element == null ? "" : element.getEnclosingElement().getSimpleName() + "@" + outline.start(member.getParentPath())
                + (element.getModifiers().contains(Modifier.STATIC) ? "s" : "");
    }

    /** javac counts a character outside the basic plane as two. */
    private static String inCharacters(CompilationUnitTree unit, long position) {
        try {
            return position < 0 ? "-1" : "" + Character.codePointCount(unit.getSourceFile().getCharContent(true), 0, (int) position);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return lines.toString();
    }
}
