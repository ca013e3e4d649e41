package raygi.worker;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import raygi.contacts.Recording;
import raygi.contacts.RecordingWriter;
import raygi.hybrid.Course;
import raygi.hybrid.HybridRun;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Launcher;
import raygi.one.LeftOut;
import raygi.one.Library;
import raygi.one.LinkRecorder;
import raygi.one.OneLoader;
import raygi.one.Pilot;
import raygi.one.Readings;
import raygi.referee.Referee;
import raygi.scenario.Settings;
import raygi.scenario.Store;
import raygi.source.Probe;

/** Serves the requests that need the user's ONE, which stays loaded and warm between them. Reports are left as files. */
final class OneEngine {
    private static final String NOT_SEEN = "your ONE runs its world in a way of its own";

    private final RouterCompiler compiler = new RouterCompiler();
    private final Map<OneLoader.Kind, OneLoader> loaders = new HashMap<>();
    private final Map<String, Course> courses = new LinkedHashMap<>(16, 0.75f, true);

    Reply simulate(Settings request) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = request.flag("continues", false) ? loaders.get(new OneLoader.Kind(false, false)) : load(request, false);
        return run(loader, request, new Pilot() {
            private boolean isWatched = !request.has("refereed");

            @Override
            public void tick(Faces.World world) {
                if (!isWatched) {
                    Referee.watch(new Built(loader));
                    isWatched = true;
                }
                super.tick(world);
            }
        }, () -> "");
    }

    Reply simulateOverRecording(Settings request) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, request.flag("guards", true));
        HybridRun run = new HybridRun(loader, course(request), request, request.has("refereed") ? Referee::watch : built -> { });
        try {
            return run(loader, request, run, run::remarks);
        } catch (Launcher.Failure failure) {
            // It may have failed only for want of what it has asked for.
            if (!run.needsAnotherMode()) {
                throw failure;
            }
            return new Reply("ok", "", run.remarks());
        } finally {
            HybridRun.end();
        }
    }

    /** What a mutant throws is its own doing, as its original has run; so the JVM stays, and the reply says what it earned. */
    private Reply run(OneLoader loader, Settings request, Pilot pilot, Supplier<String> remarks) throws IOException {
        Referee.start(request);
        try {
            Launcher.run(loader, request, pilot);
        } catch (Launcher.Failure | Referee.Whistle thrown) {
            if (!request.has("mostSteps")) {
                throw thrown;
            }
            Referee.blame("error", thrown.getMessage());
            if (thrown.getCause() instanceof StackOverflowError) {
                // It may have struck while a class was being loaded, which would spoil that class for good.
                loaders.values().remove(loader);
            }
        }
        String all = remarks.get() + "\n" + Referee.remarks() + "\n" + Launcher.remarks(loader, request);
        return Referee.status == null ? new Reply("ok", "", all) : new Reply("ok", Referee.reason, all + "\nearned=" + Referee.status);
    }

    /** The text is what the probes in the request's sources saw. */
    Reply probe(Settings request) throws IOException, RouterCompiler.Rejected {
        Probe.start();
        simulate(request);
        return new Reply("ok", Probe.findings());
    }

    /** The text is what was read, and the remark `refused` says why ONE did not get to the end, if it did not. */
    Reply readSettings(Settings request) throws IOException, RouterCompiler.Rejected {
        Readings.start();
        String refused = "";
        String found;
        try {
            build(request, Readings::noteFields);
        } catch (Launcher.Failure | Launcher.NeedsStock failure) {
            refused = String.valueOf(failure.getMessage()).replaceAll("\\s+", " ");
        } finally {
            found = Readings.stop();
        }
        return new Reply("ok", found, "refused=" + refused);
    }

    String dissect(Settings request) throws IOException {
        return compiler.dissect(sources(request), Store.path(request.text("oneJar")).toString());
    }

    private static Map<String, String> sources(Settings request) {
        Map<String, String> sources = new LinkedHashMap<>();
        request.text("sources").lines().forEach(name -> sources.put(name, request.text("source:" + name)));
        return sources;
    }

    private Course course(Settings request) throws IOException {
        String name = request.text("recording");
        if (!courses.containsKey(name)) {
            while (courses.size() >= request.integer("stagesKept", 1)) {
                courses.remove(courses.keySet().iterator().next());
            }
            Settings settings = Settings.parse(request.text("settings"));
            courses.put(name, Course.of(new Recording(Store.path(name)), request.integer("hosts"), settings));
        }
        return courses.get(name);
    }

    /** Has ONE build and warm up its world, and hands it over. */
    void build(Settings request, Consumer<Built> use) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, false);
        boolean[] isBuilt = {false};
        Launcher.run(loader, request, new Pilot() {
            @Override
            public void tick(Faces.World world) {
                isBuilt[0] = true;
                use.accept(new Built(loader));
                throw new Done();
            }
        });
        if (!isBuilt[0]) {
            throw new Launcher.Failure(NOT_SEEN, null);
        }
    }

    void record(Settings request, RecordingWriter out) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, false);
        LinkRecorder recorder = new LinkRecorder(loader, out);
        Launcher.run(loader, request, recorder);
        if (!recorder.hasRecorded()) {
            throw new Launcher.Failure(NOT_SEEN, null);
        }
    }

    String fingerprints(Settings request) throws IOException, RouterCompiler.Rejected {
        return request.text("classes").lines().map(load(request, false).library::describe).collect(Collectors.joining());
    }

    String methods(Settings request) throws IOException, RouterCompiler.Rejected {
        return load(request, false).library.methods();
    }

    String leftOut(Settings request) throws IOException, RouterCompiler.Rejected {
        return LeftOut.survey(load(request, false).library);
    }

    private OneLoader load(Settings request, boolean guarded) throws IOException, RouterCompiler.Rejected {
        OneLoader.Source source = new OneLoader.Source(request.text("oneJar"), request.text("classPath", "").lines().toList());
        Map<String, byte[]> extra = new HashMap<>();
        for (String jar : request.text("jars", "").lines().toList()) {
            extra.putAll(Library.classesIn(Store.path(jar)));
        }
        if (request.has("sources")) {
            extra.putAll(compiler.compile(request.text("sourcesHash"), sources(request), Store.path(source.jar()).toString()));
        }
        OneLoader.Kind kind = new OneLoader.Kind(guarded, request.has("refereed"));
        if (!loaders.containsKey(kind) || !loaders.get(kind).adopt(source, extra)) {
            loaders.put(kind, new OneLoader(source, extra, kind));
        }
        return loaders.get(kind);
    }
}
