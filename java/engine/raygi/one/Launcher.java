package raygi.one;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import raygi.scenario.Refusal;
import raygi.scenario.Settings;

/** Starts a run through ONE's own main method, so that it starts and ends in that ONE's order. */
public final class Launcher {
    private static final String SETTINGS = "raygi-settings.txt";
    private static final int LAST_WORDS = 4000;

    /** ONE has stopped with an error. The message is for the user. */
    public static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1;

        Failure(String message, Throwable cause) {
            super(message, cause);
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

    public static void run(OneLoader loader, Settings request, Pilot pilot) throws IOException {
        String defaults = request.text("defaults");
        // Old versions fail without a file of defaults.
        Files.createDirectories(Path.of(defaults).toAbsolutePath().getParent());
        Files.writeString(Path.of(defaults), "");
        Files.writeString(Path.of(SETTINGS), request.text("oneSettings"), StandardCharsets.ISO_8859_1);
        Statics.start(loader);
        Chance.start(request.integer("seed", 0));
        Hashes.forget();
        Hooks.pilot = pilot;
        PrintStream console = System.err;
        LastWords said = new LastWords();
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
        try {
            pilot.start();
            Reflect.call(loader.find("core/DTNSim"), "main", (Object) new String[] {"-b", "1", SETTINGS});
        } catch (Pilot.Done early) {
            return;
        } catch (Hooks.Exit exit) {
            String words = said.toString(StandardCharsets.UTF_8).replaceAll("(?m)^(\\s+at |\\s+\\.\\.\\. |Caught at ).*", "");
            throw new Failure(words.isBlank() ? "System.exit(" + exit.code + ")" + place(exit) : words.strip(), null);
        } catch (Exception | AssertionError | LinkageError | StackOverflowError thrown) {
            boolean leftTheWorld = thrown instanceof IndexOutOfBoundsException && place(thrown).contains("ConnectivityGrid");
            throw leftTheWorld ? new Refusal("a host leaves the world, which stops The ONE. Raise MovementModel.worldSize")
                    : new Failure(explain(thrown), thrown);
        } finally {
            Hooks.pilot = new Pilot();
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
