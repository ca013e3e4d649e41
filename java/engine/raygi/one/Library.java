package raygi.one;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Fingerprint;
import raygi.bytecode.Ref;

/** The classes of the user's ONE as they were built, by names with slashes. */
public final class Library {
    private final Map<String, byte[]> classes;
    private final Map<String, ClassFile> parsed = new HashMap<>();

    Library(Map<String, byte[]> classes) {
        this.classes = classes;
    }

    public static Map<String, byte[]> classesIn(Path jar) throws IOException {
        Map<String, byte[]> classes = new HashMap<>();
        try (ZipFile archive = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(archive.entries())) {
                classes.put(entry.getName().replaceFirst("\\.class$", ""), archive.getInputStream(entry).readAllBytes());
            }
        }
        return classes;
    }

    void add(String name, byte[] code) {
        classes.put(name, code);
        parsed.remove(name);
    }

    byte[] bytes(String name) {
        return classes.get(name);
    }

    /** Null for a class of the JDK. */
    public ClassFile get(String name) {
        return classes.containsKey(name) ? parsed.computeIfAbsent(name, key -> new ClassFile(classes.get(key))) : null;
    }

    public boolean extendsOrIs(String name, String ancestor) {
        return name.equals(ancestor) || (get(name) != null && extendsOrIs(get(name).parent, ancestor));
    }

    /** The class of this library that declares a member, or null. */
    public ClassFile declarer(Ref ref) {
        ClassFile file = get(ref.owner());
        if (file == null || file.member(ref.name(), ref.type()) != null) {
            return file;
        }
        ClassFile found = declarer(new Ref(file.parent, ref.name(), ref.type()));
        for (int i = 0; found == null && i < file.interfaces.size(); i++) {
            found = declarer(new Ref(file.interfaces.get(i), ref.name(), ref.type()));
        }
        return found;
    }

    public String fingerprint(String name) {
        List<ClassFile> family = classes.keySet().stream()
                .filter(each -> each.equals(name) || each.startsWith(name + "$")).map(this::get).toList();
        return family.isEmpty() ? "absent" : Fingerprint.of(family);
    }
}
