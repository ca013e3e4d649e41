package raygi.replay;

import raygi.fates.Fates;
import raygi.fates.Journey;

/** The statistics of a run that is to be explained. */
final class FollowingStatistics extends Statistics {
    private final Fates fates;

    FollowingStatistics(Fates fates) {
        this.fates = fates;
    }

    @Override
    void created(Message message) {
        super.created(message);
        fates.created(message, new Journey(message.from, message.to, message.size, message.created, message.ttlMinutes), message.counted);
    }

    @Override
    void delivered(Copy copy, double now) {
        super.delivered(copy, now);
        fates.delivered(copy.message, now);
    }

    @Override
    void deleted(Copy copy, boolean wasDropped, double now) {
        super.deleted(copy, wasDropped, now);
        fates.deleted(copy.message, now);
    }

    @Override
    void end(Host[] hosts, double now) {
        for (Host host : hosts) {
            for (int i = 0; i < host.buffer.count(); i++) {
                fates.left(host.buffer.get(i).message, now);
            }
            for (int i = 0; i < host.sendCount; i++) {
                fates.left(host.sends[i].cargo.message, now);
            }
        }
    }
}
