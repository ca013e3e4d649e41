package raygi.hybrid;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import raygi.bytecode.Ref;
import raygi.one.OneLoader;

/** What raygi knows of the JDK's classes, which are not rewritten. A call that is not listed may change anything. */
final class Jdk {
    /** What an object is, by its exact class. */
    enum Kind {
        /** It cannot change, or all that it does is the user's guarded code. */
        VALUE,
        /** It holds its own state, and no other object's. */
        CONTAINER,
        /** An iterator, an entry or a wrapper, whose state is that of a container. */
        VIEW,
        /** Every use is a change, but to nothing that an idle turn can have read. */
        OUTPUT,
        UNKNOWN
    }

    /** What a method of a container or a view does. */
    enum Effect {
        READS, READS_ELEMENTS, LOOKS_UP, MAKES_COPY, MAKES_VIEW, ADVANCES, PUTS, RESIZES, WRITES, WRITES_ARGUMENT, UNKNOWN
    }

    private static final String COLLECTIONS = "ArrayList|LinkedList|ArrayDeque|PriorityQueue|Vector|Stack|HashSet|LinkedHashSet|TreeSet"
            + "|HashMap|LinkedHashMap|TreeMap|Hashtable|IdentityHashMap|EnumMap|RegularEnumSet|concurrent/ConcurrentHashMap";
    static final Pattern FINAL_VALUES = Pattern.compile("java/lang/(String|Integer|Long|Double|Float|Short|Byte|Boolean|Character)");
    private static final Pattern VALUES = Pattern.compile(FINAL_VALUES + "|java/lang/(Object|Enum|Record|Number|\\w*(Exception|Error))"
            + "|java/math/\\w+|java/util/(Optional\\w*|Locale|UUID|regex/Pattern|NoSuchElementException|stream/.*|Comparators\\$\\w+"
            + "|Collections\\$ReverseComparator2?|(Comparator|Map\\$Entry|function/\\w+)\\$\\$Lambda.*)");
    private static final Pattern CONTAINERS = Pattern.compile("java/util/(" + COLLECTIONS + "|Properties|BitSet|Random|StringJoiner"
            + "|concurrent/atomic/Atomic(Integer|Long|Boolean|Reference)|AbstractMap\\$Simple\\w*Entry|KeyValueHolder"
            + "|ImmutableCollections\\$(List|Set|Map)(1|12|N)|Collections\\$(Empty|Singleton)(List|Set|Map))"
            + "|java/lang/String(Builder|Buffer)|\\[.*");
    private static final Pattern VIEWS = Pattern.compile("java/util/(" + COLLECTIONS + "|AbstractList|AbstractMap|Arrays"
            + "|ImmutableCollections)\\$.*|java/util/Collections\\$(Unmodifiable|Synchronized|EmptyIterator).*");
    private static final Pattern OUTPUTS = Pattern.compile("java/io/(Print(Stream|Writer)|(Buffered|File|OutputStream)Writer)"
            + "|java/text/DecimalFormat");
    private static final Pattern OF_CLASS = Pattern.compile("get(Simple|Canonical)?Name|is(Instance|AssignableFrom)|cast|toString"
            + "|equals|hashCode|desiredAssertionStatus|getSuperclass");
    private static final Map<String, Effect> EFFECTS = new HashMap<>();

    /** Static methods that only read their arguments. */
    static final Pattern PURE = Pattern.compile(FINAL_VALUES + "\\..*|java/lang/(Strict)?Math\\.(?!random).*|java/math/.*"
            + "|java/lang/(Enum\\.valueOf|System\\.lineSeparator)|java/util/(Objects|Optional\\w*|Comparator|function/\\w+)\\..*"
            + "|java/util/Arrays\\.(copyOf.*|equals|toString|hashCode|deep.*|binarySearch|stream)|java/util/Map\\$Entry\\.comparingBy.*"
            + "|java/util/Collections\\.(empty.*|singleton.*|min|max|frequency|reverseOrder|binarySearch|disjoint)"
            + "|java/util/(List|Set|Map)\\.(of|copyOf|entry)|java/util/stream/\\w*Stream\\.(of|empty|concat|range.*)");
    /** Static methods that return a view of their first argument. */
    static final Pattern WRAPS = Pattern.compile("java/util/(Arrays\\.asList|Collections\\.(unmodifiable|synchronized).*)");
    /** Static methods that write their first argument, and a generator if they are given one. */
    static final Pattern WRITES_FIRST = Pattern.compile("java/util/(Arrays\\.(sort|fill|setAll)"
            + "|Collections\\.(sort|reverse|shuffle|swap|rotate|fill|copy|addAll|replaceAll))");
    /** Collectors that fill only what they make. */
    static final Pattern OWN_COLLECTORS = Pattern.compile("(to(Unmodifiable)?(List|Set)|joining|counting|(summing|averaging)\\w+"
            + "|m(in|ax)By|mapping|partitioningBy|(toMap|groupingBy))\\((?!.*Supplier).*");

    private static final ClassValue<Kind> KINDS = new ClassValue<>() {
        @Override
        protected Kind computeValue(Class<?> type) {
            if (type.isArray()) {
                return Kind.CONTAINER;
            } else if (type.getClassLoader() instanceof OneLoader) {
                return get(type.getSuperclass()) == Kind.VALUE ? Kind.VALUE : Kind.UNKNOWN;
            }
            return type == Class.class || type == Throwable.class || type.isEnum() ? Kind.VALUE : kindOf(type.getName().replace('.', '/'));
        }
    };

    static {
        list(Effect.READS, "size isEmpty empty getFirst getLast peek peekFirst peekLast element first last firstKey lastKey firstEntry"
                + " lastEntry floor ceiling higher lower floorKey ceilingKey higherKey lowerKey floorEntry ceilingEntry higherEntry"
                + " lowerEntry elementAt firstElement lastElement comparator forEach getKey getValue hasNext hasPrevious nextIndex"
                + " previousIndex hasMoreElements length charAt substring cardinality nextSetBit nextClearBit previousSetBit"
                + " intValue longValue doubleValue getProperty contains containsKey indexOf lastIndexOf intersects");
        list(Effect.READS_ELEMENTS, "equals hashCode toString containsAll containsValue stream");
        list(Effect.LOOKS_UP, "get getOrDefault");
        list(Effect.MAKES_COPY, "clone toArray");
        list(Effect.MAKES_VIEW, "iterator listIterator descendingIterator keySet values entrySet subList headMap tailMap subMap headSet"
                + " tailSet subSet descendingMap descendingSet descendingKeySet navigableKeySet elements keys");
        list(Effect.ADVANCES, "next previous nextElement");
        list(Effect.PUTS, "put");
        list(Effect.RESIZES, "add addAll remove removeAll retainAll removeIf clear poll pollFirst pollLast pollFirstEntry pollLastEntry");
        list(Effect.WRITES, "set setValue putAll putIfAbsent compute computeIfAbsent computeIfPresent merge replace replaceAll sort offer"
                + " offerFirst offerLast addFirst addLast addElement removeFirst removeLast removeElement removeElementAt push pop"
                + " ensureCapacity trimToSize append insert delete deleteCharAt setCharAt setLength reverse flip and or xor andNot"
                + " incrementAndGet decrementAndGet addAndGet getAndIncrement getAndDecrement getAndAdd getAndSet compareAndSet"
                + " nextInt nextLong nextDouble nextFloat nextBoolean nextGaussian setSeed");
    }

    private Jdk() {}

    private static void list(Effect effect, String names) {
        for (String name : names.split(" ")) {
            EFFECTS.put(name, effect);
        }
    }

    static Effect effectOf(Ref method) {
        if (method.name().equals("toArray") && !method.parameters().isEmpty()) {
            return method.parameters().get(0).startsWith("[") ? Effect.WRITES_ARGUMENT : Effect.UNKNOWN;
        }
        return EFFECTS.getOrDefault(method.name(), Effect.UNKNOWN);
    }

    static Kind kindOf(Class<?> type) {
        // To look a class up costs as much as the calls that are guarded, and most of those are on lists.
        return type == java.util.ArrayList.class ? Kind.CONTAINER : KINDS.get(type);
    }

    static Kind kindOf(String name) {
        if (VALUES.matcher(name).matches()) {
            return Kind.VALUE;
        } else if (CONTAINERS.matcher(name).matches()) {
            return Kind.CONTAINER;
        }
        return VIEWS.matcher(name).matches() ? Kind.VIEW : OUTPUTS.matcher(name).matches() ? Kind.OUTPUT : Kind.UNKNOWN;
    }

    /** The methods of a value that act on something else all the same. */
    static boolean hasEffects(Class<?> type, Ref method) {
        if (type == Class.class) {
            return !OF_CLASS.matcher(method.name()).matches();
        }
        return method.name().matches("getChars|printStackTrace|initCause|addSuppressed|setStackTrace|forEachRemaining")
                || (method.name().matches("collect|toArray") && method.parameters().size() > (method.name().equals("collect") ? 1 : 0))
                || (method.name().equals("getBytes") && method.result().equals("V"));
    }
}
