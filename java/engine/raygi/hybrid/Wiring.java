package raygi.hybrid;

import java.util.List;
import raygi.contacts.Recording;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Reflect;

/** Makes and drops the recorded links between ONE's own radios, and notices any other change to them. */
final class Wiring {
    private static final String NOT_AS_RECORDED = "it makes or drops links";

    private final Recording recording;
    private final Object[][] radios;
    private final boolean scans;
    /** The changes of the recording that may be made now: from the first, while they are in this pass at rank 0. */
    private int expected;
    private int mostExpected;
    private int eventPass;
    private Object lastDropper;
    private int lastDropPass;
    private int lastDropPlace;

    Wiring(Built built, Faces.World world, Recording recording) {
        this.recording = recording;
        scans = (Boolean) Reflect.field(world, "simulateConnections");
        radios = new Object[built.hosts.length][];
        java.util.Arrays.setAll(radios, host -> Reflect.list(Object.class, built.hosts[host], "getInterfaces").toArray());
        built.listen((actor, other, up) -> {
            if (!isExpected(actor.getAddress(), other.getAddress(), up)) {
                Needs.allOfOne(NOT_AS_RECORDED);
            }
        });
    }

    private boolean isExpected(int one, int other, boolean up) {
        if (expected >= mostExpected || (eventPass >= 0 && (recording.pass[expected] != eventPass || recording.rank[expected] != 0))) {
            return false;
        }
        int link = recording.link[expected++];
        int caller = recording.caller(Math.max(link, ~link));
        int callee = recording.callee(Math.max(link, ~link));
        return up == link >= 0 && ((caller == one && callee == other) || (caller == other && callee == one));
    }

    /** An event of a trace makes its own changes, which must be the recording's next. Returns how many it made. */
    int during(Runnable event, int change, int pass) {
        expected = change;
        mostExpected = recording.link.length;
        eventPass = pass;
        event.run();
        mostExpected = 0;
        return expected - change;
    }

    /** A change that scanning would have made. */
    void apply(int change, boolean callerActs) {
        int number = Math.max(recording.link[change], ~recording.link[change]);
        Object caller = radios[recording.caller(number)][recording.callerSlot(number)];
        Object callee = radios[recording.callee(number)][recording.calleeSlot(number)];
        expected = change;
        mostExpected = change + 1;
        eventPass = -1;
        if (recording.link[change] >= 0) {
            Reflect.call(caller, "createConnection", callee);
        } else {
            drop(callerActs ? caller : callee, callerActs ? callee : caller, recording.pass[change]);
        }
        if (!scans || expected == change) {
            Needs.allOfOne(NOT_AS_RECORDED);
        }
        mostExpected = 0;
    }

    private void drop(Object radio, Object far, int pass) {
        List<?> links = (List<?>) Reflect.call(radio, "getConnections");
        for (int i = 0; i < links.size(); i++) {
            if (Reflect.call(links.get(i), "getOtherInterface", radio) == far) {
                // A radio drops its links in the order of its list.
                if (radio == lastDropper && pass == lastDropPass && i < lastDropPlace) {
                    Needs.allOfOne("it reorders a radio's links");
                }
                lastDropper = radio;
                lastDropPass = pass;
                lastDropPlace = i;
                Reflect.call(radio, "disconnect", links.get(i), far);
                links.remove(i);
                Containers.writeArgument(links);
                return;
            }
        }
    }
}
