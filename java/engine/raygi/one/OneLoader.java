package raygi.one;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.hybrid.Guards;
import raygi.referee.Meter;

/** One copy of ONE's classes and of the routers compiled for it, made fit to run many times in one JVM. */
public final class OneLoader extends ClassLoader {
    /** Classes go only when their loader does, so a loader is retired after this many. */
    private static final int MOST_ADDED = 1000;

    /** What is added to its classes. */
    public record Kind(boolean guarded, boolean refereed) {}

    public final Library library;
    /** The classes that have been given a number, by that number. */
    final List<String> numbered = new ArrayList<>();
    private final Kind kind;
    private final String jar;
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Set<String> replaced = new HashSet<>();
    private final Set<String> untouched = new HashSet<>();
    private int added;
    private boolean keepsState;

    /** The `extra` classes, by names with slashes, take the place of any that ONE has. */
    public OneLoader(String jar, Map<String, byte[]> extra, Kind kind) throws IOException {
        super("one", OneLoader.class.getClassLoader());
        this.jar = jar;
        this.kind = kind;
        library = new Library(Library.classesIn(Path.of(jar)));
        extra.keySet().stream().filter(name -> library.bytes(name) != null).forEach(replaced::add);
        extra.forEach(library::add);
    }

    /** Adds the classes, unless that would clash with what it holds or it has served long enough. */
    public boolean adopt(String wanted, Map<String, byte[]> extra) {
        boolean clashes = extra.entrySet().stream().anyMatch(
                each -> library.bytes(each.getKey()) != null && !Arrays.equals(library.bytes(each.getKey()), each.getValue()));
        if (clashes || !jar.equals(wanted) || !extra.keySet().containsAll(replaced) || added > MOST_ADDED || keepsState) {
            return false;
        }
        extra.forEach((name, code) -> {
            if (library.bytes(name) == null) {
                library.add(name, code);
                added++;
            }
        });
        return true;
    }

    public Class<?> find(String name) {
        try {
            return loadClass(name.replace('/', '.'));
        } catch (ClassNotFoundException e) {
            throw new NoClassDefFoundError(name);
        }
    }

    int numberOf(String name) {
        return numbers.computeIfAbsent(name, key -> {
            numbered.add(key);
            return numbered.size() - 1;
        });
    }

    /** Whether a class was too large to rewrite. */
    boolean isUntouched(String name) {
        return untouched.contains(name);
    }

    public boolean hasUntouchedClass() {
        return !untouched.isEmpty();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] code = library.bytes(name.replace('.', '/'));
        if (code == null) {
            throw new ClassNotFoundException(name);
        }
        ClassFile file = new ClassFile(code);
        try {
            Statics.rewrite(file, this);
            Hooks.rewrite(file);
            if (kind.guarded) {
                Guards.rewrite(file, library);
            }
            if (kind.refereed) {
                Meter.rewrite(file);
            }
            Hooks.addFaces(file);
            Hashes.rewrite(file, this);
            code = file.toBytes();
        } catch (ArithmeticException tooLarge) {
            untouched.add(file.name);
        }
        keepsState |= Statics.keepsState(file) || isUntouched(file.name);
        return defineClass(name, code, 0, code.length);
    }
}
