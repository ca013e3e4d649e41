package raygi.boot;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import raygi.boot.Disk.Use;

/**
 * The files as one run sees them. It reads the real ones, and writes only copies, under `tree` in its scratch folder.
 * Its journal has a line for each thing that it has seen or changed: a word, a value and the path.
 */
final class Overlay {
    final Path scratch;
    private final Path folder;
    private final OutputStream journal;
    /** Whether the files will be kept, so that a use which cannot be held back must stop the run. */
    private final boolean isStrict;
    /** What is read in place of a path. */
    private final Map<Path, Path> served = new HashMap<>();
    /** The same, but only by ONE's Settings. */
    private final Map<Path, Path> servedToSettings = new HashMap<>();
    private final Set<Path> copied = new HashSet<>();
    /** For each file that the run has only appended to, what it held before. The real one may have grown since. */
    private final Map<Path, String> appendedTo = new HashMap<>();
    private final Set<String> noted = new HashSet<>();

    Overlay(Path scratch) throws IOException {
        this.scratch = canonical(scratch);
        folder = canonical(Path.of("."));
        journal = Files.newOutputStream(scratch.resolve("journal"), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        Properties orders = new Properties();
        try (InputStream in = Files.newInputStream(scratch.resolve("orders"))) {
            orders.load(in);
        }
        isStrict = orders.containsKey("strict");
        for (String key : orders.stringPropertyNames()) {
            String[] parts = key.split(":", 2);
            if (parts.length == 2) {
                (parts[0].equals("settings") ? servedToSettings : served).put(canonical(Path.of(parts[1])), Path.of(orders.getProperty(key)));
            }
        }
    }

    void close() throws IOException {
        journal.close();
    }

    private static Path canonical(Path path) throws IOException {
        return path.toAbsolutePath().toFile().getCanonicalFile().toPath();
    }

    /** Where the JDK is to go instead. */
    Path place(Path given, Use use) throws IOException {
        String name = given.toString();
        boolean onlyLooks = use == Use.PROBE || use == Use.READ;
        if (name.matches("/(dev(?!/shm)|proc|sys)/.*") || (onlyLooks && (name.endsWith(".class") || name.endsWith(".jar")))) {
            return given;
        }
        Path path = canonical(given);
        if (path.startsWith(scratch) || (onlyLooks && given.startsWith(System.getProperty("java.home")))) {
            return given;
        } else if (onlyLooks && servedToSettings.containsKey(path) && isCalledBy("core.Settings")) {
            return servedToSettings.get(path);
        }
        Path placed = switch (use) {
            case PROBE -> probe(path);
            case READ -> read(path);
            case LIST -> list(path);
            case WRITE, APPEND, UPDATE -> write(path, use);
            case CREATE, FOLDER -> Files.exists(probe(path)) ? probe(path) : copy(path, use);
            case DELETE, MOVE -> Files.isSymbolicLink(given) ? beyond("moves or deletes a link") : remove(path, use);
            case OTHER -> beyond("makes a link, or marks a file to be deleted");
        };
        // An error then names the file as the user's code did.
        return placed.equals(path) ? given : placed;
    }

    private Path source(Path path) {
        return served.getOrDefault(path, path);
    }

    private Path copyOf(Path path) {
        return scratch.resolve("tree").resolve(path.getRoot().relativize(path));
    }

    private Path probe(Path path) throws IOException {
        if (copied.contains(path)) {
            return copyOf(path);
        }
        // Whether ONE's Report finds its folder or makes it, the outcome is the same.
        if (!served.containsKey(path) && !isCalledBy("report.Report.checkDirExistence")) {
            note("kind", kindOf(path), path);
        }
        return source(path);
    }

    private static String kindOf(Path path) {
        return Files.isDirectory(path) ? "folder" : Files.exists(path) ? "file" : "none";
    }

    private Path read(Path path) throws IOException {
        boolean isOwn = copied.contains(path) && !appendedTo.containsKey(path);
        if (!isOwn && !served.containsKey(path) && noted.add("read " + path)) {
            String content = Files.isRegularFile(path) && Files.isReadable(path) ? checksum(path) : kindOf(path);
            note("content", appendedTo.getOrDefault(path, content), path);
        }
        return copied.contains(path) ? copyOf(path) : source(path);
    }

    private static String checksum(Path file) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32())) {
            return in.transferTo(OutputStream.nullOutputStream()) + ":" + in.getChecksum().getValue();
        }
    }

    private Path list(Path path) throws IOException {
        for (Path each : copied) {
            if (path.equals(each.getParent()) && !each.getFileName().toString().startsWith("raygi-")) {
                beyond("lists a folder that it has written to");
            }
        }
        String[] names = path.toFile().list();
        if (names != null) {
            java.util.Arrays.sort(names);
        }
        CRC32 sum = new CRC32();
        sum.update(names == null ? new byte[0] : String.join("/", names).getBytes(StandardCharsets.UTF_8));
        note("names", Long.toString(sum.getValue()), path);
        return names == null && copied.contains(path) ? copyOf(path) : path;
    }

    private Path write(Path path, Use use) throws IOException {
        if (!copied.contains(path) && (Files.isDirectory(path) || (Files.exists(path) && !Files.isWritable(path)))) {
            // The JDK refuses it just as it would.
            return scratch;
        }
        if (use == Use.UPDATE) {
            read(path);
        }
        return copy(path, use);
    }

    private Path remove(Path path, Use use) throws IOException {
        Path seen = use == Use.MOVE ? read(path) : probe(path);
        if (Files.isDirectory(seen)) {
            return beyond("moves or deletes a folder");
        }
        note("remove", "", path);
        return copy(path, use);
    }

    /** Makes the path the run's own. Where its folder is missing, so is the copy's, and the JDK fails as it would. */
    private Path copy(Path path, Use use) throws IOException {
        Path copy = copyOf(path);
        Path parent = path.getParent();
        if (!copied.contains(path)) {
            if (!Files.isDirectory(copied.contains(parent) ? copyOf(parent) : parent)) {
                probe(parent);
                return nowhere();
            }
            Files.createDirectories(copy.getParent());
            copied.add(path);
            boolean keepsContent = use == Use.APPEND || use == Use.UPDATE || use == Use.MOVE;
            if (Files.isRegularFile(source(path))) {
                try (InputStream in = keepsContent ? Files.newInputStream(source(path)) : InputStream.nullInputStream()) {
                    Files.copy(in, copy);
                }
            }
            if (use == Use.APPEND) {
                boolean exists = Files.exists(copy);
                appendedTo.put(path, exists ? checksum(copy) : "none");
                note("append", Long.toString(exists ? Files.size(copy) : 0), path);
            }
            if (!isCalledBy("ui.") && isCalledBy("core.DTNSim.main") && !isCalledBy("core.Settings.init")) {
                note("outside", "", path);
            }
        }
        if (use != Use.APPEND) {
            appendedTo.remove(path);
            note(use == Use.FOLDER ? "folder" : "write", "", path);
        }
        return copy;
    }

    private Path nowhere() {
        return scratch.resolve("no such folder").resolve("file");
    }

    /** For what cannot be held back. */
    Path beyond(String deed) throws IOException {
        if (isStrict) {
            note("beyond", deed, folder);
            throw new Error("it " + deed);
        }
        return nowhere();
    }

    private void note(String word, String value, Path path) throws IOException {
        String name = (path.startsWith(folder) ? folder.relativize(path) : path).toString();
        String line = word + "\t" + value + "\t" + URLEncoder.encode(name, StandardCharsets.UTF_8) + "\n";
        if (noted.add(line)) {
            journal.write(line.getBytes(StandardCharsets.UTF_8));
        }
    }

    private static boolean isCalledBy(String start) {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if ((frame.getClassName() + "." + frame.getMethodName()).startsWith(start)) {
                return true;
            }
        }
        return false;
    }
}
