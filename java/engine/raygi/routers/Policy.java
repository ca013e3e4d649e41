package raygi.routers;

import java.util.Arrays;
import java.util.Set;
import raygi.contacts.Recording;
import raygi.knowledge.Node;
import raygi.knowledge.Predictability;
import raygi.knowledge.Situation;
import raygi.replay.Copy;
import raygi.replay.Host;
import raygi.replay.Link;
import raygi.replay.Message;
import raygi.replay.Network;
import raygi.replay.Protocol;
import raygi.scenario.Settings;

/** A router whose decisions are evolved formulas. The template Policy.java.in is the same router for The ONE. */
public final class Policy extends Protocol {
    private final Formula forward;
    private final Formula drop;
    private final Formula copies;
    private final Formula split;
    /** Knowledge that no formula reads is not kept up. */
    private final boolean needsNews;
    private final boolean needsRates;
    private final boolean needsFixes;
    private final boolean needsEncounterValues;
    private final boolean needsCarriers;
    private final boolean needsPredictability;
    private final boolean needsDropScore;
    private final boolean needsPeerDropScore;
    private final Node[] nodes;
    /** For each host, the messages that it knows to be delivered; null without acknowledgements. */
    private final long[][] acknowledged;
    /** For each host, the messages that it has ever held. */
    private final long[][] carried;
    private final Situation holding = new Situation();
    private final Situation sending = new Situation();
    private long[] peerCarried;
    private double[] scores = new double[64];
    /** Null unless the inputs are being surveyed. */
    private final Survey survey;

    public Policy(Network network, Settings settings, Survey survey) {
        super(network);
        this.survey = survey;
        forward = FormulaCompiler.compile(settings.text("forward"), Set.of(settings.text("shared", "").split(" ")));
        drop = FormulaCompiler.compile(settings.text("drop"));
        copies = FormulaCompiler.compile(settings.text("copies"));
        split = FormulaCompiler.compile(settings.text("split"));
        needsNews = settings.flag("news", false);
        needsRates = settings.flag("rates", false);
        needsFixes = settings.flag("fixes", false);
        needsEncounterValues = settings.flag("encounterValues", false);
        needsCarriers = settings.flag("carriersMet", false);
        needsPredictability = settings.flag("predictability", false);
        needsDropScore = settings.flag("dropScore", false);
        needsPeerDropScore = settings.flag("peerDropScore", false);
        nodes = new Node[network.hosts.length];
        double secondsInUnit = settings.number("secondsInUnit", 30);
        double[][] rules = Arrays.stream(settings.text("tables", "").split(";")).filter(rule -> !rule.isEmpty())
                .map(rule -> Arrays.stream(rule.split(" ")).mapToDouble(Double::parseDouble).toArray()).toArray(double[][]::new);
        Arrays.setAll(nodes, address -> new Node(address, secondsInUnit, network.stage.scenario.hosts.get(address).ttlMinutes(), rules));
        carried = new long[nodes.length][(network.stage.messageCount() >> 6) + 1];
        acknowledged = settings.flag("acks", false) ? new long[nodes.length][(network.stage.messageCount() >> 6) + 1] : null;
    }

    @Override
    protected void linkUp(Link link) {
        Node caller = nodes[link.caller.address];
        Node callee = nodes[link.callee.address];
        Node.meet(caller, callee, network.now());
        if (needsFixes) {
            Recording recording = network.stage.recording;
            Node.locate(caller, recording.callerFix(link.number), callee, recording.calleeFix(link.number), network.now());
        }
        for (int i = 0; needsCarriers && i < link.caller.buffer.count(); i++) {
            Copy copy = link.caller.buffer.get(i);
            if (link.callee.buffer.holds(copy.message)) {
                copy.carriersMet++;
                link.callee.buffer.find(copy.message).carriersMet++;
            }
        }
        if (needsEncounterValues) {
            caller.countEncounter(network.now());
            callee.countEncounter(network.now());
        }
        if (needsNews) {
            Node.passOnNews(caller, callee, network.now());
        }
        if (needsRates) {
            Node.passOnRates(caller, callee);
        }
        if (needsPredictability) {
            Predictability.meet(caller.predictability, callee.predictability, network.now());
        }
        if (acknowledged != null) {
            long[] first = acknowledged[link.caller.address];
            long[] second = acknowledged[link.callee.address];
            int firstWord = network.oldestAlive() >> 6;
            int lastWord = network.created() >> 6;
            for (int word = firstWord; word <= lastWord; word++) {
                first[word] |= second[word];
                second[word] = first[word];
            }
            if (link.caller.buffer.holdsAny(first, firstWord, lastWord)) {
                purge(link.caller, first);
            }
            if (link.callee.buffer.holdsAny(first, firstWord, lastWord)) {
                purge(link.callee, first);
            }
        }
        network.revise(link.caller);
        network.revise(link.callee);
    }

    private static void mark(long[] set, Message message) {
        set[message.number >> 6] |= 1L << message.number;
    }

    private static boolean isMarked(long[] set, Message message) {
        return (set[message.number >> 6] & 1L << message.number) != 0;
    }

    private void purge(Host host, long[] delivered) {
        for (Copy copy : network.queue.snapshot(host)) {
            if (isMarked(delivered, copy.message)) {
                network.delete(host, copy.message, false);
            }
        }
    }

    @Override
    protected void linkDown(Link link) {
        nodes[link.caller.address].part(network.now() - link.since, link.speed);
        nodes[link.callee.address].part(network.now() - link.since, link.speed);
    }

    /** A link on which nothing scored is left alone until either end's revision moves on. */
    @Override
    protected void forward(Host host) {
        Copy bestCopy = null;
        Link bestLink = null;
        double best = 0;
        for (int i = 0; i < host.linkCount(); i++) {
            Link link = host.link(i);
            Host peer = link.peerOf(host);
            long revisions = (long) host.revision + peer.revision;
            if (peer.isTransferring() || revisions == (host == link.caller ? link.callerNote : link.calleeNote)) {
                continue;
            }
            boolean anyScored = false;
            for (int j = 0, lacked = scoreLacked(host, link); j < lacked; j++) {
                anyScored |= scores[j] > 0;
                if (scores[j] > best) {
                    best = scores[j];
                    bestCopy = network.queue.lacked(host, j);
                    bestLink = link;
                }
            }
            if (!anyScored && host == link.caller) {
                link.callerNote = revisions;
            } else if (!anyScored) {
                link.calleeNote = revisions;
            }
        }
        if (bestCopy != null) {
            network.offer(host, bestCopy, bestLink);
        }
    }

    /** Scores the copies that the peer lacks, and returns how many they are. With no branch on a score, the processor runs ahead. */
    private int scoreLacked(Host host, Link link) {
        Host peer = link.peerOf(host);
        int lacked = network.queue.findLacked(host, peer);
        if (lacked == 0) {
            return 0;
        } else if (lacked > scores.length) {
            scores = new double[2 * lacked];
        }
        lookAt(host, link);
        forward.workOutShared(sending);
        for (int j = 0; j < lacked; j++) {
            Copy copy = network.queue.lacked(host, j);
            Message message = copy.message;
            if (network.isTooLate(message, peer) || message.size > peer.capacity || host.isSending(message)) {
                scores[j] = 0;
            } else {
                scores[j] = message.to == peer.address ? Double.POSITIVE_INFINITY : forward.of(aboutToSend(host, copy));
            }
            if (survey != null) {
                survey.note(link.number, aboutToSend(host, copy));
            }
        }
        return lacked;
    }

    @Override
    protected void created(Host source, Copy copy) {
        mark(carried[source.address], copy.message);
        copy.budget = 1;
        copy.budget = Situation.budget(copies.of(holding(source, copy)));
        nodes[source.address].countMessage(copy.message.size);
    }

    @Override
    protected void prepare(Host sender, Copy original, Link link, Copy cargo) {
        lookAt(sender, link);
        cargo.budget = Situation.portion(original.budget, split.of(aboutToSend(sender, original)));
    }

    @Override
    protected void sent(Host sender, Copy cargo) {
        Message message = cargo.message;
        boolean delivered = message.to == cargo.holder;
        if (!delivered) {
            mark(carried[cargo.holder], message);
        } else if (acknowledged != null) {
            mark(acknowledged[sender.address], message);
            mark(acknowledged[message.to], message);
        }
        Copy kept = sender.buffer.find(message);
        if (kept != null) {
            kept.timesSent++;
            kept.budget -= cargo.budget;
            if (delivered || kept.budget <= 0) {
                network.delete(sender, message, false);
            }
        }
    }

    @Override
    protected double dropScore(Host host, Copy copy) {
        return drop.of(holding(host, copy));
    }

    private Situation holding(Host host, Copy copy) {
        holding.now = network.now();
        holding.self = nodeOf(host);
        return describe(copy, holding);
    }

    private void lookAt(Host host, Link link) {
        Host peer = link.peerOf(host);
        sending.now = network.now();
        sending.self = nodeOf(host);
        sending.peer = nodeOf(peer);
        peerCarried = carried[peer.address];
        sending.linkSpeed = link.speed;
        sending.linkSince = link.since;
        sending.peerDropScore = 0;
        for (int i = 0; needsPeerDropScore && i < peer.buffer.count(); i++) {
            double score = dropScore(peer, peer.buffer.get(i));
            sending.peerDropScore = i == 0 || score > sending.peerDropScore ? score : sending.peerDropScore;
        }
    }

    private Situation aboutToSend(Host host, Copy copy) {
        if (needsDropScore) {
            sending.dropScore = dropScore(host, copy);
        }
        sending.peerHad = isMarked(peerCarried, copy.message);
        return describe(copy, sending);
    }

    private Node nodeOf(Host host) {
        Node node = nodes[host.address];
        node.capacity = host.capacity;
        node.free = host.freeBytes();
        node.links = host.linkCount();
        return node;
    }

    private static Situation describe(Copy copy, Situation situation) {
        situation.destination = copy.message.to;
        situation.size = copy.message.size;
        situation.ttlMinutes = copy.message.ttlMinutes;
        situation.created = copy.message.created;
        situation.received = copy.received;
        situation.hops = copy.hops;
        situation.copies = copy.budget;
        situation.timesSent = copy.timesSent;
        situation.carriersMet = copy.carriersMet;
        return situation;
    }
}
