package raygi.bytecode;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A class file's constants. Entries keep their numbers, so whatever refers to them can be copied as it is. */
public final class Pool {
    static final int TEXT = 1;
    static final int INTEGER = 3;
    static final int FLOAT = 4;
    static final int LONG = 5;
    static final int DOUBLE = 6;
    static final int CLASS = 7;
    static final int STRING = 8;
    static final int FIELD = 9;
    static final int METHOD = 10;
    static final int INTERFACE_METHOD = 11;
    static final int NAME_AND_TYPE = 12;
    static final int HANDLE = 15;
    static final int CALL_SITE = 18;
    /** The length of an entry after its tag, by tag. */
    private static final int[] LENGTHS = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    private final List<byte[]> entries = new ArrayList<>(List.of(new byte[1]));
    private final Map<ByteBuffer, Integer> added = new HashMap<>();
    private final Map<Integer, String> texts = new HashMap<>();

    Pool() {}

    Pool(ByteBuffer in) {
        for (int count = in.getChar(); entries.size() < count;) {
            int tag = in.get(in.position());
            byte[] entry = new byte[1 + (tag == TEXT ? 2 + in.getChar(in.position() + 1) : LENGTHS[tag])];
            in.get(entry);
            append(entry);
        }
    }

    private void append(byte[] entry) {
        entries.add(entry);
        if (entry[0] == LONG || entry[0] == DOUBLE) {
            entries.add(new byte[1]);
        }
    }

    void write(Bytes out) {
        out.u2(entries.size());
        entries.stream().filter(entry -> entry[0] != 0).forEach(out::all);
    }

    int size() {
        return entries.size();
    }

    int tag(int index) {
        return entries.get(index)[0];
    }

    /** How a method handle calls its method. */
    int handleKind(int index) {
        return entries.get(index)[1];
    }

    /** The two-byte number at an offset in an entry. */
    int link(int index, int offset) {
        return ByteBuffer.wrap(entries.get(index)).getChar(offset);
    }

    String text(int index) {
        return texts.computeIfAbsent(index, at -> {
            try {
                byte[] entry = entries.get(at);
                return new DataInputStream(new ByteArrayInputStream(entry, 1, entry.length)).readUTF();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    public String className(int index) {
        return text(link(index, 1));
    }

    /** A call site has no owner. */
    public Ref ref(int index) {
        int both = link(index, 3);
        return new Ref(tag(index) == CALL_SITE ? "" : className(link(index, 1)), text(link(both, 1)), text(link(both, 3)));
    }

    /** NaN unless the entry is a double. */
    public double real(int index) {
        return tag(index) == DOUBLE ? ByteBuffer.wrap(entries.get(index)).getDouble(1) : Double.NaN;
    }

    /** What an entry stands for, in words that do not depend on the numbering. */
    String describe(int index) {
        return switch (tag(index)) {
            case TEXT -> text(index);
            case INTEGER, FLOAT, LONG, DOUBLE -> Arrays.toString(entries.get(index));
            case HANDLE -> describe(link(index, 2));
            case CALL_SITE -> describe(link(index, 3));
            default -> describe(link(index, 1)) + (entries.get(index).length == 5 ? " " + describe(link(index, 3)) : "");
        };
    }

    int add(Bytes entry) {
        return added.computeIfAbsent(ByteBuffer.wrap(entry.toByteArray()), bytes -> {
            int index = entries.size();
            append(bytes.array());
            return index;
        });
    }

    int addText(String text) {
        return add(textEntry(text));
    }

    private static Bytes textEntry(String text) {
        Bytes entry = new Bytes().u1(TEXT);
        try {
            new DataOutputStream(entry).writeUTF(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return entry;
    }

    int addClass(String name) {
        return add(new Bytes().u1(CLASS).u2(addText(name)));
    }

    int addRef(int tag, Ref ref) {
        int both = add(new Bytes().u1(NAME_AND_TYPE).u2(addText(ref.name()), addText(ref.type())));
        return add(new Bytes().u1(tag).u2(addClass(ref.owner()), both));
    }
}
