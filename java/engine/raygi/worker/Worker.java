package raygi.worker;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Properties;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import raygi.contacts.Recorder;
import raygi.contacts.Recording;
import raygi.contacts.RecordingWriter;
import raygi.movement.Crowd;
import raygi.scenario.Scenario;
import raygi.scenario.Settings;

/**
 * The JVM's main loop. A request is a count and that many pairs of key and value; a reply is a
 * status and a text. Every string is UTF-8 after its length, and every number is four bytes.
 */
public final class Worker {
    private final FastEngine fast = new FastEngine();
    private final OneEngine one = new OneEngine();

    private Worker() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Locale.setDefault(Locale.US);
        System.setOut(System.err);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        // Agents and JVM options may have printed before us.
        out.writeBytes("\nraygi worker " + Runtime.version().feature() + "\n");
        out.flush();
        BlockingQueue<Settings> requests = new LinkedBlockingQueue<>();
        Thread reader = new Thread(() -> readUntilClosed(requests));
        reader.setDaemon(true);
        reader.start();
        Worker worker = new Worker();
        while (true) {
            for (String text : worker.reply(requests.take())) {
                byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
                out.writeInt(bytes.length);
                out.write(bytes);
            }
            out.flush();
        }
    }

    /** Has its own thread, so that the JVM ends with its parent even in mid-simulation. */
    private static void readUntilClosed(BlockingQueue<Settings> requests) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(System.in))) {
            while (true) {
                Properties request = new Properties();
                for (int pairs = in.readInt(); pairs > 0; pairs--) {
                    request.setProperty(readString(in), readString(in));
                }
                requests.add(Settings.of(request));
            }
        } catch (IOException closed) {
            Runtime.getRuntime().halt(0);
        }
    }

    private static String readString(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    }

    private String[] reply(Settings request) throws IOException {
        try {
            String text = serve(request);
            if (request.flag("isolated", false)) {
                one.unload();
            }
            return new String[] {"ok", text};
        } catch (RouterCompiler.Rejected e) {
            return new String[] {"invalid", e.getMessage()};
        } catch (Exception | Error e) {
            one.unload();
            return failure(e);
        }
    }

    /** Tells a fault of the machine from a fault of the candidate. */
    private String[] failure(Throwable thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutOfMemoryError) {
                fast.unload();
                return new String[] {"memory", cause.toString()};
            }
            if (cause instanceof IOException || cause instanceof UncheckedIOException) {
                return new String[] {"io", cause.toString()};
            }
        }
        return new String[] {"error", thrown.getMessage() == null ? thrown.toString() : thrown.getMessage()};
    }

    private String serve(Settings request) throws IOException, ReflectiveOperationException, RouterCompiler.Rejected {
        return switch (request.text("do")) {
            case "replay" -> fast.simulate(request);
            case "one" -> one.simulate(request);
            case "check" -> {
                one.mover(request);
                yield "";
            }
            case "count" -> Integer.toString(new Recording(Path.of(request.text("recording"))).links());
            case "record" -> record(request);
            default -> throw new IllegalArgumentException("no request " + request.text("do"));
        };
    }

    private String record(Settings request) throws IOException, ReflectiveOperationException {
        String recorder = request.text("recorder");
        try (RecordingWriter out = new RecordingWriter(Path.of(request.text("recording")))) {
            if (recorder.equals("one")) {
                one.record(request, out);
            } else {
                Scenario scenario = new Scenario(Settings.parse(request.text("settings")));
                new Recorder(scenario, out).record(!scenario.settings.flag("Scenario.simulateConnections", true) ? null
                        : recorder.equals("one-movement") ? one.mover(request) : new Crowd(scenario));
            }
        }
        return "";
    }
}
