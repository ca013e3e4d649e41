package raygi.hybrid;

import java.util.Arrays;
import java.util.List;
import raygi.contacts.Recording;
import raygi.one.Built;
import raygi.one.Faces;
import raygi.one.Reflect;
import raygi.replay.Agenda;
import raygi.scenario.UpdateOrder;

/** Stands in for ONE's world: plays its events and the recorded links, and gives hosts their turns. */
final class Scheduler {
    /** Over this share of all turns, keeping an agenda costs more than it saves. */
    private static final double MOST_TURNS_WORTH_PICKING = 0.3;
    private static final int PASSES_TO_TELL = 2000;

    /** Why it has gone over to giving every turn, if it has. */
    String gaveUp = "";
    private final Built built;
    private final Faces.World world;
    private final Course course;
    private final Recording recording;
    private final double[] time;
    private final int[] eventPass;
    private final Wiring wiring;
    private final UpdateOrder order;
    private final Agenda agenda;
    private final Faces.Queue[] queues;
    private final Faces.Ticked[] listeners;
    private final List<?> hostList;
    private final int[] byRank;
    private final double[][] places;
    private int change;
    private int event;
    private long turns;

    Scheduler(Built built, Faces.World world, Course course) {
        this.built = built;
        this.world = world;
        this.course = course;
        recording = course.recording();
        time = course.timeline().time;
        eventPass = Arrays.copyOf(course.timeline().eventPass, recording.eventTimes.length + 1);
        eventPass[recording.eventTimes.length] = Integer.MAX_VALUE;
        wiring = new Wiring(built, recording);
        order = course.orders().get();
        agenda = new Agenda(built.hosts.length, order);
        queues = Reflect.list(Faces.Queue.class, built.scenario, "getExternalEvents").toArray(Faces.Queue[]::new);
        listeners = Reflect.list(Faces.Ticked.class, built.scenario, "getUpdateListeners").toArray(Faces.Ticked[]::new);
        hostList = (List<?>) Reflect.call(built.scenario, "getHosts");
        byRank = new int[built.hosts.length];
        places = new double[4][built.hosts.length];
    }

    /** Runs to the end, or until the user's code turns out to need another mode. */
    void run() {
        for (int pass = 0; pass < time.length && Watch.need == Watch.Need.NOTHING; pass = passAfter(pass)) {
            agenda.begin(pass);
            for (int host = 0; pass == 0 && host < byRank.length; host++) {
                agenda.wake(host);
            }
            play(pass);
            if (Watch.skipping && turns > MOST_TURNS_WORTH_PICKING * byRank.length * Math.max(pass, PASSES_TO_TELL)) {
                Watch.skipping = false;
                gaveUp = "most turns read the clock or change something";
            }
        }
        built.clock.setTime(time[time.length - 1]);
    }

    private int passAfter(int pass) {
        return !Watch.skipping || Watch.moving || listeners.length > 0 ? pass + 1
                : Math.min(agenda.nextAlarm(), Math.min(recording.pass[change], eventPass[event]));
    }

    private void play(int pass) {
        boolean isEvent = eventPass[event] == pass;
        if (!isEvent && Watch.moving) {
            move(pass);
        }
        built.clock.setTime(time[pass]);
        playEvent(isEvent, time[pass]);
        if (Watch.skipping) {
            giveTurnsThatAreDue(pass);
        } else {
            giveEveryTurn(pass);
        }
        agenda.standBefore(byRank.length);
        for (int i = 0; !isEvent && i < listeners.length; i++) {
            begin();
            listeners[i].updated(hostList);
            end();
        }
    }

    private void move(int pass) {
        Watch.armed = false;
        built.locate(places[0], places[1]);
        boolean movedByOthers = pass > event && !(Arrays.equals(places[0], places[2]) && Arrays.equals(places[1], places[3]));
        built.move(pass == 0 ? 0 : time[pass - 1], course.timeline().step);
        built.locate(places[2], places[3]);
        Watch.armed = true;
        if (movedByOthers) {
            Watch.steers("it moves its host");
        }
    }

    private void playEvent(boolean isDue, double now) {
        Faces.Queue first = null;
        for (Faces.Queue queue : queues) {
            first = first == null || queue.nextEventsTime() < first.nextEventsTime() ? queue : first;
        }
        double next = first == null ? Double.MAX_VALUE : first.nextEventsTime();
        if (isDue ? next != now : next < now) {
            Watch.steers("its events depend on the routing");
        } else if (isDue) {
            event++;
            begin();
            Object happening = Reflect.call(first, "nextEvent");
            wiring.expected = happening.getClass().getName().equals("input.ConnectionEvent") ? 1 : 0;
            Reflect.call(happening, "processEvent", world);
            wiring.expected = 0;
            end();
        }
    }

    private void giveEveryTurn(int pass) {
        for (int host = 0; host < byRank.length; host++) {
            byRank[order.rank(host, pass)] = host;
        }
        for (int rank = 0; rank < byRank.length; rank++) {
            while (recording.pass[change] == pass && recording.rank[change] <= rank) {
                changeLink();
            }
            built.hosts[byRank[rank]].update(false);
        }
        turns += byRank.length;
    }

    private void giveTurnsThatAreDue(int pass) {
        while (true) {
            int host = agenda.first();
            if (recording.pass[change] == pass && (host == Agenda.NOBODY || recording.rank[change] <= agenda.rank(host))) {
                changeLink();
            } else if (host == Agenda.NOBODY) {
                return;
            } else {
                agenda.startTurn();
                turns++;
                Watch.begin();
                built.hosts[host].update(false);
                double sleep = Watch.end(host, agenda);
                if (sleep < Double.POSITIVE_INFINITY) {
                    agenda.wakeAt(host, sleep == 0 ? pass + 1 : course.passAfter(pass, sleep));
                }
            }
        }
    }

    private void changeLink() {
        int number = Math.max(recording.link[change], ~recording.link[change]);
        agenda.standBefore(recording.rank[change]);
        begin();
        wiring.apply(change, agenda.rank(recording.caller(number)) == recording.rank[change]);
        end();
        change++;
    }

    private static void begin() {
        if (Watch.skipping) {
            Watch.begin();
        }
    }

    private void end() {
        if (Watch.skipping) {
            Watch.end(Agenda.NOBODY, agenda);
        }
    }
}
