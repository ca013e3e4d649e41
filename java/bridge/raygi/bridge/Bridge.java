package raygi.bridge;

import core.DTNHost;
import core.DTNSim;
import core.Settings;
import core.SimClock;
import core.SimScenario;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.function.Consumer;
import raygi.contacts.RecordingWriter;
import raygi.movement.Mover;
import raygi.worker.Simulator;
import report.MessageStatsReport;
import routing.RaygiLinkRecorder;

/** Drives the user's unmodified ONE through its public classes, without the user interface that would exit. */
public final class Bridge implements Simulator {
    @Override
    public void report(Path settings) throws ReflectiveOperationException {
        MessageStatsReport[] statistics = new MessageStatsReport[1];
        runToEnd(start(settings, scenario -> {
            statistics[0] = new MessageStatsReport();
            scenario.addMessageListener(statistics[0]);
        }));
        statistics[0].done();
    }

    @Override
    public void record(Path settings, RecordingWriter out) throws ReflectiveOperationException {
        runToEnd(start(settings, scenario -> RaygiLinkRecorder.attach(scenario.getHosts(), out)));
    }

    @Override
    public Mover mover(Path settings) throws ReflectiveOperationException {
        DTNHost[] hosts = start(settings, scenario -> { }).getHosts().toArray(new DTNHost[0]);
        return new Mover() {
            @Override
            public void move(double clock, double seconds) {
                SimClock.getInstance().setTime(clock);
                for (DTNHost host : hosts) {
                    host.move(seconds);
                }
            }

            @Override
            public void locate(double[] x, double[] y) {
                for (int i = 0; i < hosts.length; i++) {
                    x[i] = hosts[i].getLocation().getX();
                    y[i] = hosts[i].getLocation().getY();
                }
            }
        };
    }

    private static SimScenario start(Path settings, Consumer<SimScenario> observe) throws ReflectiveOperationException {
        Settings.init(settings.toString());
        Method reset = DTNSim.class.getDeclaredMethod("resetForNextRun");
        reset.setAccessible(true);
        reset.invoke(null);
        Settings movement = new Settings("MovementModel");
        double warmup = movement.contains("warmup") ? movement.getDouble("warmup") : 0;
        if (warmup > 0) {
            SimClock.getInstance().setTime(-warmup);
        }
        SimScenario scenario = SimScenario.getInstance();
        observe.accept(scenario);
        scenario.getWorld().warmupMovementModel(warmup);
        return scenario;
    }

    private static void runToEnd(SimScenario scenario) {
        while (SimClock.getTime() < scenario.getEndTime()) {
            scenario.getWorld().update();
        }
    }
}
