package raygi.hybrid;

import java.util.Collection;
import java.util.List;
import raygi.fates.Fates;
import raygi.fates.Journey;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Reflect;

/** Listens to the messages of ONE's own classes as a report would, for a run that is to be explained. */
final class Follower {
    private final Built built;
    private final Fates fates;
    private final double warmUp;

    Follower(Built built, Fates fates, double warmUp) {
        this.built = built;
        this.fates = fates;
        this.warmUp = warmUp;
        built.listenToMessages(this::hear);
    }

    private void hear(String event, Object[] about) {
        if (event.equals("newMessage")) {
            Object message = about[0];
            int ttl = ((Number) Reflect.call(message, "getTtl")).intValue();
            Journey journey = new Journey(address(message, "getFrom"), address(message, "getTo"),
                    ((Number) Reflect.call(message, "getSize")).intValue(), built.now(), ttl == Integer.MAX_VALUE ? -1 : ttl);
            fates.created(idOf(message), journey, built.now() >= warmUp);
        } else if (event.equals("messageTransferred") && Boolean.TRUE.equals(about[about.length - 1])) {
            fates.delivered(idOf(about[0]), built.now());
        } else if (event.equals("messageDeleted")) {
            fates.deleted(idOf(about[0]), built.now());
        }
    }

    /** A broadcast has no destination, and counts as reachable. */
    private static int address(Object message, String getter) {
        Object host = Reflect.call(message, getter);
        return ((Faces.Host) (host == null ? Reflect.call(message, "getFrom") : host)).getAddress();
    }

    private static Object idOf(Object message) {
        return Reflect.call(message, "getId");
    }

    void end() {
        for (Object host : built.hosts) {
            for (Object message : (Collection<?>) Reflect.call(host, "getMessageCollection")) {
                fates.left(idOf(message), built.now());
            }
            for (Object link : (List<?>) Reflect.call(host, "getConnections")) {
                if (Reflect.call(link, "getMessage") != null) {
                    fates.left(idOf(Reflect.call(link, "getMessage")), built.now());
                }
            }
        }
    }
}
