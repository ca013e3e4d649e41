package raygi.replay;

import raygi.contacts.Recording;

/** A contact between two hosts. It carries at most one copy at a time, in either direction. */
public final class Link {
    public final Host caller;
    public final Host callee;
    public final int speed;
    public final double since;
    /** In the recording. */
    public final int number;
    /** A note that each end's protocol may keep about the link. */
    public long callerNote = -1;
    public long calleeNote = -1;
    final int callerSlot;
    final int calleeSlot;
    /** The pass in which it will go down, which routers are not told. */
    final int endPass;
    boolean up = true;
    Copy cargo;
    Host sender;
    int arrivalPass;

    Link(Host[] hosts, Recording recording, int number, double since, int endPass) {
        caller = hosts[recording.caller(number)];
        callerSlot = recording.callerSlot(number);
        callee = hosts[recording.callee(number)];
        calleeSlot = recording.calleeSlot(number);
        speed = recording.speed(number);
        this.number = number;
        this.since = since;
        this.endPass = endPass;
    }

    public Host peerOf(Host host) {
        return host == caller ? callee : caller;
    }

    int slotAt(Host host) {
        return host == caller ? callerSlot : calleeSlot;
    }
}
