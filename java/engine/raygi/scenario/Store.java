package raygi.scenario;

import java.nio.file.Path;

/** The machine's cache, in which requests name their files. The JVM itself works in the user's folder. */
public final class Store {
    private Store() {}

    public static Path path(String name) {
        return Path.of(System.getProperty("raygi.store", "")).resolve(name);
    }
}
