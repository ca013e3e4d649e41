package raygi.one;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** All that an object holds, as a list that can be compared later. None of the user's code runs for it. */
final class Contents {
    private static final int MOST_PARTS = 50_000;
    private static final int DEEPEST = 200;

    private final List<Object> parts = new ArrayList<>();
    private final Map<Object, Integer> seen = new IdentityHashMap<>();

    private Contents() {}

    static Object of(Object object) {
        Contents contents = new Contents();
        contents.add(object, 0);
        return contents.parts;
    }

    private void add(Object object, int depth) {
        Class<?> type = object == null ? String.class : object.getClass();
        String name = type.getName();
        if (name.matches("java\\.lang\\.(String|Integer|Long|Double|Float|Short|Byte|Boolean|Character|Class)|java\\.math\\..*")) {
            parts.add(object);
        } else if (parts.size() > MOST_PARTS || depth > DEEPEST) {
            addUnknown();
        } else if (seen.putIfAbsent(object, seen.size()) != null) {
            parts.add(seen.get(object));
        } else if (object instanceof Object[] array) {
            addAll(Arrays.asList(array), depth);
        } else if (type.isArray()) {
            parts.add(Arrays.deepHashCode(new Object[] {object}));
        } else if (type.getClassLoader() instanceof OneLoader) {
            addFields(object, depth);
        } else if (object instanceof Collection<?> collection) {
            addAll(collection, depth);
        } else if (object instanceof Map<?, ?> map) {
            addAll(map.keySet(), depth);
            addAll(map.values(), depth);
        } else if (name.matches("java\\.(util\\.(Random|BitSet|concurrent\\.atomic\\.Atomic(Integer|Long|Boolean))|lang\\.StringBu\\w+)")) {
            addSerialised(object);
        } else if (object instanceof Enum || object == System.out || object == System.err || type.isHidden()
                || name.matches("java\\.(text\\..*|awt\\.(Color|Font)|util\\.(Locale|regex\\.Pattern|logging\\..*)|io\\.File|lang\\.Object)")) {
            parts.add(name);
        } else {
            addUnknown();
        }
    }

    /** It equals nothing, so what cannot be seen counts as changed. */
    private void addUnknown() {
        parts.add(new Object());
    }

    private void addAll(Collection<?> elements, int depth) {
        parts.add(elements.size());
        elements.forEach(each -> add(each, depth + 1));
    }

    private void addFields(Object object, int depth) {
        Class<?> type = object.getClass();
        parts.add(object instanceof Enum<?> constant ? constant.name() : type.getName());
        for (; type.getClassLoader() instanceof OneLoader; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers()) && !field.getName().startsWith("raygi$")) {
                    add(Reflect.get(field, object), depth + 1);
                }
            }
        }
        if (type != Object.class && type != Enum.class && type != Record.class) {
            addUnknown();
        }
    }

    private void addSerialised(Object object) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(object);
        } catch (IOException e) {
            addUnknown();
        }
        parts.add(ByteBuffer.wrap(bytes.toByteArray()));
    }
}
