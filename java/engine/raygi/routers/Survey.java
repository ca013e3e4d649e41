package raygi.routers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import raygi.knowledge.Situation;

/** The values of some inputs at a sample of the moments in which a policy weighs a send. */
public final class Survey {
    private static final int ROWS = 400;

    private final List<Formula> inputs;
    private final List<String> rows = new ArrayList<>();
    private final Map<Integer, Integer> moments = new HashMap<>();
    private final Random random = new Random(0);
    private long seen;

    public Survey(String inputs) {
        this.inputs = Arrays.stream(inputs.split(";")).map(FormulaCompiler::compile).toList();
    }

    /** Only a contact's 1st, 2nd, 4th, 8th … moment counts, or a few long contacts would drown out all others. */
    void note(int contact, Situation situation) {
        if (Integer.bitCount(moments.merge(contact, 1, Integer::sum)) > 1) {
            return;
        }
        long place = ++seen <= ROWS ? seen - 1 : random.nextLong(seen);
        if (place < ROWS) {
            if (place == rows.size()) {
                rows.add("");
            }
            rows.set((int) place, inputs.stream().map(input -> Double.toString(input.of(situation))).collect(Collectors.joining(" ")));
        }
    }

    public String text() {
        return String.join("\n", rows);
    }
}
