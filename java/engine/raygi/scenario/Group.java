package raygi.scenario;

import java.util.ArrayList;
import java.util.List;

/** What the hosts of one group have in common. */
public record Group(Settings settings, List<Radio> radios, long bufferSize, int ttlMinutes, boolean fifo,
        boolean deleteDelivered) {
    public static final long UNLIMITED_BUFFER = Integer.MAX_VALUE;
    public static final int UNLIMITED_TTL = -1;

    /** A network interface. Radios of one name can reach each other. */
    public record Radio(String name, double range, int speed) {}

    static Group read(Settings all, int number) {
        Settings own = all.in("Group" + number, "Group");
        List<Radio> radios = new ArrayList<>();
        for (int i = 1; i <= own.integer("nrofInterfaces"); i++) {
            String name = own.text("interface" + i);
            Settings radio = all.in(name);
            radios.add(new Radio(name, radio.number("transmitRange"), radio.integer("transmitSpeed")));
        }
        return new Group(own, radios, (long) own.number("bufferSize", UNLIMITED_BUFFER),
                own.integer("msgTtl", UNLIMITED_TTL), own.integer("sendQueue", 1) == 2,
                own.flag("deleteDelivered", false));
    }

    /** The place of the named radio in the group's list, or -1. */
    public int slotOf(String radio) {
        for (int slot = 0; slot < radios.size(); slot++) {
            if (radios.get(slot).name().equals(radio)) {
                return slot;
            }
        }
        return -1;
    }

    public int fastestRadio() {
        return radios.stream().mapToInt(Radio::speed).max().orElse(0);
    }
}
