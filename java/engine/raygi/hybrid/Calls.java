package raygi.hybrid;

import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Ref;
import raygi.hybrid.Jdk.Kind;
import raygi.one.Library;
import raygi.one.OneLoader;

/** Guards of the calls whose method may be the JDK's. What a call does depends on the exact class of its receiver. */
public final class Calls {
    /** A call in the user's code. It remembers the class that it met last. */
    private static final class Site {
        final Ref method;
        Class<?> type;
        Kind kind;

        Site(Ref method) {
            this.method = method;
        }
    }

    /** The sites of one loader's classes. */
    static final class Sites {
        private final Map<Class<?>, Map<Ref, Kind>> kinds = new IdentityHashMap<>();
        private Site[] all = new Site[1024];
        private int count;

        int add(Ref method) {
            if (count == all.length) {
                all = Arrays.copyOf(all, 2 * count);
            }
            all[count] = new Site(method);
            return count++;
        }
    }

    private static final int NO_SIZE = -1;

    static Sites sites;

    private Calls() {}

    private static Kind kindAt(int number, Object receiver) {
        if (receiver == null) {
            return Kind.VALUE;
        } else if (receiver.getClass() == java.util.ArrayList.class || receiver.getClass() == java.util.HashMap.class) {
            // The JIT knows the class at most sites, and then drops this whole method.
            return Kind.CONTAINER;
        }
        Site site = sites.all[number];
        if (site.type != receiver.getClass()) {
            meet(site, receiver.getClass());
        }
        return site.kind;
    }

    private static void meet(Site site, Class<?> type) {
        site.kind = sites.kinds.computeIfAbsent(type, key -> new java.util.HashMap<>())
                .computeIfAbsent(site.method, method -> kindFor(type, method));
        site.type = type;
    }

    private static Kind kindFor(Class<?> type, Ref method) {
        if (type.getClassLoader() instanceof OneLoader loader && !type.isArray()) {
            Library library = loader.library;
            ClassFile declarer = library.declarer(new Ref(ClassFile.nameOf(type), method.name(), method.type()));
            if (declarer != null && declarer.member(method.name(), method.type()).code() != null) {
                return Kind.VALUE;
            }
        }
        Kind kind = Jdk.kindOf(type);
        return kind == Kind.VALUE && Jdk.hasEffects(type, method) ? Kind.UNKNOWN : kind;
    }

    /** An object of an unknown class may change others even when it is only read. */
    private static void read(Object receiver, Kind kind) {
        if (kind == Kind.UNKNOWN) {
            Watch.changeAnything();
        } else {
            Containers.read(receiver, kind);
        }
    }

    public static void reads(Object receiver, int site) {
        if (Watch.active) {
            read(receiver, kindAt(site, receiver));
        }
    }

    public static void readsElements(Object receiver, int site) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            read(receiver, kind);
            if (kind != Kind.VALUE || receiver instanceof java.util.Optional) {
                Containers.readWhole(receiver);
            }
        }
    }

    public static void looksUp(Object receiver, int site) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            if (mayReorder(receiver, kind)) {
                Containers.write(receiver, kind);
            } else {
                read(receiver, kind);
            }
        }
    }

    private static boolean mayReorder(Object receiver, Kind kind) {
        return Containers.someOrderedByAccess && (receiver instanceof LinkedHashMap || (kind == Kind.VIEW && receiver instanceof Map));
    }

    /** The start of a loop whose iterator goes nowhere else, and is therefore not guarded. */
    public static void iterates(Object receiver, int site) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            // The user's own method may hand out an old iterator.
            read(receiver, kind == Kind.VALUE ? Kind.UNKNOWN : kind);
        }
    }

    public static void advances(Object receiver, int site) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            if (kind == Kind.VIEW) {
                Containers.advance(receiver);
            } else {
                Containers.write(receiver, kind);
            }
        }
    }

    public static void writes(Object receiver, int site) {
        if (Watch.active) {
            Containers.write(receiver, kindAt(site, receiver));
        }
    }

    public static void unknown(Object receiver, int site) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            Containers.write(receiver, kind == Kind.CONTAINER || kind == Kind.VIEW ? Kind.UNKNOWN : kind);
        }
    }

    /** To put the value that a key has is only to read it. */
    public static void puts(Object receiver, int site, Object key, Object value) {
        if (Watch.active) {
            Kind kind = kindAt(site, receiver);
            if (Watch.idle && kind == Kind.CONTAINER && !mayReorder(receiver, kind) && !Containers.isNew(receiver)
                    && receiver instanceof Map<?, ?> map && value != null && isSame(value, map.get(key))) {
                Containers.read(receiver);
            } else {
                Containers.write(receiver, kind);
            }
        }
    }

    private static boolean isSame(Object value, Object before) {
        return value == before || ((value instanceof Double || value instanceof Integer || value instanceof String) && value.equals(before));
    }

    /** Before a call that changes a collection only if it changes its size. */
    public static int sizeBefore(Object receiver, int site) {
        if (!Watch.active) {
            return NO_SIZE;
        }
        Kind kind = kindAt(site, receiver);
        if (kind == Kind.CONTAINER && Containers.isNew(receiver)) {
            return NO_SIZE;
        } else if ((kind == Kind.CONTAINER || kind == Kind.VIEW) && (receiver instanceof Collection || receiver instanceof Map)) {
            return sizeOf(receiver);
        }
        Containers.write(receiver, kind);
        return NO_SIZE;
    }

    public static void resized(Object receiver, int before) {
        if (before != NO_SIZE && before != sizeOf(receiver)) {
            Containers.writeArgument(receiver);
        } else if (before != NO_SIZE) {
            Containers.readArgument(receiver);
        }
    }

    private static int sizeOf(Object collection) {
        return collection instanceof Map<?, ?> map ? map.size() : ((Collection<?>) collection).size();
    }

    /** The JDK compares an argument with what the receiver holds. Only a container can equal one that it holds. */
    public static void compares(Object receiver, Object argument) {
        if (Watch.idle && argument != null && !(argument instanceof String) && Jdk.kindOf(argument.getClass()) != Kind.VALUE) {
            Containers.readWhole(argument);
            Containers.readWhole(receiver);
        }
    }

    /** A list takes elements in without a look at them. */
    public static void adds(Object receiver, Object argument) {
        if (Watch.idle && !(receiver instanceof java.util.ArrayList || receiver instanceof java.util.LinkedList)) {
            compares(receiver, argument);
        }
    }

    public static void addsAll(Object receiver, Object argument) {
        if (receiver instanceof java.util.ArrayList || receiver instanceof java.util.LinkedList) {
            Containers.readArgument(argument);
        } else {
            Containers.readWhole(argument);
        }
    }

    public static void madeCopy(Object copy, Object receiver, int site) {
        if (Watch.active && (kindAt(site, receiver) != Kind.VALUE || receiver instanceof java.util.stream.BaseStream)) {
            Containers.born(copy);
        }
    }

    public static void madeView(Object view, Object receiver, int site) {
        // A part of a TreeSet is a TreeSet too, and could later not be told from one with contents of its own.
        if (view instanceof java.util.TreeSet && kindAt(site, receiver) != Kind.VALUE) {
            Needs.everyTurn("it uses a part of a TreeSet");
        } else if (Watch.active && kindAt(site, receiver) != Kind.VALUE) {
            Containers.viewOf(view, receiver, kindAt(site, receiver));
        }
    }

    public static void advanced(Object element, Object iterator) {
        if (Watch.active && element instanceof Map.Entry) {
            Containers.gave(iterator, element);
        }
    }
}
