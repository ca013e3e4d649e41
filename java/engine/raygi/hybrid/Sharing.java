package raygi.hybrid;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Finds state that two routers both hold. {@link Watch} sees a read only through the router, host or
 * link that it starts from, so one router could change such state unseen by the other.
 */
final class Sharing {
    private final List<Object> routers;
    private final Map<Object, List<Object>> atFirst = new IdentityHashMap<>();

    /** What is shared from the start, such as settings, is harmless if it never changes. */
    Sharing(List<Object> routers) {
        this.routers = routers;
        shared().forEach(object -> atFirst.put(object, contents(object)));
    }

    /** The class of something shared that may have changed, or null. */
    String culprit() {
        for (Object object : shared()) {
            List<Object> before = atFirst.get(object);
            if (before == null ? canChange(object) : !same(before, contents(object))) {
                return object.getClass().getSimpleName();
            }
        }
        return null;
    }

    private List<Object> shared() {
        Map<Object, Object> holders = new IdentityHashMap<>();
        List<Object> shared = new ArrayList<>();
        for (Object router : routers) {
            Deque<Object> unseen = new ArrayDeque<>(List.of(router));
            while (!unseen.isEmpty()) {
                for (Object part : contents(unseen.pop())) {
                    Object holder = isState(part) ? holders.putIfAbsent(part, router) : router;
                    // An iterator moves on without a write.
                    boolean isNewlyShared = holder != null ? holder != router && holder != part : part instanceof Iterator;
                    if (isNewlyShared) {
                        shared.add(part);
                        holders.put(part, part);
                    }
                    if (holder == null || isNewlyShared) {
                        unseen.push(part);
                    }
                }
            }
        }
        return shared;
    }

    private static boolean isValue(Object object) {
        return object == null || object instanceof Number || object instanceof String || object instanceof Boolean
                || object instanceof Character || object instanceof Enum;
    }

    private static boolean isState(Object object) {
        for (Class<?> type = isValue(object) ? null : object.getClass(); type != null; type = type.getSuperclass()) {
            String name = type.getName().replace('.', '/');
            if (Guards.UNITS.contains(name) || name.matches("report/Report|core/(Settings|Coord|World|SimScenario)")) {
                return false;
            }
        }
        return !isValue(object);
    }

    private static boolean canChange(Object object) {
        return !isUsers(object.getClass()) || fields(object).stream().anyMatch(field -> !Modifier.isFinal(field.getModifiers()));
    }

    private static boolean same(List<Object> before, List<Object> after) {
        boolean same = before.size() == after.size();
        for (int i = 0; same && i < before.size(); i++) {
            same = before.get(i) == after.get(i) || (isValue(after.get(i)) && String.valueOf(after.get(i)).equals("" + before.get(i)));
        }
        return same;
    }

    private static List<Object> contents(Object object) {
        List<Object> parts = new ArrayList<>();
        if (object instanceof Map<?, ?> map) {
            parts.addAll(map.keySet());
            parts.addAll(map.values());
        } else if (object instanceof Collection<?> collection) {
            parts.addAll(collection);
        } else if (object.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(object); i++) {
                parts.add(Array.get(object, i));
            }
        }
        try {
            for (Field field : fields(object)) {
                parts.add(field.get(object));
            }
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
        return parts;
    }

    private static boolean isUsers(Class<?> type) {
        return !type.isArray() && type.getClassLoader() instanceof raygi.one.OneLoader;
    }

    private static List<Field> fields(Object object) {
        List<Field> fields = new ArrayList<>();
        for (Class<?> type = object.getClass(); isUsers(type); type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers()) && !field.getName().startsWith("raygi$")) {
                    field.setAccessible(true);
                    fields.add(field);
                }
            }
        }
        return fields;
    }
}
