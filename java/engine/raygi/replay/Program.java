package raygi.replay;

import java.util.Arrays;

/**
 * A router's update logic as a list of steps. A test is written {@code TABLE:SKIP}: unless bit
 * (2 × isTransferring + canStartTransfer) of its truth table is set, that many steps are skipped.
 */
public final class Program {
    private enum Action { TEST, UPDATE, EXCHANGE, SMALLEST, TRY_ALL, FORWARD, RETURN }

    private record Step(Action action, int table, int skip) {}

    private final Step[] steps;

    public Program(String code) {
        steps = Arrays.stream(code.split(" ")).filter(word -> !word.isEmpty()).map(Program::parse).toArray(Step[]::new);
    }

    private static Step parse(String word) {
        String[] test = word.split(":");
        return test.length == 1 ? new Step(Action.valueOf(word), 0, 0)
                : new Step(Action.TEST, Integer.parseInt(test[0]), Integer.parseInt(test[1]));
    }

    /** Whether a host that is transferring could start a send. It needs a message, and cannot be sent one. */
    boolean actsWhileTransferring() {
        for (int at = 0; at < steps.length && steps[at].action != Action.RETURN; at++) {
            if (steps[at].action == Action.TEST) {
                at += skipped(steps[at], true, true);
            } else if (steps[at].action != Action.UPDATE) {
                return true;
            }
        }
        return false;
    }

    private static int skipped(Step test, boolean transferring, boolean canStart) {
        return (test.table >> ((transferring ? 2 : 0) + (canStart ? 1 : 0)) & 1) == 0 ? test.skip : 0;
    }

    void run(Host host, Network network) {
        for (int at = 0; at < steps.length; at++) {
            Step step = steps[at];
            if (step.action == Action.TEST) {
                at += skipped(step, host.isTransferring(), host.canStartTransfer());
            } else if (step.action == Action.EXCHANGE) {
                network.queue.exchangeDeliverable(host);
            } else if (step.action == Action.SMALLEST) {
                network.queue.exchangeSmallest(host);
            } else if (step.action == Action.TRY_ALL) {
                network.queue.tryAll(host, 0);
            } else if (step.action == Action.FORWARD) {
                network.protocol.forward(host);
            } else if (step.action == Action.UPDATE) {
                network.baseUpdate(host);
            } else {
                return;
            }
        }
    }
}
