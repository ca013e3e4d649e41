package raygi.knowledge;

/** Where a host is, in whole metres, and how fast it moves, in tenths of a metre a second. */
public final class Fix {
    public static final int FARTHEST = (1 << 19) - 1;
    public static final Fix NONE = new Fix(0, 0, 0);

    public final int x;
    public final int y;
    public final int pace;

    public Fix(int x, int y, int pace) {
        this.x = x;
        this.y = y;
        this.pace = pace;
    }

    public static Fix of(double x, double y, double metresASecond) {
        return new Fix(whole(x), whole(y), whole(10 * metresASecond));
    }

    private static int whole(double value) {
        return Math.max(0, Math.min(FARTHEST, (int) (value + 0.5)));
    }
}
