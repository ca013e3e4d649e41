import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import raygi.one.Library;
import raygi.one.OneLoader;
import raygi.one.Pilot;

/** Has the JVM verify the rewritten classes of a jar and of some JDK modules. Prints a line for each class and way. */
public final class Verify {
    public static void main(String[] arguments) throws Exception {
        Map<String, byte[]> classes = new TreeMap<>(Library.classesIn(Path.of(arguments[0])));
        for (String module : List.of(arguments).subList(1, arguments.length)) {
            Path root = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("modules", module);
            for (Path file : Files.walk(root).filter(each -> each.toString().endsWith(".class")).toList()) {
                classes.put(root.relativize(file).toString().replace(".class", ""), Files.readAllBytes(file));
            }
        }
        classes.remove("module-info");
        for (OneLoader.Kind kind : List.of(new OneLoader.Kind(false, false), new OneLoader.Kind(true, true))) {
            OneLoader loader = new OneLoader(new OneLoader.Source(arguments[0], List.of()), classes, kind);
            for (String name : classes.keySet()) {
                System.out.println(outcome(loader, name) + " " + name);
            }
        }
    }

    private static String outcome(OneLoader loader, String name) {
        try {
            Class<?> loaded = loader.find(name);
            // This links the class, which is when it is verified.
            loaded.getDeclaredMethods();
            return loaded.getClassLoader() == loader ? "verified" : "unchanged";
        } catch (Pilot.Done tooLarge) {
            return "large";
        } catch (NoClassDefFoundError | IllegalAccessError needsAnotherModule) {
            return "incomplete";
        } catch (LinkageError | RuntimeException fault) {
            return "faulty " + fault.toString().replace('\n', ' ');
        }
    }
}
