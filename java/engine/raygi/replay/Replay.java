package raygi.replay;

import java.util.function.Function;
import raygi.contacts.Recording;
import raygi.fates.Fates;
import raygi.scenario.UpdateOrder;

/** Runs a router over recorded contacts, visiting only the passes and hosts in which something can happen. */
public final class Replay {
    /** Messages. The first few find empty buffers, and spread further than later ones can. */
    private static final int GRACE = 100;

    private final Stage stage;
    private final Program program;
    private final Network network;
    private final Agenda agenda;
    private final Recording recording;
    private final Link[] links;
    private int change;

    /** `fates` is null unless the run is to be explained. */
    public Replay(Stage stage, UpdateOrder order, Program program, Function<Network, Protocol> protocols, Fates fates) {
        this.stage = stage;
        this.program = program;
        Statistics statistics = fates == null ? new Statistics() : new FollowingStatistics(fates);
        network = new Network(stage, order, program.actsWhileTransferring(), protocols, statistics);
        agenda = network.agenda;
        recording = stage.recording;
        links = new Link[recording.links()];
    }

    /** Returns the text of ONE's MessageStatsReport, or null once the relays for each message so far pass a limit above 0. */
    public String run(int relaysEach) {
        int passes = stage.scenario.timeline.passes();
        for (int pass = nextPass(); pass < passes; pass = nextPass()) {
            play(pass);
            if (relaysEach > 0 && network.statistics.relayed > (long) relaysEach * (network.created() + GRACE)) {
                return null;
            }
        }
        network.statistics.end(network.hosts, stage.scenario.timeline.timeOf(passes));
        return network.statistics.report(stage);
    }

    /** After the run: whether another order of the turns of hosts that have no link could change a digit of the report. */
    public boolean needsEveryRank() {
        return !stage.ranksEveryHost && network.statistics.restsOnOrder(stage);
    }

    private int nextPass() {
        return Math.min(Math.min(agenda.nextAlarm(), recording.pass[change]),
                Math.min(nextCreation(), network.expiry.nextPass()));
    }

    private int nextCreation() {
        return network.created() < stage.byCreation.length ? stage.byCreation[network.created()].createdPass : Integer.MAX_VALUE;
    }

    private void play(int pass) {
        network.begin(pass, recording.pass[change] == pass ? stage.changeTimes[change] : stage.scenario.timeline.time[pass]);
        if (nextCreation() == pass) {
            network.create(stage.byCreation[network.created()]);
            network.waker.settle(null);
        }
        network.expiry.markNewlySpent();
        while (true) {
            int host = agenda.first();
            if (recording.pass[change] == pass && (host == Agenda.NOBODY || recording.rank[change] <= agenda.rank(host))) {
                changeLink();
            } else if (host != Agenda.NOBODY) {
                takeTurn(network.hosts[host]);
            } else {
                return;
            }
        }
    }

    private void changeLink() {
        agenda.standBefore(recording.rank[change]);
        int number = recording.link[change];
        Link link = number < 0 ? links[~number] : new Link(network.hosts, recording, number, network.now(), stage.linkEnds[number]);
        agenda.knowRank(link.caller.address, stage.endRanks[2 * change]);
        agenda.knowRank(link.callee.address, stage.endRanks[2 * change + 1]);
        change++;
        if (number < 0) {
            links[~number] = null;
            network.disconnect(link);
        } else {
            links[number] = link;
            network.connect(link);
        }
        network.waker.settle(null);
    }

    private void takeTurn(Host host) {
        agenda.startTurn();
        network.baseUpdate(host);
        int seen = network.waker.touches();
        if (host.linkCount > 0) {
            program.run(host, network);
        }
        network.waker.settle(network.waker.touches() == seen ? host : null);
    }
}
