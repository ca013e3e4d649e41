package raygi.worker;

import java.io.IOException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import raygi.contacts.Recording;
import raygi.fates.Fates;
import raygi.replay.Network;
import raygi.replay.Program;
import raygi.replay.Protocol;
import raygi.replay.Replay;
import raygi.replay.Stage;
import raygi.routers.FirstContact;
import raygi.routers.FormulaCompiler;
import raygi.routers.Policy;
import raygi.routers.Prophet;
import raygi.routers.SprayAndWait;
import raygi.routers.Survey;
import raygi.scenario.Scenario;
import raygi.scenario.Settings;
import raygi.scenario.Store;
import raygi.scenario.UpdateOrder;

/** Serves replay requests, and keeps the stages used last: as many as it is asked to, within half the heap. */
final class FastEngine {
    private final Map<String, Stage> stages = new LinkedHashMap<>(16, 0.75f, true);
    private final Set<String> inputs = new HashSet<>();

    Reply simulate(Settings request) throws IOException, RouterCompiler.Rejected {
        Settings router = request.in("router");
        for (String input : router.has("inputs") ? router.text("inputs").split(" ") : new String[0]) {
            if (!inputs.contains(input)) {
                new RouterCompiler().compile(input, Map.of(input + ".java", router.text(input)), System.getProperty("java.class.path"))
                        .values().forEach(FormulaCompiler::define);
                inputs.add(input);
            }
        }
        Stage stage = stage(request);
        Reply reply = replay(request, stage, stage.order(), true);
        return reply != null ? reply : replay(request, stage, UpdateOrder.once(stage.scenario.turns()), false);
    }

    /** Null if the order may be a partial one, and turns out not to be enough. */
    private static Reply replay(Settings request, Stage stage, UpdateOrder order, boolean mayBePartial) {
        Settings router = request.in("router");
        Survey survey = router.has("survey") ? new Survey(router.text("survey")) : null;
        Fates fates = request.has("explainsOver") ? new Fates(stage.ceiling()) : null;
        Replay replay = new Replay(stage, order, new Program(router.text("code", "")), network -> protocol(network, router, survey), fates);
        String report = replay.run(request.integer("relaysEach", 0));
        if (report == null) {
            return new Reply("thrashing", "");
        } else if (mayBePartial && replay.needsEveryRank()) {
            return null;
        }
        return new Reply("ok", survey == null ? report : survey.text(), fates == null ? "" : fates.remarks(request.number("explainsOver")));
    }

    private static Protocol protocol(Network network, Settings router, Survey survey) {
        return switch (router.text("protocol")) {
            case "epidemic" -> new Protocol(network);
            case "first-contact" -> new FirstContact(network);
            case "spray-and-wait" -> new SprayAndWait(network, router);
            case "prophet" -> new Prophet(network, router);
            case "policy" -> new Policy(network, router, survey);
            default -> throw new IllegalArgumentException("no protocol " + router.text("protocol"));
        };
    }

    private Stage stage(Settings request) throws IOException {
        String key = request.text("stage");
        Stage stage = stages.get(key);
        if (stage == null) {
            makeRoom(request.integer("stagesKept", 1));
            Scenario scenario = new Scenario(Settings.parse(request.text("settings")));
            stage = new Stage(scenario, new Recording(Store.path(request.text("recording"))));
            stages.put(key, stage);
        }
        return stage;
    }

    private void makeRoom(int kept) {
        long bytes = stages.values().stream().mapToLong(Stage::bytes).sum();
        Iterator<Stage> oldest = stages.values().iterator();
        while (stages.size() >= kept || bytes > Runtime.getRuntime().maxMemory() / 2) {
            bytes -= oldest.next().bytes();
            oldest.remove();
        }
    }

    void unload() {
        stages.clear();
    }
}
