package raygi.one;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Calls ONE's methods by name, where speed does not matter. What they throw comes out as it is. */
public final class Reflect {
    private static final ClassValue<Map<String, Method>> METHODS = new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
            return new HashMap<>();
        }
    };
    private static final ClassValue<Map<String, Field>> FIELDS = new ClassValue<>() {
        @Override
        protected Map<String, Field> computeValue(Class<?> type) {
            Map<String, Field> fields = new HashMap<>(type.getSuperclass() == null ? Map.of() : get(type.getSuperclass()));
            for (Field field : type.getDeclaredFields()) {
                fields.put(field.getName(), field);
            }
            return fields;
        }
    };

    private Reflect() {}

    /** A class as the target calls a static method. */
    public static Object call(Object target, String name, Object... arguments) {
        Class<?> type = target instanceof Class<?> given ? given : target.getClass();
        try {
            return METHODS.get(type).computeIfAbsent(name + arguments.length, key -> find(type, name, arguments))
                    .invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw Reflect.<RuntimeException>rethrown(e.getCause());
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
    }

    public static Object field(Object target, String name) {
        Field field = findField(target, name);
        if (field == null) {
            throw new NoSuchFieldError(name);
        }
        return get(field, target);
    }

    public static Object fieldOrNull(Object target, String name) {
        Field field = findField(target, name);
        return field == null ? null : get(field, target);
    }

    static Object get(Field field, Object target) {
        try {
            field.setAccessible(true);
            return field.get(target);
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
    }

    /** Tells whether there is such a field. */
    public static boolean set(Object target, String name, Object value) {
        Field field = findField(target, name);
        if (field != null) {
            put(field, target, value);
        }
        return field != null;
    }

    static void put(Field field, Object target, Object value) {
        try {
            field.setAccessible(true);
            field.set(target, value);
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        }
    }

    private static Field findField(Object target, String name) {
        return FIELDS.get(target.getClass()).get(name);
    }

    public static <T> List<T> list(Class<T> element, Object target, String name) {
        List<T> list = new ArrayList<>();
        ((Iterable<?>) call(target, name)).forEach(each -> list.add(element.cast(each)));
        return list;
    }

    private static Method find(Class<?> type, String name, Object[] arguments) {
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            for (Method method : each.getDeclaredMethods()) {
                if (method.getName().equals(name) && accepts(method.getParameterTypes(), arguments)) {
                    method.setAccessible(true);
                    return method;
                }
            }
        }
        throw new NoSuchMethodError(type.getName() + "." + name);
    }

    private static boolean accepts(Class<?>[] parameters, Object[] arguments) {
        boolean fits = parameters.length == arguments.length;
        for (int i = 0; fits && i < parameters.length; i++) {
            fits = parameters[i].isPrimitive() || arguments[i] == null || parameters[i].isInstance(arguments[i]);
        }
        return fits;
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> T rethrown(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
