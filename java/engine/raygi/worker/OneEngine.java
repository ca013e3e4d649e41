package raygi.worker;

import java.io.IOException;
import java.nio.file.Path;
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
import raygi.hybrid.Watch;
import raygi.one.Built;
import raygi.one.Chance;
import raygi.one.Faces;
import raygi.one.Launcher;
import raygi.one.Library;
import raygi.one.LinkRecorder;
import raygi.one.OneLoader;
import raygi.one.Pilot;
import raygi.referee.Referee;
import raygi.scenario.Settings;

/** Serves the requests that need the user's ONE, which stays loaded and warm between them. Reports are left as files. */
final class OneEngine {
    private final RouterCompiler compiler = new RouterCompiler();
    private final Map<OneLoader.Kind, OneLoader> loaders = new HashMap<>();
    private final Map<String, Course> courses = new LinkedHashMap<>(16, 0.75f, true);

    Reply simulate(Settings request) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, false);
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
        Supplier<String> remarks = () -> String.join("\n", "need=" + run.need(), "because=" + run.reason(),
                "slow=" + run.slowBecause, "doubt=" + run.doubt);
        try {
            return run(loader, request, run, remarks);
        } catch (Launcher.Failure failure) {
            // It may have failed only for want of what it has asked for.
            if (run.need() == Watch.Need.NOTHING) {
                throw failure;
            }
            return new Reply("ok", "", remarks.get());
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
        String all = "unseeded=" + Chance.drawnBy() + "\n" + remarks.get() + "\n" + Referee.remarks();
        return Referee.status == null ? new Reply("ok", "", all) : new Reply("ok", Referee.reason, all + "\nearned=" + Referee.status);
    }

    String dissect(Settings request) throws IOException {
        return compiler.dissect(sources(request), request.text("oneJar"));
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
            courses.put(name, Course.of(new Recording(Path.of(name)), request.integer("hosts"), settings));
        }
        return courses.get(name);
    }

    /** Has ONE build and warm up its world, and hands it over. */
    void build(Settings request, Consumer<Built> use) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, false);
        Launcher.run(loader, request, new Pilot() {
            @Override
            public void tick(Faces.World world) {
                use.accept(new Built(loader));
                throw new Done();
            }
        });
    }

    void record(Settings request, RecordingWriter out) throws IOException, RouterCompiler.Rejected {
        OneLoader loader = load(request, false);
        Launcher.run(loader, request, new LinkRecorder(loader, out));
    }

    String fingerprints(Settings request) throws IOException, RouterCompiler.Rejected {
        return request.text("classes").lines().map(load(request, false).library::fingerprint).collect(Collectors.joining("\n"));
    }

    private OneLoader load(Settings request, boolean guarded) throws IOException, RouterCompiler.Rejected {
        String jar = request.text("oneJar");
        Map<String, byte[]> extra = new HashMap<>();
        if (request.has("routerJar")) {
            extra.putAll(Library.classesIn(Path.of(request.text("routerJar"))));
        }
        if (request.has("sources")) {
            extra.putAll(compiler.compile(request.text("sourcesHash"), sources(request), jar));
        }
        OneLoader.Kind kind = new OneLoader.Kind(guarded, request.has("refereed"));
        if (!loaders.containsKey(kind) || !loaders.get(kind).adopt(jar, extra)) {
            loaders.put(kind, new OneLoader(jar, extra, kind));
        }
        return loaders.get(kind);
    }
}
