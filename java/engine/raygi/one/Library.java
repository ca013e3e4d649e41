package raygi.one;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Fingerprint;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** The classes of the user's ONE as they were built, by names with slashes. */
public final class Library {
    private final SortedMap<String, byte[]> classes;
    private final Map<String, ClassFile> parsed = new HashMap<>();
    /** For each outer class, the names of the fields that it and its nested classes set after construction. */
    private final Map<String, Set<String>> setLater = new HashMap<>();

    Library(Map<String, byte[]> classes) {
        this.classes = new TreeMap<>(classes);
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

    List<String> names() {
        return classes.keySet().stream().filter(name -> !name.contains("-")).sorted().toList();
    }

    /**
     * Whether raygi adds its fields to this class. They would change the version of a serializable one, and ONE keeps
     * binary traces that way.
     */
    public static boolean takesFields(ClassFile file) {
        return file.parent.equals("java/lang/Object") && !Modifier.isInterface(file.access)
                && !(file.name.startsWith("input/") && file.interfaces.contains("java/io/Serializable"));
    }

    /** Whether only an object's own constructor ever sets this field. */
    public boolean isSetOnce(ClassFile declarer, Ref ref) {
        int access = declarer.member(ref.name(), ref.type()).access;
        return Modifier.isFinal(access) || (Modifier.isPrivate(access)
                && !setLater.computeIfAbsent(declarer.name.replaceFirst("\\$.*", ""), this::fieldsSetLater).contains(ref.name()));
    }

    private Set<String> fieldsSetLater(String outerClass) {
        Set<String> names = new HashSet<>();
        for (ClassFile file : family(outerClass)) {
            for (ClassFile.Member method : file.methods) {
                for (Instruction each : method.code() == null ? List.<Instruction>of() : method.code().instructions) {
                    if (each.op == Op.PUTFIELD && !method.code().initialises(method, each)) {
                        names.add(each.ref().name());
                    }
                }
            }
        }
        return names;
    }

    /** A class with those nested in it. */
    private List<ClassFile> family(String name) {
        return classes.subMap(name, name + "%").keySet().stream()
                .filter(each -> each.equals(name) || each.startsWith(name + "$")).map(this::get).toList();
    }

    /** A line for each method: its fingerprint, its class and its name. */
    public String methods() {
        StringJoiner lines = new StringJoiner("\n");
        for (String name : names()) {
            get(name).methods.stream().filter(method -> method.code() != null)
                    .forEach(method -> lines.add(Fingerprint.of(get(name), method) + " " + name + "." + method.name));
        }
        return lines.toString();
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

    /** For a class and those nested in it, a line for its parent and for each method: name, fingerprint, and what it uses. */
    public String describe(String name) {
        StringBuilder lines = new StringBuilder();
        for (ClassFile file : family(name)) {
            lines.append(file.name.equals(name) ? name + ".<class> " + file.parent + "\n" : "");
            for (ClassFile.Member method : file.methods) {
                if (method.code() != null) {
                    lines.append(file.name + "." + method.name + method.type + " " + Known.fingerprint(file, method));
                    method.code().instructions.stream().flatMap(each -> usedBy(each, file)).filter(ref -> get(ref.owner()) != null)
                            .forEach(ref -> lines.append(" " + ref.owner() + "." + ref.name() + ref.type()));
                    lines.append("\n");
                }
            }
        }
        return lines.toString();
    }

    private static Stream<Ref> usedBy(Instruction instruction, ClassFile file) {
        if (instruction.op == Op.INVOKEDYNAMIC) {
            return file.methodsNamedBy(instruction.constant()).stream();
        }
        return instruction.isCall() || instruction.op == Op.PUTSTATIC ? Stream.of(instruction.ref()) : Stream.empty();
    }
}
