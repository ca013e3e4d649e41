package raygi.worker;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Properties;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import raygi.contacts.Recorder;
import raygi.contacts.Recording;
import raygi.contacts.RecordingWriter;
import raygi.fates.Contacts;
import raygi.movement.Crowd;
import raygi.one.Launcher;
import raygi.scenario.Refusal;
import raygi.scenario.Scenario;
import raygi.scenario.Settings;
import raygi.scenario.Store;
import raygi.scenario.Timeline;

/**
 * The JVM's main loop. A request is a count and that many pairs of key and value; a reply is a
 * status, a text and remarks. Every string is UTF-8 after its length, and every number is four bytes.
 */
public final class Worker {
    private final FastEngine fast = new FastEngine();
    private final OneEngine one = new OneEngine();

    private Worker() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Launcher.useOwnLocale();
        System.setOut(System.err);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
        // Agents and JVM options may have printed before us.
        out.writeBytes("\nraygi worker " + Runtime.version().feature() + "\n");
        out.flush();
        BlockingQueue<Settings> requests = new LinkedBlockingQueue<>();
        InputStream in = System.in;
        Thread reader = new Thread(() -> readUntilClosed(in, requests));
        reader.setDaemon(true);
        reader.start();
        Worker worker = new Worker();
        while (true) {
            Reply reply = worker.reply(requests.take());
            for (String text : new String[] {reply.status(), reply.text(), reply.remarks()}) {
                byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
                out.writeInt(bytes.length);
                out.write(bytes);
            }
            out.flush();
        }
    }

    /** Has its own thread, so that the JVM ends with its parent even in mid-simulation. */
    private static void readUntilClosed(InputStream source, BlockingQueue<Settings> requests) {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(source))) {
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

    private Reply reply(Settings request) {
        try {
            return serve(request);
        } catch (RouterCompiler.Rejected e) {
            return new Reply("invalid", e.getMessage());
        } catch (Launcher.NeedsStock e) {
            return new Reply("beyond", e.getMessage());
        } catch (Exception | Error e) {
            return failure(e);
        }
    }

    /** Tells a fault of the machine from a fault of the candidate. */
    private Reply failure(Throwable thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutOfMemoryError) {
                fast.unload();
                return new Reply("memory", cause.toString());
            }
            if (cause instanceof Refusal) {
                return new Reply("refused", cause.getMessage());
            }
            // A file that the user's classes cannot open is their failure, not the machine's.
            if (!(thrown instanceof Launcher.Failure) && (cause instanceof IOException || cause instanceof UncheckedIOException)) {
                return new Reply("io", cause.toString());
            }
        }
        return new Reply("error", thrown.getMessage() == null ? thrown.toString() : thrown.getMessage());
    }

    private Reply serve(Settings request) throws IOException, RouterCompiler.Rejected {
        String text = "";
        switch (request.text("do")) {
            case "one" -> {
                return one.simulate(request);
            }
            case "hybrid" -> {
                return one.simulateOverRecording(request);
            }
            case "replay" -> {
                return fast.simulate(request);
            }
            case "probe" -> {
                return one.probe(request);
            }
            case "readSettings" -> {
                return one.readSettings(request);
            }
            case "check" -> one.build(request, built -> { });
            case "fingerprint" -> text = one.fingerprints(request);
            case "methods" -> text = one.methods(request);
            case "leftOut" -> text = one.leftOut(request);
            case "dissect" -> text = one.dissect(request);
            case "count" -> text = Integer.toString(new Recording(Store.path(request.text("recording"))).links());
            case "contacts" -> text = contacts(request).table();
            case "record" -> record(request);
            default -> throw new IllegalArgumentException("no request " + request.text("do"));
        }
        return new Reply("ok", text);
    }

    private static Contacts contacts(Settings request) throws IOException {
        Recording recording = new Recording(Store.path(request.text("recording")));
        return new Contacts(recording, new Timeline(Settings.parse(request.text("settings")), recording.eventTimes), request.integer("hosts"));
    }

    private void record(Settings request) throws IOException, RouterCompiler.Rejected {
        String recorder = request.text("recorder");
        try (RecordingWriter out = new RecordingWriter(Store.path(request.text("recording")))) {
            if (recorder.equals("one")) {
                one.record(request, out);
            } else {
                Scenario scenario = new Scenario(Settings.parse(request.text("settings")));
                Recorder links = new Recorder(scenario, out);
                if (!scenario.settings.flag("Scenario.simulateConnections", true)) {
                    links.record(null);
                } else if (recorder.equals("one-movement")) {
                    one.build(request, built -> {
                        built.checkAgainst(scenario);
                        links.record(built);
                    });
                } else {
                    links.record(new Crowd(scenario));
                }
            }
        }
    }
}
