package raygi.one;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.BiConsumer;
import raygi.knowledge.Fix;
import raygi.movement.Mover;
import raygi.scenario.Group;
import raygi.scenario.Scenario;

/** The world that ONE has built and warmed up, at its first tick. */
public final class Built implements Mover {
    public final Object scenario;
    public final Faces.Host[] hosts;
    public final Faces.Clock clock;
    private final OneLoader loader;

    public Built(OneLoader loader) {
        this.loader = loader;
        scenario = Reflect.call(loader.find("core/SimScenario"), "getInstance");
        hosts = Reflect.list(Faces.Host.class, scenario, "getHosts").toArray(Faces.Host[]::new);
        clock = (Faces.Clock) Reflect.call(loader.find("core/SimClock"), "getInstance");
    }

    public interface LinkListener {
        /** The first host is the one that made or dropped the link. */
        void changed(Faces.Host actor, Faces.Host other, boolean up);
    }

    public void listen(LinkListener listener) {
        listen("Connection", (event, ends) -> {
            if (event.equals("hostsConnected") || event.equals("hostsDisconnected")) {
                listener.changed((Faces.Host) ends[0], (Faces.Host) ends[1], event.equals("hostsConnected"));
            }
        });
    }

    /** The listener is given the name of each method that a report would have called, and its arguments. */
    public void listenToMessages(BiConsumer<String, Object[]> listener) {
        listen("Message", listener);
    }

    private void listen(String kind, BiConsumer<String, Object[]> listener) {
        Class<?>[] face = {loader.find("core/" + kind + "Listener")};
        Reflect.call(scenario, "add" + kind + "Listener", Proxy.newProxyInstance(loader, face, (self, method, arguments) -> {
            listener.accept(method.getName(), arguments);
            return null;
        }));
    }

    /** A setting as this ONE reads it, or null. */
    public String setting(String key) {
        try {
            Object settings = loader.find("core/Settings").getConstructor().newInstance();
            return (Boolean) Reflect.call(settings, "contains", key) ? (String) Reflect.call(settings, "getSetting", key) : null;
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Before raygi finds the contacts of its hosts: their radios must be plain ones, as the settings describe them. */
    public void checkAgainst(Scenario expected) {
        boolean isAsSet = hosts.length == expected.hosts.size();
        for (int host = 0; isAsSet && host < hosts.length; host++) {
            List<Group.Radio> radios = Reflect.list(Object.class, hosts[host], "getInterfaces").stream().map(this::radioOf).toList();
            isAsSet = hosts[host].getClass() == loader.find("core/DTNHost") && radios.equals(expected.hosts.get(host).radios());
        }
        if (!isAsSet) {
            throw new Launcher.Failure("your ONE builds its hosts or radios in a way of its own", null);
        }
    }

    private Group.Radio radioOf(Object radio) {
        if (radio.getClass() != loader.find("interfaces/SimpleBroadcastInterface")) {
            return null;
        }
        return new Group.Radio((String) Reflect.call(radio, "getInterfaceType"), (Double) Reflect.field(radio, "transmitRange"),
                (Integer) Reflect.field(radio, "transmitSpeed"));
    }

    public double now() {
        return (Double) Reflect.call(clock, "getTime");
    }

    @Override
    public void move(double time, double seconds) {
        clock.setTime(time);
        for (Faces.Host host : hosts) {
            host.move(seconds);
        }
    }

    @Override
    public Fix fixOf(int host) {
        Object path = Reflect.call(hosts[host], "getPath");
        Faces.Spot spot = hosts[host].raygiSpot();
        return Fix.of(spot.getX(), spot.getY(), path == null ? 0 : (Double) Reflect.call(path, "getSpeed"));
    }

    @Override
    public void locate(double[] x, double[] y) {
        for (int i = 0; i < hosts.length; i++) {
            x[i] = hosts[i].raygiSpot().getX();
            y[i] = hosts[i].raygiSpot().getY();
        }
    }
}
