package raygi.one;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Properties;
import raygi.agent.Agent;
import raygi.boot.Disk;
import raygi.scenario.Refusal;
import raygi.scenario.Settings;

/** Starts a run through ONE's own main method, so that it starts and ends in that ONE's order. */
public final class Launcher {
    private static final int LAST_WORDS = 4000;
    /** As the JVM's options have it, before the worker sets its own. */
    private static final Locale USERS_LOCALE = Locale.getDefault();

    /** ONE has stopped with an error. The message is for the user. */
    public static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Failure(String message, Throwable cause) {
            super(message, cause);
        }
    }

    /** The run needs a JVM of its own. The message says why. */
    public static final class NeedsStock extends RuntimeException {
        private static final long serialVersionUID = 1;

        NeedsStock(String why) {
            super(why);
        }
    }

    private static final class LastWords extends ByteArrayOutputStream {
        @Override
        public synchronized void write(byte[] bytes, int offset, int length) {
            if (count > LAST_WORDS) {
                reset();
            }
            super.write(bytes, offset, length);
        }
    }

    private Launcher() {}

    /** The worker's own numbers are printed as in the US, whatever a run has set. */
    public static void useOwnLocale() {
        Locale.setDefault(Locale.US);
    }

    /** A request that `continues` finds the static state of the run before, as in `one.sh -b`. */
    public static void run(OneLoader loader, Settings request, Pilot pilot) throws IOException {
        Agent.patch(true);
        if (!request.flag("continues", false)) {
            Statics.start(loader);
        }
        Leaks.start(request.flag("seeksLeaks", false));
        Chance.start(request.integer("seed", 0) + (request.text("varies", "").contains("unseeded") ? 1 : 0));
        Hashes.start(request.text("varies", "").contains("hashes"));
        Machine.start(request.text("varies", "").contains("machine"));
        Beyond.reason = "";
        Beyond.isAllowed = request.has("refereed");
        Hooks.pilot = pilot;
        LastWords said = new LastWords();
        try {
            inUsersWorld(loader, Path.of(request.text("scratch")), said, () -> callMain(loader, request, said));
        } catch (Failure failure) {
            if (Beyond.reason.isEmpty()) {
                throw failure;
            }
        } finally {
            Hooks.pilot = new Pilot();
        }
        if (!Beyond.reason.isEmpty()) {
            throw new NeedsStock(Beyond.reason);
        }
    }

    private static void callMain(OneLoader loader, Settings request, LastWords said) {
        try {
            Hooks.pilot.start();
            Reflect.call(loader.find(request.text("main")), "main", (Object) request.text("arguments").split("\n"));
        } catch (Pilot.Done early) {
            return;
        } catch (Hooks.Exit exit) {
            String words = said.toString(StandardCharsets.UTF_8).replaceAll("(?m)^(\\s+at |\\s+\\.\\.\\. |Caught at ).*\\R?", "");
            throw new Failure(words.isBlank() ? "System.exit(" + exit.code + ")" + place(exit) : words.strip(), null);
        } catch (OutOfMemoryError | raygi.referee.Referee.Whistle ours) {
            throw ours;
        } catch (Exception | Error thrown) {
            boolean leftTheWorld = thrown instanceof IndexOutOfBoundsException && place(thrown).contains("ConnectivityGrid");
            throw leftTheWorld ? new Refusal("a host leaves the world, which stops The ONE. Raise MovementModel.worldSize")
                    : new Failure(explain(thrown), thrown);
        }
    }

    /** What the last run has used that does not repeat in stock ONE. With `seeksLeaks`, this spoils its static state. */
    public static String remarks(OneLoader loader, Settings request) throws IOException {
        StringBuilder remarks = new StringBuilder(String.join("\n", "unseeded=" + Chance.drawnBy(), "hashes=" + Hashes.usedAt(),
                "machine=" + Machine.readBy()));
        if (request.flag("seeksLeaks", false)) {
            Path aside = Path.of(request.text("scratch"), "aside");
            java.nio.file.Files.createDirectories(aside);
            java.nio.file.Files.copy(aside.resolveSibling("orders"), aside.resolve("orders"));
            inUsersWorld(loader, aside, new LastWords(), () -> remarks.append("\n").append(Leaks.remarks(loader)));
        }
        return remarks.toString();
    }

    /** Whatever the user's code does to the JVM's own state is undone afterwards. */
    private static void inUsersWorld(OneLoader loader, Path scratch, LastWords said, Runnable work) throws IOException {
        PrintStream console = System.err;
        Properties properties = (Properties) System.getProperties().clone();
        ClassLoader ours = Thread.currentThread().getContextClassLoader();
        System.setIn(InputStream.nullInputStream());
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
        Thread.currentThread().setContextClassLoader(loader);
        Locale.setDefault(USERS_LOCALE);
        Disk.begin(scratch);
        try {
            work.run();
        } finally {
            Disk.begin(null);
            useOwnLocale();
            Thread.currentThread().setContextClassLoader(ours);
            System.setProperties(properties);
            System.setErr(console);
            System.setOut(console);
        }
    }

    private static String explain(Throwable thrown) {
        String place = place(thrown);
        return place.isEmpty() && thrown.getMessage() != null ? thrown.getMessage() : thrown + place;
    }

    /** The innermost line of ONE's or the user's code, unless the error is raygi's own. */
    private static String place(Throwable thrown) {
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if ("one".equals(frame.getClassLoaderName())) {
                return frame.getClassName().startsWith("ui.") ? "" : " at " + frame.getFileName() + ":" + frame.getLineNumber();
            }
        }
        return "";
    }
}
