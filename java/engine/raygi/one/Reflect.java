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
        for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    try {
                        field.setAccessible(true);
                        return field.get(target);
                    } catch (IllegalAccessException e) {
                        throw new IllegalAccessError(e.getMessage());
                    }
                }
            }
        }
        throw new NoSuchFieldError(name);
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
