package routing;

import core.Settings;
import java.io.File;
import java.io.FileNotFoundException;
import java.util.Scanner;

/** Floods until all hosts together have used up a ration, which is static and comes from a file and a setting. */
public class Rationer extends ActiveRouter {
    private static int used;
    private static int ration;

    public Rationer(Settings settings) throws FileNotFoundException {
        super(settings);
        try (Scanner file = new Scanner(new File("tables/ration.txt"))) {
            ration = file.nextInt() + settings.getInt("extraRation");
        }
    }

    Rationer(Rationer prototype) {
        super(prototype);
    }

    @Override
    public void update() {
        super.update();
        if (used < ration && !isTransferring() && tryAllMessagesToAllConnections() != null) {
            used++;
        }
    }

    @Override
    public MessageRouter replicate() {
        return new Rationer(this);
    }
}
