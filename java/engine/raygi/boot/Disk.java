package raygi.boot;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;

/** What the JDK's file classes call before they use a path. Outside a run, every path stays as it is. */
public final class Disk {
    enum Use { PROBE, READ, LIST, WRITE, APPEND, UPDATE, CREATE, FOLDER, DELETE, MOVE, OTHER }

    private static Overlay overlay;
    /** The overlay uses the same classes of the JDK itself. */
    private static boolean isBusy;

    private Disk() {}

    /** Starts a run, whose folder holds its orders and takes what it writes. Null ends it. */
    public static synchronized void begin(Path scratch) throws IOException {
        Overlay last = overlay;
        overlay = null;
        if (last != null) {
            last.close();
        }
        overlay = scratch == null ? null : new Overlay(scratch);
    }

    private static synchronized Path place(Path path, Use use) {
        if (overlay == null || isBusy || path == null || path.getFileSystem() != FileSystems.getDefault()) {
            return path;
        }
        isBusy = true;
        try {
            return overlay.place(path, use);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            isBusy = false;
        }
    }

    private static File place(File file, Use use) {
        // Java 24 and earlier take an empty name for no file, where a Path takes it for the working folder.
        if (overlay == null || file == null || file.getPath().isEmpty()) {
            return file;
        }
        try {
            Path path = file.toPath();
            Path placed = place(path, use);
            return placed == path ? file : placed.toFile();
        } catch (InvalidPathException noSuchName) {
            return file;
        }
    }

    public static File use(File file, String use) {
        return place(file, Use.valueOf(use));
    }

    public static Path use(Path path, String use) {
        return place(path, Use.valueOf(use));
    }

    public static File write(File file, boolean appends) {
        return place(file, appends ? Use.APPEND : Use.WRITE);
    }

    public static File open(File file, String mode) {
        return place(file, "r".equals(mode) ? Use.READ : Use.UPDATE);
    }

    public static Path open(Path path, Set<? extends OpenOption> options) {
        boolean appends = options.contains(StandardOpenOption.APPEND);
        if (options.contains(StandardOpenOption.DELETE_ON_CLOSE)) {
            return place(path, Use.MOVE);
        } else if (!appends && !options.contains(StandardOpenOption.WRITE)) {
            return place(path, Use.READ);
        } else if (options.contains(StandardOpenOption.CREATE_NEW)) {
            return place(path, Use.CREATE);
        } else if (!options.contains(StandardOpenOption.CREATE)) {
            place(path, Use.PROBE);
        }
        return place(path, appends ? Use.APPEND : options.contains(StandardOpenOption.TRUNCATE_EXISTING) ? Use.WRITE : Use.UPDATE);
    }

    /** A temporary file has a random name, so it may as well be in the run's own folder. */
    public static synchronized File temporaryFolder(File wanted) {
        return overlay == null ? wanted : overlay.scratch.toFile();
    }

    /** Another program would see none of what the run has written, and what it writes would not be held back. */
    public static synchronized void starts(ProcessBuilder program) throws IOException {
        if (overlay != null) {
            overlay.beyond("starts another program");
            program.directory(overlay.scratch.toFile());
        }
    }
}
