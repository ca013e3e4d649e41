package raygi.scenario;

/** The scenario cannot be run, whatever the router. The message names the setting and the fix. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Refusal(String message) {
        super(message);
    }
}
