package raygi.hybrid;

import java.util.Arrays;
import java.util.List;
import raygi.contacts.Recording;
import raygi.hybrid.Needs.Need;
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
    /** For so many turns that are due, one is given to a host that sleeps. It must change nothing. */
    private static final int TURNS_FOR_AN_AUDIT = 64;

    /** Why it has gone over to giving every turn, if it has. */
    String gaveUp = "";
    private final Built built;
    private final Faces.World world;
    private final Course course;
    private final Recording recording;
    private final double[] time;
    private final int[] eventPass;
    private final Wiring wiring;
    private final Movement movement;
    private final UpdateOrder order;
    private final Agenda agenda;
    /** The world's own lists, which the user's code may add to at any time. */
    private final List<?> queues;
    private final List<?> listeners;
    private final List<?> hosts;
    private final int[] byRank;
    /** The pass in which the clock ends each host's sleep. */
    private final int[] sleepsUntil;
    private int change;
    private int event;
    private long turns;
    private long audits;
    private Faces.Queue nextQueue;
    private double nextEventTime;

    Scheduler(Built built, Faces.World world, Course course) {
        this.built = built;
        this.world = world;
        this.course = course;
        recording = course.recording();
        time = course.timeline().time;
        eventPass = Arrays.copyOf(course.timeline().eventPass, recording.eventTimes.length + 1);
        eventPass[recording.eventTimes.length] = Integer.MAX_VALUE;
        wiring = new Wiring(built, world, recording);
        movement = new Movement(built, course);
        order = course.orders().get();
        agenda = new Agenda(built.hosts.length, order);
        queues = (List<?>) Reflect.field(world, "eventQueues");
        listeners = (List<?>) Reflect.field(world, "updateListeners");
        hosts = (List<?>) Reflect.field(world, "hosts");
        byRank = new int[built.hosts.length];
        sleepsUntil = new int[built.hosts.length];
    }

    /** Runs to the end, or until the user's code turns out to need another mode. */
    void run() {
        agenda.begin(0);
        Watch.start(agenda, byRank.length);
        Needs.armed = true;
        Needs.playing = true;
        askQueues();
        for (int pass = 0; pass < time.length && Needs.need == Need.NOTHING; pass = passAfter(pass)) {
            agenda.begin(pass);
            play(pass);
            if (Needs.skipping && turns > MOST_TURNS_WORTH_PICKING * byRank.length * Math.max(pass, PASSES_TO_TELL)) {
                Needs.skipping = false;
                gaveUp = "most turns read the clock or change something";
            }
        }
        if (Needs.need == Need.NOTHING) {
            finish();
        }
    }

    private void finish() {
        setClock(time[time.length - 1]);
        if (nextEventTime <= time[time.length - 1]) {
            Needs.allOfOne("its events depend on the routing");
        }
        movement.finish();
        checkHosts();
    }

    private int passAfter(int pass) {
        return !Needs.skipping || Needs.moving || !listeners.isEmpty() ? pass + 1
                : Math.min(agenda.nextAlarm(), Math.min(recording.pass[change], eventPass[event]));
    }

    private void setClock(double now) {
        Needs.armed = false;
        built.clock.setTime(now);
        Needs.armed = true;
    }

    private void play(int pass) {
        boolean isEvent = eventPass[event] == pass;
        if (isEvent ? nextEventTime != time[pass] : nextEventTime <= time[pass]) {
            Needs.allOfOne("its events depend on the routing");
            return;
        }
        if (!isEvent && Needs.moving) {
            setClock(pass == 0 ? 0 : time[pass - 1]);
            begin();
            movement.move();
            end();
        }
        setClock(time[pass]);
        if (isEvent) {
            playEvent(pass);
        }
        if (Needs.skipping) {
            giveTurnsThatAreDue(pass);
        } else {
            giveEveryTurn(pass);
        }
        agenda.standBefore(byRank.length);
        if (!isEvent && !listeners.isEmpty()) {
            begin();
            listeners.forEach(listener -> ((Faces.Ticked) listener).updated(hosts));
            end();
            checkHosts();
        }
        if (pass < time.length - 1) {
            askQueues();
        }
    }

    private void checkHosts() {
        boolean same = hosts.size() == byRank.length;
        for (int host = 0; same && host < byRank.length; host++) {
            same = hosts.get(host) == built.hosts[host];
        }
        if (!same) {
            Needs.allOfOne("it changes the list of hosts");
        }
    }

    /** ONE asks at every tick. That may be left out if the answer rests only on what passes change. */
    private void askQueues() {
        Watch.begin();
        nextQueue = null;
        nextEventTime = Double.MAX_VALUE;
        for (int i = 0; i < queues.size(); i++) {
            double due = ((Faces.Queue) queues.get(i)).nextEventsTime();
            if (due < nextEventTime) {
                nextQueue = (Faces.Queue) queues.get(i);
                nextEventTime = due;
            }
        }
        if (Watch.end() || Watch.calm < Double.POSITIVE_INFINITY) {
            Needs.everyTurn("a source of events has to be asked at every tick");
        }
    }

    private void playEvent(int pass) {
        event++;
        begin();
        Object happening = Reflect.call(nextQueue, "nextEvent");
        change += wiring.during(() -> Reflect.call(happening, "processEvent", world), change, pass);
        end();
        checkHosts();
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
        if (audits < turns / TURNS_FOR_AN_AUDIT) {
            agenda.wake((int) (audits++ % byRank.length));
        }
        while (true) {
            int host = agenda.first();
            if (recording.pass[change] == pass && (host == Agenda.NOBODY || recording.rank[change] <= agenda.rank(host))) {
                changeLink();
            } else if (host == Agenda.NOBODY) {
                return;
            } else {
                giveTurn(host, pass);
            }
        }
    }

    private void giveTurn(int host, int pass) {
        agenda.startTurn();
        turns++;
        boolean isCalledFor = Watch.beginTurn(host) || pass >= sleepsUntil[host];
        built.hosts[host].update(false);
        boolean changed = Watch.end();
        if (changed && !isCalledFor) {
            Needs.everyTurn("a turn that would have been skipped changed something");
        }
        if (changed || Watch.calm == 0) {
            sleepsUntil[host] = pass + 1;
        } else {
            Watch.sleep(host);
            sleepsUntil[host] = Watch.calm == Double.POSITIVE_INFINITY ? Integer.MAX_VALUE : course.passAfter(pass, Watch.calm);
        }
        if (sleepsUntil[host] != Integer.MAX_VALUE) {
            agenda.wakeAt(host, sleepsUntil[host]);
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

    /** An activity that is not a turn, so nobody will sleep on what it reads. */
    private static void begin() {
        if (Needs.skipping) {
            Watch.begin();
            Watch.change();
        }
    }

    private static void end() {
        Watch.end();
    }
}
