package raygi.replay;

import raygi.scenario.Event;
import raygi.scenario.Group;
import raygi.scenario.Timeline;

/** What all copies of a message share, the same in every replay. */
public final class Message {
    public final int number;
    public final int to;
    public final int size;
    public final int ttlMinutes;
    public final double created;
    final String id;
    final int hash;
    final int from;
    final int createdPass;
    /** The first pass in which less than a whole minute is left to live. */
    final int spentPass;
    /** False for a message of the report's warm-up. */
    final boolean counted;

    Message(int number, Event.NewMessage event, int pass, int ttlMinutes, boolean counted, Timeline timeline) {
        this.number = number;
        this.ttlMinutes = ttlMinutes;
        this.counted = counted;
        id = event.id();
        hash = id.hashCode() ^ (id.hashCode() >>> 16);
        from = event.from();
        to = event.to();
        size = event.size();
        created = event.time();
        createdPass = pass;
        spentPass = ttlMinutes == Group.UNLIMITED_TTL ? timeline.passes() : firstSpentPass(timeline.time);
    }

    private int firstSpentPass(double[] time) {
        int low = createdPass;
        int high = time.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if ((ttlMinutes * 60 - (time[middle] - created)) / 60.0 < 1) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
