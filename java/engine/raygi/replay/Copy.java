package raygi.replay;

/** One copy of a message, in a buffer or on its way to one. */
public final class Copy {
    public final Message message;
    public final int hops;
    /** The copy that this one was made from, if the protocol keeps trails. */
    public Copy parent;
    public final int holder;
    public double received;
    /** How many copies this one stands for, in protocols that ration them. */
    public int budget;
    public int timesSent;
    public int carriersMet;

    Copy(Message message, int holder, int hops) {
        this.message = message;
        this.holder = holder;
        this.hops = hops;
    }
}
