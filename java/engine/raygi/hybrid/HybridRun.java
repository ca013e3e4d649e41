package raygi.hybrid;

import java.util.Arrays;
import java.util.function.Consumer;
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
    private final boolean inspects;
    private final Consumer<Built> onStart;
    /** Why turns cannot be skipped, or need not be; the run's result holds all the same. */
    public String slowBecause = "";
    /** Why the turns that were skipped may have mattered. */
    public String doubt = "";

    /** If the request has `inspects`, the routers are also searched for shared state. */
    public HybridRun(OneLoader loader, Course course, Settings request, Consumer<Built> onStart) {
        this.loader = loader;
        this.course = course;
        inspects = request.flag("inspects", false);
        this.onStart = onStart;
        Watch.reset();
        Watch.skipping = request.flag("skips", false);
        Watch.moving = request.flag("moves", false);
        Shortcuts.knowsLinks = request.flag("knowsLinks", false);
        Shortcuts.knowsRouting = request.flag("knowsRouting", false);
    }

    public Watch.Need need() {
        return Watch.need;
    }

    public String reason() {
        return Watch.reason;
    }

    @Override
    public void start() {
        // Guarded code reads the clock's field without initialising its class.
        Reflect.call(loader.find("core/SimClock"), "getTime");
    }

    @Override
    public void warmUp(Faces.World world, double seconds) {
        Watch.armed = false;
        if (Watch.moving) {
            super.warmUp(world, seconds);
        }
    }

    @Override
    public void tick(Faces.World world) {
        Watch.armed = true;
        Built built = new Built(loader);
        if (!Watch.moving && !((java.util.List<?>) Reflect.field(built.scenario, "movementListeners")).isEmpty()) {
            Watch.needs(Watch.Need.MOVEMENT, "a report follows the movement");
        }
        if (loader.hasUntouchedClass()) {
            Watch.steers("a class is too large to guard");
        }
        onStart.accept(built);
        Sharing sharing = inspects ? new Sharing(Arrays.stream(built.hosts).map(host -> Reflect.call(host, "getRouter")).toList()) : null;
        Scheduler scheduler = new Scheduler(built, world, course);
        scheduler.run();
        if (Watch.need != Watch.Need.NOTHING) {
            throw new Done();
        }
        slowBecause = scheduler.gaveUp;
        String culprit = sharing == null ? null : sharing.culprit();
        doubt = culprit == null ? "" : "its routers share a " + culprit;
    }
}
