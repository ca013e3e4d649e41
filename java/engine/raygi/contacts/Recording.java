package raygi.contacts;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import raygi.knowledge.Fix;

/** What a {@link RecordingWriter} wrote, as flat arrays that a replay walks from start to end. */
public final class Recording {
    /** By change. The passes end in a sentinel. A link's number is complemented when it goes down. */
    public final int[] pass;
    public final int[] rank;
    public final int[] link;
    public final double[] eventTimes;
    /** The value of the hosts' {@link Trail}. */
    public final long trail;
    private static final int LINK_FIELDS = 11;
    private final int[] ends;

    public Recording(Path file) throws IOException {
        ByteBuffer bytes;
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file), 1 << 16)) {
            bytes = ByteBuffer.wrap(in.readAllBytes());
        }
        eventTimes = new double[bytes.getInt(bytes.limit() - Integer.BYTES)];
        trail = bytes.getLong(bytes.limit() - Integer.BYTES - Long.BYTES);
        int changesEnd = bytes.limit() - Integer.BYTES - Long.BYTES - Double.BYTES * eventTimes.length;
        bytes.slice(changesEnd, Double.BYTES * eventTimes.length).asDoubleBuffer().get(eventTimes);
        bytes.limit(changesEnd);
        IntStream.Builder passes = IntStream.builder();
        IntStream.Builder ranks = IntStream.builder();
        IntStream.Builder numbers = IntStream.builder();
        IntStream.Builder fields = IntStream.builder();
        int links = 0;
        for (int now = 0; bytes.hasRemaining();) {
            now += read(bytes);
            passes.add(now);
            ranks.add(read(bytes));
            int linksAgo = read(bytes);
            numbers.add(linksAgo > 0 ? ~(links - linksAgo) : links++);
            for (int field = 0; linksAgo == 0 && field < LINK_FIELDS; field++) {
                fields.add(read(bytes));
            }
        }
        pass = passes.add(Integer.MAX_VALUE).build().toArray();
        rank = ranks.build().toArray();
        link = numbers.build().toArray();
        ends = fields.build().toArray();
    }

    private static int read(ByteBuffer bytes) {
        int number = 0;
        for (int shift = 0;; shift += 7) {
            byte next = bytes.get();
            number |= (next & 0x7F) << shift;
            if (next >= 0) {
                return number;
            }
        }
    }

    public int links() {
        return ends.length / LINK_FIELDS;
    }

    public int caller(int number) {
        return ends[number * LINK_FIELDS];
    }

    public int callerSlot(int number) {
        return ends[number * LINK_FIELDS + 1];
    }

    public int callee(int number) {
        return ends[number * LINK_FIELDS + 2];
    }

    public int calleeSlot(int number) {
        return ends[number * LINK_FIELDS + 3];
    }

    public int speed(int number) {
        return ends[number * LINK_FIELDS + 4];
    }

    public Fix callerFix(int number) {
        return fixAt(number * LINK_FIELDS + 5);
    }

    public Fix calleeFix(int number) {
        return fixAt(number * LINK_FIELDS + 8);
    }

    private Fix fixAt(int place) {
        return new Fix(ends[place], ends[place + 1], ends[place + 2]);
    }
}
