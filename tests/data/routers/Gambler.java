package routing;

import core.Settings;
import java.util.Random;

/** Draws a random number at every turn in which it could send. */
public class Gambler extends ActiveRouter {
    private final Random dice = new Random(5);

    public Gambler(Settings settings) {
        super(settings);
    }

    Gambler(Gambler prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if (canStartTransfer() && !isTransferring() && dice.nextInt(10) == 0) {
            tryAllMessagesToAllConnections();
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Gambler(this);
    }
}
