package raygi.replay;

/** A contact between two hosts. It carries at most one copy at a time, in either direction. */
public final class Link {
    public final Host caller;
    public final Host callee;
    public final int speed;
    public final double since;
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

    Link(Host caller, int callerSlot, Host callee, int calleeSlot, int speed, double since, int endPass) {
        this.caller = caller;
        this.callerSlot = callerSlot;
        this.callee = callee;
        this.calleeSlot = calleeSlot;
        this.speed = speed;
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
