package raygi.fates;

import java.util.Arrays;
import java.util.Locale;
import raygi.contacts.Recording;
import raygi.scenario.Timeline;

/** A recording's links with their first and last passes, and each host's links in the order in which they come up. */
public final class Contacts {
    final Recording recording;
    final Timeline timeline;
    final int[] up;
    /** The number of passes, for a link that lasts to the end. */
    final int[] down;
    final int[][] linksOf;
    /** For each place in a host's list, the last pass in which any link up to there goes down. */
    private final int[][] latestDown;

    public Contacts(Recording recording, Timeline timeline, int hosts) {
        this.recording = recording;
        this.timeline = timeline;
        up = new int[recording.links()];
        down = new int[up.length];
        Arrays.fill(down, timeline.passes());
        for (int change = 0; change < recording.link.length; change++) {
            int link = recording.link[change];
            if (link < 0) {
                down[~link] = recording.pass[change];
            } else {
                up[link] = recording.pass[change];
            }
        }
        int[] counts = new int[hosts];
        for (int link = 0; link < up.length; link++) {
            counts[recording.caller(link)]++;
            counts[recording.callee(link)]++;
        }
        linksOf = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        latestDown = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        Arrays.fill(counts, 0);
        for (int link = 0; link < up.length; link++) {
            for (int host : new int[] {recording.caller(link), recording.callee(link)}) {
                int place = counts[host]++;
                linksOf[host][place] = link;
                latestDown[host][place] = Math.max(down[link], place == 0 ? 0 : latestDown[host][place - 1]);
            }
        }
    }

    /** The first place in a host's list whose link may still be up in this pass. */
    int firstUpIn(int host, int pass) {
        int low = 0;
        for (int high = latestDown[host].length; low < high;) {
            int middle = (low + high) >>> 1;
            if (latestDown[host][middle] >= pass) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** A line for each: its start, end, hosts and speed, and where it began. */
    public String table() {
        StringBuilder lines = new StringBuilder();
        for (int link = 0; link < up.length; link++) {
            lines.append(String.format(Locale.US, "%.1f %.1f %d %d %d %d %d\n", timeline.time[up[link]], timeline.timeOf(down[link]),
                    recording.caller(link), recording.callee(link), recording.speed(link), recording.callerFix(link).x,
                    recording.callerFix(link).y));
        }
        return lines.toString();
    }
}
