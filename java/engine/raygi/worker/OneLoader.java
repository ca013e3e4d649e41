package raygi.worker;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** One copy of ONE's classes, and so of its static state, with the bridge and the routers compiled for it. */
final class OneLoader extends URLClassLoader {
    /** Classes go only when their loader does, so a loader is retired after this many. */
    private static final int MOST_CLASSES = 200;

    private final String oneJar;
    private final Map<String, byte[]> routers = new HashMap<>();

    OneLoader(String oneJar, String bridgeJar) throws IOException {
        super(new URL[] {Path.of(oneJar).toUri().toURL(), Path.of(bridgeJar).toUri().toURL()}, OneLoader.class.getClassLoader());
        this.oneJar = oneJar;
    }

    boolean canServe(String jar) {
        return oneJar.equals(jar) && routers.size() < MOST_CLASSES;
    }

    void add(Map<String, byte[]> classes) {
        routers.putAll(classes);
    }

    Simulator simulator() throws ReflectiveOperationException {
        return (Simulator) loadClass("raygi.bridge.Bridge").getConstructor().newInstance();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] code = routers.get(name);
        return code == null ? super.findClass(name) : defineClass(name, code, 0, code.length);
    }
}
