package raygi.hybrid;

import java.util.List;
import raygi.contacts.Recording;
import raygi.one.Built;
import raygi.one.Reflect;

/** Makes and drops the recorded links between ONE's own radios, and notices any other change to them. */
final class Wiring {
    private final Recording recording;
    private final Object[][] radios;
    /** How many changes the scheduler has asked for and not yet seen. */
    int expected;

    Wiring(Built built, Recording recording) {
        this.recording = recording;
        radios = new Object[built.hosts.length][];
        java.util.Arrays.setAll(radios, host -> Reflect.list(Object.class, built.hosts[host], "getInterfaces").toArray());
        built.listen((actor, other, up) -> {
            if (expected-- == 0) {
                Watch.steers("it makes or drops links");
            }
        });
    }

    /** An event of a trace has made its own change already, and then this does nothing. */
    void apply(int change, boolean callerActs) {
        int number = Math.max(recording.link[change], ~recording.link[change]);
        Object caller = radios[recording.caller(number)][recording.callerSlot(number)];
        Object callee = radios[recording.callee(number)][recording.calleeSlot(number)];
        expected = 1;
        if (recording.link[change] >= 0) {
            Reflect.call(caller, "createConnection", callee);
        } else {
            drop(callerActs ? caller : callee, callerActs ? callee : caller);
        }
        expected = 0;
    }

    private static void drop(Object radio, Object far) {
        List<?> links = (List<?>) Reflect.call(radio, "getConnections");
        for (int i = 0; i < links.size(); i++) {
            if (Reflect.call(links.get(i), "getOtherInterface", radio) == far) {
                Reflect.call(radio, "disconnect", links.get(i), far);
                links.remove(i);
                return;
            }
        }
    }
}
