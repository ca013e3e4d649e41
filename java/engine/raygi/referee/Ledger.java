package raygi.referee;

import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import raygi.one.Built;
import raygi.one.Reflect;
import raygi.referee.Referee.Rule;

/** Hears of each message as a report would, and checks it against the buffers, the links and the clock. */
final class Ledger {
    /** ONE looks for spent messages once a minute, and not while it sends. */
    private static final double TTL_GRACE = 120;

    private record Send(Object id, Object from, Object to) {}

    private final Built built;
    private final Map<Object, Integer> ttls = new IdentityHashMap<>();
    private final Map<Object, Double> deadlines = new HashMap<>();
    private final Map<Send, Double> earliestEnds = new HashMap<>();
    private final Set<Object> delivered = new HashSet<>();
    /** The addresses of the hosts that have created a message since one last set out for them. */
    private final Set<Object> haveCreated = new HashSet<>();
    private double largest;
    private double longestSend;

    Ledger(Built built) {
        this.built = built;
        for (Object host : built.hosts) {
            ttls.put(host, ((Number) Reflect.field(Reflect.call(host, "getRouter"), "msgTtl")).intValue());
        }
    }

    void note(String event, Object[] about) {
        switch (event) {
            case "newMessage" -> created(about[0]);
            case "messageTransferStarted" -> started(about[0], about[1], about[2]);
            case "messageTransferred" -> arrived(about[0], about[1], about[2], (Boolean) about[3]);
            case "messageTransferAborted" -> earliestEnds.remove(send(about[0], about[1], about[2]));
            default -> { }
        }
    }

    /** Hosts go by address, because asking for one's hash would change the order in which hashes are given out. */
    private static Send send(Object message, Object from, Object to) {
        return new Send(Reflect.call(message, "getId"), Reflect.call(from, "getAddress"), Reflect.call(to, "getAddress"));
    }

    private static double number(Object object, String getter) {
        return ((Number) Reflect.call(object, getter)).doubleValue();
    }

    private void created(Object message) {
        Object source = Reflect.call(message, "getFrom");
        int ttl = ttls.get(source);
        largest = Math.max(largest, number(message, "getSize"));
        double deadline = ttl < 0 ? Double.POSITIVE_INFINITY : built.now() + 60.0 * ttl;
        Referee.check(deadlines.put(Reflect.call(message, "getId"), deadline) == null, Rule.COUNTS);
        Referee.check(ttl < 0 || number(message, "getTtl") <= ttl, Rule.TTL);
        haveCreated.add(Reflect.call(source, "getAddress"));
        Object router = Reflect.call(source, "getRouter");
        boolean isBusy = ((List<?>) Reflect.call(source, "getConnections")).stream().anyMatch(link -> Reflect.call(link, "getMessage") != null);
        checkRoom(source, isBusy || number(message, "getSize") > number(router, "getBufferSize"));
    }

    private void started(Object message, Object from, Object to) {
        Send send = send(message, from, to);
        double speed = 0;
        for (Object host : List.of(from, to)) {
            for (Object link : (List<?>) Reflect.call(host, "getConnections")) {
                Referee.check(Reflect.call(link, "getMessage") == null, Rule.BANDWIDTH);
                speed = host == from && Reflect.call(link, "getOtherNode", from) == to ? Math.max(speed, number(link, "getSpeed")) : speed;
            }
        }
        Referee.check(speed > 0, Rule.REACH);
        Referee.check((Boolean) Reflect.call(Reflect.call(from, "getRouter"), "hasMessage", send.id), Rule.HOLDING);
        haveCreated.remove(send.to);
        Referee.check(built.now() <= deadlines.getOrDefault(send.id, 0.0) + TTL_GRACE + longestSend, Rule.TTL);
        double seconds = speed > 0 ? (number(message, "getSize") - 1) / speed : 0;
        longestSend = Math.max(longestSend, seconds);
        earliestEnds.put(send, built.now() + seconds - 1e-6);
    }

    private void arrived(Object message, Object from, Object to, boolean isFirstDelivery) {
        Send send = send(message, from, to);
        Double earliest = earliestEnds.remove(send);
        Referee.check(earliest != null, Rule.COUNTS);
        Referee.check(!isFirstDelivery || (Reflect.call(message, "getTo") == to && delivered.add(send.id)), Rule.COUNTS);
        Referee.check(earliest == null || built.now() >= earliest, Rule.BANDWIDTH);
        checkRoom(to, haveCreated.contains(send.to));
    }

    /** ONE itself overfills a buffer by a message that is made while another is on its way, which is the one excuse. */
    private void checkRoom(Object host, boolean isExcused) {
        double free = number(Reflect.call(host, "getRouter"), "getFreeBufferSize");
        Referee.check(free >= -2 * largest, Rule.BUFFER);
        Referee.check(free >= 0 || isExcused, Rule.ROOM);
    }
}
