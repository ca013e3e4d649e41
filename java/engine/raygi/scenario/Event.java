package raygi.scenario;

/** Something that happens at its own time, between ticks. */
public sealed interface Event {
    double time();

    record NewMessage(double time, String id, int from, int to, int size) implements Event {}

    /** A link from a contact trace. A null radio means each host's first. */
    record ForcedLink(double time, int from, int to, boolean up, String radio) implements Event {}
}
