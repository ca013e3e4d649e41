package raygi.worker;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import raygi.contacts.RecordingWriter;
import raygi.movement.Mover;
import raygi.scenario.Settings;

/** Serves the requests that need the user's ONE, which stays loaded and warm between them. */
final class OneEngine {
    private final RouterCompiler compiler = new RouterCompiler();
    private OneLoader loader;

    /** ONE reads and writes only files. The name is relative and plain, so that a settings file can hold it. */
    private record Scratch(Path path) implements AutoCloseable {
        Scratch(String content) throws IOException {
            this(Files.writeString(Files.createTempFile(Files.createDirectories(Path.of("scratch")), "one", ".txt"),
                    content, StandardCharsets.ISO_8859_1));
        }

        @Override
        public void close() throws IOException {
            Files.deleteIfExists(path);
        }
    }

    String simulate(Settings request) throws IOException, ReflectiveOperationException, RouterCompiler.Rejected {
        Simulator simulator = load(request);
        if (request.has("source")) {
            loader.add(compiler.compile(request.text("className"), request.text("source"), request.text("oneJar")));
        }
        try (Scratch report = new Scratch("");
                Scratch settings = new Scratch(request.text("oneSettings")
                        + "\nMessageStatsReport.output=scratch/" + report.path.getFileName())) {
            simulator.report(settings.path);
            return Files.readString(report.path).replace("\r\n", "\n");
        }
    }

    Mover mover(Settings request) throws IOException, ReflectiveOperationException {
        try (Scratch settings = new Scratch(request.text("oneSettings"))) {
            return load(request).mover(settings.path);
        }
    }

    void record(Settings request, RecordingWriter out) throws IOException, ReflectiveOperationException {
        try (Scratch settings = new Scratch(request.text("oneSettings"))) {
            load(request).record(settings.path, out);
        }
    }

    /** Some of ONE's models keep state that its reset misses. They get fresh classes, and leave none behind. */
    private Simulator load(Settings request) throws IOException, ReflectiveOperationException {
        String oneJar = request.text("oneJar");
        if (loader == null || !loader.canServe(oneJar) || request.flag("isolated", false)) {
            unload();
            loader = new OneLoader(oneJar, request.text("bridgeJar"));
        }
        return loader.simulator();
    }

    void unload() throws IOException {
        if (loader != null) {
            loader.close();
            loader = null;
        }
    }
}
