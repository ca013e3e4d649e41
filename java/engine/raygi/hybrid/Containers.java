package raygi.hybrid;

import java.util.Collection;
import java.util.Map;
import raygi.hybrid.Jdk.Kind;

/** Reads and writes of arrays and of the JDK's objects, which have no number and go by their identity hash. */
public final class Containers {
    /** Changed with every container. It is read by whoever uses a view whose container is not known. */
    private static final int ANY = 0;
    /** How far back a new container is looked for when to miss it would only waste a slot. */
    private static final int RECENT = 4;
    private static final int DEEPEST = 6;
    private static final Object UNKNOWN = new Object();

    /** What this activity has made: containers, with no base, and views, with the container that they show. */
    private static final Object[] MADE = new Object[1 << 12];
    private static final Object[] BASES = new Object[MADE.length];
    /** The entry that each iterator among them gave last. */
    private static final Object[] ENTRIES = new Object[MADE.length];
    private static int count;
    private static Object lastRead;
    /** Whether this run has made a map that is ordered by access, in which to look up is to write. */
    static boolean someOrderedByAccess;

    private Containers() {}

    static void reset() {
        someOrderedByAccess = false;
        java.util.Arrays.fill(MADE, null);
        java.util.Arrays.fill(BASES, null);
        java.util.Arrays.fill(ENTRIES, null);
    }

    static void begin() {
        count = 0;
        lastRead = null;
    }

    public static void orderedByAccess(boolean isSo) {
        someOrderedByAccess |= isSo;
    }

    public static void born(Object object) {
        if (Watch.active) {
            add(object, null);
        }
    }

    private static void add(Object object, Object base) {
        // What is forgotten counts as old, which is the safe side.
        count &= MADE.length - 1;
        MADE[count] = object;
        BASES[count] = base;
        ENTRIES[count++] = null;
    }

    private static int find(Object object, int most) {
        for (int i = count - 1, last = Math.max(0, count - most); i >= last; i--) {
            if (MADE[i] == object) {
                return i;
            }
        }
        return -1;
    }

    public static void read(Object container) {
        if (Watch.idle && container != lastRead && find(container, RECENT) < 0) {
            lastRead = container;
            Watch.readSlot(System.identityHashCode(container));
        }
    }

    public static void write(Object container) {
        if (Watch.active && !isNew(container)) {
            Watch.changeSlot(System.identityHashCode(container));
            Watch.changeSlot(ANY);
        }
    }

    static boolean isNew(Object container) {
        return find(container, Watch.idle ? count : RECENT) >= 0;
    }

    public static void assign(boolean differs, Object object) {
        if (differs) {
            write(object);
        } else {
            read(object);
        }
    }

    private static Object baseOf(Object view) {
        for (int i = count - 1; i >= 0; i--) {
            if (MADE[i] == view || ENTRIES[i] == view) {
                return BASES[i] == null ? UNKNOWN : BASES[i];
            }
        }
        return UNKNOWN;
    }

    static void read(Object object, Kind kind) {
        if (kind == Kind.CONTAINER) {
            read(object);
        } else if (kind == Kind.VIEW && Watch.idle) {
            Object base = baseOf(object);
            if (base == UNKNOWN) {
                readAny();
            } else {
                read(base);
            }
        } else if (kind == Kind.UNKNOWN || kind == Kind.OUTPUT) {
            Watch.change();
        }
    }

    static void write(Object object, Kind kind) {
        Object container = kind == Kind.VIEW ? baseOf(object) : kind == Kind.CONTAINER ? object : UNKNOWN;
        if (kind == Kind.OUTPUT) {
            Watch.change();
        } else if (container != UNKNOWN) {
            write(container);
        } else if (kind != Kind.VALUE) {
            Watch.changeAnything();
        }
    }

    public static void readAny() {
        Watch.readSlot(ANY);
    }

    /** The JDK goes through an argument. */
    public static void readArgument(Object object) {
        if (Watch.idle && object != null) {
            read(object, Jdk.kindOf(object.getClass()));
        }
    }

    public static void writeArgument(Object object) {
        if (Watch.active && object != null) {
            write(object, Jdk.kindOf(object.getClass()));
        }
    }

    /** The JDK may compare, hash or print an object, and so whatever it holds. */
    public static void readWhole(Object object) {
        if (Watch.idle && !(object instanceof String)) {
            readWhole(object, 0);
        }
    }

    private static void readWhole(Object object, int depth) {
        Kind kind = object == null ? Kind.VALUE : Jdk.kindOf(object.getClass());
        read(object, kind);
        if (object instanceof java.util.Optional<?> optional) {
            readWhole(optional.orElse(null), depth + 1);
        } else if (depth == DEEPEST) {
            readAny();
        } else if (kind == Kind.VIEW && baseOf(object) != UNKNOWN) {
            readWhole(baseOf(object), depth + 1);
        } else if (kind == Kind.CONTAINER && object instanceof Map<?, ?> map) {
            map.forEach((key, value) -> {
                readWhole(key, depth + 1);
                readWhole(value, depth + 1);
            });
        } else if (kind == Kind.CONTAINER) {
            for (Object part : partsOf(object)) {
                readWhole(part, depth + 1);
            }
        }
    }

    private static Object[] partsOf(Object container) {
        if (container instanceof Collection<?> collection) {
            return collection.toArray();
        } else if (container instanceof Map.Entry<?, ?> entry) {
            return new Object[] {entry.getKey(), entry.getValue()};
        } else if (container instanceof java.util.concurrent.atomic.AtomicReference<?> reference) {
            return new Object[] {reference.get()};
        }
        return container instanceof Object[] array ? array : new Object[0];
    }

    static void viewOf(Object view, Object source, Kind kind) {
        add(view, kind == Kind.CONTAINER ? source : kind == Kind.VIEW ? baseOf(source) : UNKNOWN);
    }

    public static void wraps(Object view, Object source) {
        if (Watch.active) {
            viewOf(view, source, Jdk.kindOf(source.getClass()));
        }
    }

    /** An iterator moves on, which is a change if it is older than this activity. */
    static void advance(Object iterator) {
        int place = find(iterator, count);
        if (place < 0) {
            Watch.changeSlot(ANY);
        } else if (BASES[place] == UNKNOWN) {
            readAny();
        }
    }

    static void gave(Object iterator, Object entry) {
        int place = find(iterator, count);
        // A list may hold the entries of any map.
        if (place >= 0 && BASES[place] instanceof Map && iterator.getClass().getName().endsWith("EntryIterator")) {
            ENTRIES[place] = entry;
        }
    }
}
