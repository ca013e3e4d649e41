package raygi.worker;

import com.sun.source.util.JavacTask;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.Writer;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import raygi.source.Dissector;

/** Compiles sources in memory, and pools the latest by their hash. */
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
    /** For each class path. Opening a jar and the JDK's classes takes longer than compiling a router. */
    private final Map<String, JavaFileManager> managers = new HashMap<>();

    /** The class files, by names with slashes. */
    Map<String, byte[]> compile(String hash, Map<String, String> sources, String classPath) throws Rejected {
        String key = classPath + hash;
        if (!pool.containsKey(key)) {
            Map<String, byte[]> classes = new HashMap<>();
            StringWriter messages = new StringWriter();
            if (!task(sources, classPath, classes, messages).call()) {
                throw new Rejected(messages.toString());
            }
            pool.put(key, classes);
            if (pool.size() > KEPT) {
                pool.remove(pool.keySet().iterator().next());
            }
        }
        return pool.get(key);
    }

    String dissect(Map<String, String> sources, String classPath) throws IOException {
        return Dissector.sites(task(sources, classPath, new HashMap<>(), Writer.nullWriter()));
    }

    private JavacTask task(Map<String, String> sources, String classPath, Map<String, byte[]> classes, Writer messages) {
        boolean isNew = !managers.containsKey(classPath);
        JavaFileManager files = managers.computeIfAbsent(classPath,
                key -> ToolProvider.getSystemJavaCompiler().getStandardFileManager(null, null, null));
        if (isNew) {
            // A probed router calls one of the worker's own classes.
            files.handleOption("-classpath", List.of(classPath + File.pathSeparator + System.getProperty("java.class.path")).iterator());
        }
        List<JavaFileObject> inputs = sources.keySet().stream().map(name -> input(name, sources.get(name))).toList();
        List<String> options = List.of("-proc:none", "-nowarn", "-XDstringConcat=inline");
        return (JavacTask) ToolProvider.getSystemJavaCompiler().getTask(messages, into(classes, files), null, options, null, inputs);
    }

    private static JavaFileObject input(String name, String source) {
        return new SimpleJavaFileObject(URI.create("memory:///" + name), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return source;
            }
        };
    }

    private static JavaFileManager into(Map<String, byte[]> classes, JavaFileManager files) {
        return new ForwardingJavaFileManager<>(files) {
            @Override
            public JavaFileObject getJavaFileForOutput(Location where, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(URI.create("memory:///class"), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return new ByteArrayOutputStream() {
                            @Override
                            public void close() {
                                classes.put(name.replace('.', '/'), toByteArray());
                            }
                        };
                    }
                };
            }
        };
    }
}
