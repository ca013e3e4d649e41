package raygi.hybrid;

import java.util.List;
import java.util.function.Consumer;
import raygi.fates.Ceiling;
import raygi.fates.Contacts;
import raygi.fates.Fates;
import raygi.hybrid.Needs.Need;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.OneLoader;
import raygi.one.Pilot;
import raygi.one.Reflect;
import raygi.scenario.Settings;

/** Takes a run over from ONE at its first tick, and hands it back at the end for its reports to be written. */
public final class HybridRun extends Pilot {
    private final OneLoader loader;
    private final Course course;
    private final Settings request;
    private final Consumer<Built> onStart;
    private Scheduler scheduler;
    private String explanation = "";

    public HybridRun(OneLoader loader, Course course, Settings request, Consumer<Built> onStart) {
        this.loader = loader;
        this.course = course;
        this.request = request;
        this.onStart = onStart;
        Coverage.start();
        Calls.sites = loader.guards == null ? null : loader.guards.sites;
        Needs.need = Need.NOTHING;
        Needs.reason = "";
        Needs.armed = false;
        Needs.playing = false;
        Needs.skipping = request.flag("skips", false);
        Needs.moving = request.flag("moves", false);
        Shortcuts.knowsLinks = request.flag("knowsLinks", false);
        Shortcuts.knowsRouting = request.flag("knowsRouting", false);
    }

    /** However the run has ended. */
    public static void end() {
        Watch.stop();
        Containers.reset();
    }

    public boolean needsAnotherMode() {
        return Needs.need != Need.NOTHING;
    }

    /** After the run. `slow` is why it stopped skipping turns, and its result holds all the same. */
    public String remarks() {
        Watch.stop();
        if (scheduler == null && !needsAnotherMode()) {
            Needs.allOfOne("your ONE runs its world in a way of its own");
        }
        return String.join("\n", "need=" + Needs.need, "because=" + Needs.reason, "slow=" + (scheduler == null ? "" : scheduler.gaveUp),
                "executed=" + (loader.guards == null ? "" : loader.guards.coverage.executedBlocks()), explanation);
    }

    @Override
    public void start() {
        // Guarded code reads the clock's field without initialising its class.
        Reflect.call(loader.find("core/SimClock"), "getTime");
    }

    @Override
    public void warmUp(Faces.World world, double seconds) {
        Needs.armed = false;
        if (Needs.moving) {
            super.warmUp(world, seconds);
        }
    }

    @Override
    public void tick(Faces.World world) {
        Needs.armed = false;
        Built built = new Built(loader);
        checkWorld(built, world);
        if (!needsAnotherMode()) {
            onStart.accept(built);
            scheduler = new Scheduler(built, world, course);
            if (request.has("explainsOver")) {
                runExplained(built);
            } else {
                scheduler.run();
            }
        }
        if (needsAnotherMode()) {
            throw new Done();
        }
    }

    private void runExplained(Built built) {
        Fates fates = new Fates(new Ceiling(new Contacts(course.recording(), course.timeline(), built.hosts.length)));
        Settings report = Settings.parse(request.text("settings")).in("MessageStatsReport", "Report");
        Follower follower = new Follower(built, fates, report.number("warmup", 0));
        scheduler.run();
        if (!needsAnotherMode()) {
            follower.end();
            explanation = fates.remarks(request.number("explainsOver"));
        }
    }

    /** The world must be the one that was recorded, whatever the user's code did while it was built. */
    private void checkWorld(Built built, Faces.World world) {
        Settings expected = Settings.parse(request.text("recordedWith"));
        for (String key : expected.keys()) {
            String value = built.setting(key);
            if (!expected.text(key).equals(value) && (value == null || !value.contains("%%"))) {
                Needs.allOfOne("your ONE reads " + key + " in a way of its own");
            }
        }
        Settings settings = Settings.parse(request.text("settings"));
        boolean isAsSet = scheduler == null && built.hosts.length == request.integer("hosts")
                && Reflect.field(world, "updateInterval").equals(course.timeline().step)
                && Reflect.call(built.scenario, "getEndTime").equals(settings.number("Scenario.endTime"))
                && (Reflect.field(world, "updateOrder") != null) == settings.flag("Optimization.randomizeUpdateOrder", true)
                && (!Needs.moving || built.now() == 0) && world.getClass() == loader.find("core/World")
                && java.util.Arrays.stream(built.hosts).allMatch(host -> host.getClass() == loader.find("core/DTNHost"));
        if (!isAsSet) {
            Needs.allOfOne("your ONE builds its world in a way of its own");
        }
        if (!Needs.moving && !((List<?>) Reflect.field(built.scenario, "movementListeners")).isEmpty()) {
            Needs.needs(Need.MOVEMENT, "a report follows the movement");
        }
    }
}
