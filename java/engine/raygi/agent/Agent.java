package raygi.agent;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.spi.FileSystemProvider;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import raygi.boot.Disk;
import raygi.bytecode.ClassFile;

/** Makes the JDK ask {@link Disk} about each file. That covers every way to open one, and leaves ONE's classes alone. */
public final class Agent implements ClassFileTransformer {
    private static Instrumentation instrumentation;

    private final List<Class<?>> unpatched = new ArrayList<>(List.of(File.class, FileInputStream.class, FileOutputStream.class,
            RandomAccessFile.class, Files.class, ProcessBuilder.class));

    private Agent() {}

    /** With the property `raygi.scratch` the JVM makes one stock run, which lasts until the JVM's input is closed. */
    public static void premain(String unused, Instrumentation given) throws IOException {
        instrumentation = given;
        String scratch = System.getProperty("raygi.scratch");
        if (scratch != null) {
            patch(false);
            Disk.begin(Path.of(scratch));
            endWithParent();
        }
    }

    private static void endWithParent() {
        java.io.InputStream in = System.in;
        System.setIn(java.io.InputStream.nullInputStream());
        Thread watcher = new Thread(() -> {
            try {
                in.read();
            } catch (IOException closed) {
                // The parent has gone all the same.
            }
            Runtime.getRuntime().halt(1);
        });
        watcher.setDaemon(true);
        watcher.start();
    }

    /** Does nothing after the first call. */
    public static void patch(boolean enumHashesToo) {
        if (instrumentation == null) {
            return;
        }
        Agent agent = new Agent();
        for (Class<?> type = FileSystems.getDefault().provider().getClass(); type != FileSystemProvider.class; type = type.getSuperclass()) {
            agent.unpatched.add(type);
        }
        if (enumHashesToo) {
            agent.unpatched.add(Enum.class);
        }
        instrumentation.addTransformer(agent, true);
        try {
            instrumentation.retransformClasses(agent.unpatched.toArray(Class<?>[]::new));
        } catch (UnmodifiableClassException e) {
            throw new IllegalStateException(e);
        } finally {
            instrumentation.removeTransformer(agent);
        }
        // The JVM hides what a transformer throws, and an unpatched class would write to the user's files.
        if (!agent.unpatched.isEmpty()) {
            throw new IllegalStateException("raygi cannot watch this JDK's " + agent.unpatched.get(0).getName());
        }
        instrumentation = null;
    }

    @Override
    public byte[] transform(ClassLoader loader, String name, Class<?> loaded, ProtectionDomain domain, byte[] bytes) {
        // A class that the JVM loads in the meantime comes here too, with the one that is being patched as `loaded`.
        if (!unpatched.contains(loaded) || !loaded.getName().replace('.', '/').equals(name)) {
            return null;
        }
        ClassFile file = new ClassFile(bytes);
        for (ClassFile.Member method : file.methods) {
            if (method.code() != null) {
                Patches.apply(file.name, method);
            }
        }
        byte[] patched = file.toBytes();
        unpatched.remove(loaded);
        return patched;
    }
}
