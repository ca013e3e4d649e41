package raygi.one;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import raygi.bytecode.ClassFile;
import raygi.bytecode.MethodReferences;
import raygi.hybrid.Guards;
import raygi.hybrid.Needs;
import raygi.referee.Meter;
import raygi.scenario.Store;

/** One copy of ONE's classes and of the routers compiled for it, made fit to run many times in one JVM. */
public final class OneLoader extends ClassLoader {
    /** Classes go only when their loader does, so a loader is retired after this many. */
    private static final int MOST_ADDED = 1000;

    /** What is added to its classes. */
    public record Kind(boolean guarded, boolean refereed) {}

    /** The jar of a ONE's classes, and the class path on which their resources are. */
    public record Source(String jar, List<String> classPath) {}

    public final Library library;
    /** Null unless its classes are guarded. */
    public final Guards guards;
    /** The classes that have been given a number, by that number. */
    final List<String> numbered = new ArrayList<>();
    /** The classes whose static state no reset reaches, so that the next run needs a new loader. */
    final Set<String> neverReset = new HashSet<>();
    private final Kind kind;
    private final Source source;
    private final URLClassLoader resources;
    private final ProtectionDomain origin;
    private final Map<String, Integer> numbers = new HashMap<>();
    private final Set<String> replaced = new HashSet<>();
    private int added;
    private boolean hasFailed;

    /** The `extra` classes, by names with slashes, take the place of any that ONE has. */
    public OneLoader(Source source, Map<String, byte[]> extra, Kind kind) throws IOException {
        super("one", OneLoader.class.getClassLoader());
        this.source = source;
        this.kind = kind;
        library = new Library(Library.classesIn(Store.path(source.jar)));
        extra.keySet().stream().filter(name -> library.bytes(name) != null).forEach(replaced::add);
        extra.forEach(library::add);
        guards = kind.guarded ? new Guards(library) : null;
        URL[] places = new URL[source.classPath.size()];
        for (int i = 0; i < places.length; i++) {
            places[i] = Path.of(source.classPath.get(i)).toUri().toURL();
        }
        resources = new URLClassLoader(places, null);
        origin = places.length == 0 ? null : new ProtectionDomain(new CodeSource(places[0], (java.security.CodeSigner[]) null), null);
    }

    /** Adds the classes, unless that would clash with what it holds or it has served long enough. */
    public boolean adopt(Source wanted, Map<String, byte[]> extra) {
        boolean clashes = extra.entrySet().stream().anyMatch(
                each -> library.bytes(each.getKey()) != null && !Arrays.equals(library.bytes(each.getKey()), each.getValue()));
        if (clashes || !source.equals(wanted) || !extra.keySet().containsAll(replaced) || added > MOST_ADDED
                || !neverReset.isEmpty() || hasFailed) {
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

    /** Its parent would show raygi's own jar first. */
    @Override
    public URL getResource(String name) {
        URL own = resources.findResource(name);
        return own != null ? own : getPlatformClassLoader().getResource(name);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        return resources.findResources(name);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] built = library.bytes(name.replace('.', '/'));
        if (built == null) {
            throw new ClassNotFoundException(name);
        }
        byte[] code;
        try {
            code = rewritten(built);
        } catch (ArithmeticException tooLarge) {
            hasFailed = true;
            // As it is, it would see the other classes' static fields before they are set.
            if (guards == null) {
                Beyond.reason = name + " is too large for raygi to rewrite";
            } else {
                Needs.allOfOne(name + " is too large to guard");
            }
            throw new Pilot.Done();
        }
        return defineClass(name, code, 0, code.length, origin);
    }

    private byte[] rewritten(byte[] built) {
        ClassFile file = new ClassFile(built);
        for (ClassFile.Member method : file.methods) {
            if (guards != null && method.code() != null && !Known.isGenerated(file.name) && !Known.is(file, method)) {
                guards.cover(file, method);
            }
        }
        MethodReferences.spellOut(file, target -> library.declarer(target) == null);
        Statics.rewrite(file, this);
        Hooks.rewrite(file);
        if (guards != null) {
            guards.rewrite(file);
        }
        if (kind.refereed) {
            Meter.rewrite(file);
        }
        Hooks.addFaces(file);
        Hashes.addTo(file, this);
        if (Statics.keepsState(file)) {
            neverReset.add(file.name);
        }
        return file.toBytes();
    }
}
