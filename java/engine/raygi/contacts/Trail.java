package raygi.contacts;

/** A checksum of every host's place at every tick. A run whose hosts leave the recording's trail has other contacts. */
public final class Trail {
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private long value;

    public void add(double[] x, double[] y) {
        long tick = 0;
        for (int host = 0; host < x.length; host++) {
            // Adding zero makes -0.0 the same place as 0.0.
            long place = (Double.doubleToRawLongBits(x[host] + 0.0) + host) * ODD + Double.doubleToRawLongBits(y[host] + 0.0);
            tick += (place ^ place >>> 32) * ODD;
        }
        value = Long.rotateLeft(value, 23) * ODD + tick;
    }

    public long value() {
        return value;
    }
}
