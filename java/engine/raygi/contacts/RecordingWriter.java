package raygi.contacts;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.zip.GZIPOutputStream;
import raygi.knowledge.Fix;
import raygi.movement.Mover;

/**
 * Writes link changes in the order they happen, as gzipped variable-length integers. A change
 * takes place just before the router of the given rank has its turn in the given pass. The times
 * of the events follow, then the trail, then the events' count. With the step, those times tell the time of every pass.
 */
public final class RecordingWriter implements Closeable {
    public final Trail trail = new Trail();
    private final DataOutputStream out;
    private final DoubleStream.Builder eventTimes = DoubleStream.builder();
    private int lastPass;
    private int links;

    public RecordingWriter(Path file) throws IOException {
        out = new DataOutputStream(new BufferedOutputStream(new GZIPOutputStream(Files.newOutputStream(file)), 1 << 16));
    }

    /**
     * Returns the new link's number. The slots are the places of the two radios in their hosts' lists. The mover is
     * null if positions do not make links.
     */
    public int up(int pass, int rank, int caller, int callerSlot, int callee, int calleeSlot, int speed, Mover mover) {
        write(pass - lastPass, rank, 0, caller, callerSlot, callee, calleeSlot, speed);
        for (int host : new int[] {caller, callee}) {
            Fix fix = mover == null ? Fix.NONE : mover.fixOf(host);
            write(fix.x, fix.y, fix.pace);
        }
        lastPass = pass;
        return links++;
    }

    public void down(int pass, int rank, int link) {
        write(pass - lastPass, rank, links - link);
        lastPass = pass;
    }

    public void event(double time) {
        eventTimes.add(time);
    }

    private void write(int... numbers) {
        try {
            for (int number : numbers) {
                for (; number >= 0x80; number >>>= 7) {
                    out.write(number | 0x80);
                }
                out.write(number);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        try (out) {
            double[] times = eventTimes.build().toArray();
            for (double time : times) {
                out.writeDouble(time);
            }
            out.writeLong(trail.value());
            out.writeInt(times.length);
        }
    }
}
