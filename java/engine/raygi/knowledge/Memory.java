package raygi.knowledge;

/** A table in which one host keeps a number from 0 to 1 for each destination. It changes only at an encounter. */
public final class Memory {
    /** Keeps faded entries above the tiny numbers with which processors are slow. */
    private static final float LEAST = 1e-20f;

    private final double halvingSeconds;
    private final float rise;
    private final float keep;
    private final float take;
    private final float firstHand;
    private final float closeness;
    private float[] values = new float[0];
    /** The next values are written here, so that the peer learns from those before the encounter. */
    private float[] next = new float[0];
    private double fadedAt;
    private float fading;

    /** The rule is halfLife, rise, forget, take, firstHand and closeness. */
    public Memory(double[] rule, double lifetime) {
        halvingSeconds = rule[0] * lifetime;
        rise = (float) rule[1];
        keep = (float) (1 - rule[2]);
        take = (float) rule[3];
        firstHand = (float) rule[4];
        closeness = (float) rule[5];
    }

    /** As of the host's latest encounter. */
    public double of(int destination) {
        return destination < values.length ? values[destination] : 0;
    }

    /** Updates all the tables of two hosts. */
    public static void meet(Memory[] ours, int us, Memory[] theirs, int them, double now) {
        int size = Math.max(Math.max(ours[0].values.length, theirs[0].values.length), Math.max(us, them) + 1);
        for (int i = 0; i < ours.length; i++) {
            ours[i].noteEncounter(now, size);
            theirs[i].noteEncounter(now, size);
        }
        for (int i = 0; i < ours.length; i++) {
            ours[i].learn(us, them, theirs[i], theirs[0]);
            theirs[i].learn(them, us, ours[i], ours[0]);
        }
        for (int i = 0; i < ours.length; i++) {
            ours[i].settle();
            theirs[i].settle();
        }
    }

    private void noteEncounter(double now, int size) {
        if (values.length < size) {
            values = java.util.Arrays.copyOf(values, size);
            next = new float[size];
        }
        fading = (float) StrictMath.exp(Math.max(-20, -0.6931471805599453 * (now - fadedAt) / halvingSeconds));
        fadedAt = now;
    }

    private void learn(int self, int peer, Memory same, Memory first) {
        float ofPeer = values[peer] * fading * keep;
        ofPeer += (1 - ofPeer) * rise;
        float trust = 1 - closeness + closeness * ofPeer;
        float ofOwn = fading * keep;
        float ofSame = trust * (1 - firstHand) * same.fading;
        float ofFirst = trust * firstHand * first.fading;
        blend(next, values, ofOwn, same.values, ofSame, first.values, ofFirst, take);
        next[peer] = ofPeer;
        next[self] = 0;
    }

    private static void blend(float[] result, float[] own, float ofOwn, float[] same, float ofSame, float[] first,
            float ofFirst, float take) {
        for (int i = 0; i < result.length; i++) {
            float kept = own[i] * ofOwn;
            float told = same[i] * ofSame + first[i] * ofFirst;
            result[i] = kept + (1 - kept) * take * told + LEAST;
        }
    }

    private void settle() {
        float[] old = values;
        values = next;
        next = old;
    }
}
