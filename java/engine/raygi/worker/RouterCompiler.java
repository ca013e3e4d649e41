package raygi.worker;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Compiles router classes in memory, and pools the latest by name, which holds the hash of the source. */
final class RouterCompiler {
    private static final int KEPT = 256;

    /** The source is not Java. */
    static final class Rejected extends Exception {
        private static final long serialVersionUID = 1;

        Rejected(String message) {
            super(message);
        }
    }

    private final Map<String, Map<String, byte[]>> pool = new LinkedHashMap<>(KEPT, 0.75f, true);

    /** The class files of a router and its nested classes, by binary name. */
    Map<String, byte[]> compile(String name, String source, String oneJar) throws IOException, Rejected {
        String key = oneJar + name;
        if (!pool.containsKey(key)) {
            pool.put(key, javac(name, source, oneJar));
            if (pool.size() > KEPT) {
                pool.remove(pool.keySet().iterator().next());
            }
        }
        return pool.get(key);
    }

    private static Map<String, byte[]> javac(String name, String source, String oneJar) throws IOException, Rejected {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        JavaFileObject input = new SimpleJavaFileObject(URI.create("memory:///" + name + ".java"), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return source;
            }
        };
        Map<String, byte[]> classes = new HashMap<>();
        StringWriter messages = new StringWriter();
        try (JavaFileManager files = into(classes, compiler.getStandardFileManager(null, null, null))) {
            List<String> options = List.of("-classpath", oneJar, "-proc:none", "-nowarn");
            if (!compiler.getTask(messages, files, null, options, null, List.of(input)).call()) {
                throw new Rejected(messages.toString());
            }
        }
        return classes;
    }

    private static JavaFileManager into(Map<String, byte[]> classes, JavaFileManager files) {
        return new ForwardingJavaFileManager<>(files) {
            @Override
            public JavaFileObject getJavaFileForOutput(Location where, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(URI.create("memory:///" + name), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return new ByteArrayOutputStream() {
                            @Override
                            public void close() {
                                classes.put(name, toByteArray());
                            }
                        };
                    }
                };
            }
        };
    }
}
