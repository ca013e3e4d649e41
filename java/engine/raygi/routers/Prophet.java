package raygi.routers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import raygi.knowledge.Predictability;
import raygi.knowledge.ProphetScores;
import raygi.replay.Copy;
import raygi.replay.Host;
import raygi.replay.Link;
import raygi.replay.Network;
import raygi.replay.Protocol;
import raygi.scenario.Settings;

/** PRoPHET and its variants. The template Prophet.java.in is the same router for The ONE. */
public final class Prophet extends Protocol {
    private record Candidate(Copy copy, Link link, double merit) {}

    private final boolean v2;
    private final boolean plus;
    private final boolean evict;
    private final Predictability[] tables;
    private final int[] speeds;
    private final List<Candidate> candidates = new ArrayList<>();

    public Prophet(Network network, Settings settings) {
        super(network);
        String variant = settings.text("variant");
        v2 = variant.equals("v2");
        plus = variant.equals("plus");
        evict = variant.equals("evict");
        double secondsInUnit = settings.number("secondsInUnit");
        double beta = settings.number("beta");
        double gamma = settings.number("gamma");
        tables = new Predictability[network.hosts.length];
        Arrays.setAll(tables, address -> new Predictability(address, v2, secondsInUnit, beta, gamma));
        speeds = Arrays.stream(network.hosts).mapToInt(host -> host.group.fastestRadio()).toArray();
    }

    @Override
    protected void linkUp(Link link) {
        Predictability.meet(tables[link.caller.address], tables[link.callee.address], network.now());
        network.revise(link.caller);
        network.revise(link.callee);
    }

    @Override
    protected void forward(Host host) {
        candidates.clear();
        for (int i = 0; i < host.linkCount(); i++) {
            if (!host.link(i).peerOf(host).isTransferring()) {
                listCandidates(host, host.link(i));
            }
        }
        // The first offer nearly always succeeds, so the best is picked out instead of sorting.
        while (!candidates.isEmpty()) {
            Candidate best = candidates.remove(indexOfBest());
            if (network.offer(host, best.copy, best.link) == Network.Answer.STARTED) {
                return;
            }
        }
    }

    private int indexOfBest() {
        int best = 0;
        for (int i = 1; i < candidates.size(); i++) {
            Candidate one = candidates.get(i);
            Candidate leader = candidates.get(best);
            if (one.merit > leader.merit || (one.merit == leader.merit && one.copy.received < leader.copy.received)) {
                best = i;
            }
        }
        return best;
    }

    private void listCandidates(Host host, Link link) {
        Host peer = link.peerOf(host);
        int lacked = network.queue.findLacked(host, peer);
        if (lacked == 0) {
            return;
        }
        Predictability mine = tables[host.address];
        Predictability theirs = tables[peer.address];
        double weight = plus ? ProphetScores.PREDICTABILITY_WEIGHT : 1;
        double myStanding = standing(host, peer);
        double theirStanding = standing(peer, host);
        double myScale = weight * mine.decayBy(mine.laterOf(theirs));
        double theirScale = weight * theirs.decayBy(mine.laterOf(theirs));
        double theirScaleNow = Double.NaN;
        for (int i = 0; i < lacked; i++) {
            Copy copy = network.queue.lacked(host, i);
            int to = copy.message.to;
            double ours = myStanding + myScale * mine.of(to);
            double peers = theirStanding + theirScale * theirs.of(to);
            if (peers > ours || (v2 && peers == ours)) {
                if (Double.isNaN(theirScaleNow)) {
                    theirScaleNow = weight * theirs.decayBy(network.now());
                }
                candidates.add(new Candidate(copy, link, theirStanding + theirScaleNow * theirs.of(to)));
            }
        }
    }

    private double standing(Host host, Host other) {
        return !plus ? 0 : ProphetScores.standing(host.freeBytes(), host.capacity, speeds[host.address],
                speeds[other.address], tables[host.address].encounters(), tables[other.address].encounters());
    }

    @Override
    protected void sent(Host sender, Copy cargo) {
        if (evict && sender.buffer.holds(cargo.message)) {
            sender.buffer.find(cargo.message).timesSent++;
        }
    }

    @Override
    protected double dropScore(Host host, Copy copy) {
        double now = network.now();
        return !evict ? super.dropScore(host, copy) : ProphetScores.eviction(now - copy.message.created,
                copy.message.ttlMinutes, copy.hops, now - copy.received, copy.timesSent);
    }
}
