package raygi.bytecode;

import java.io.ByteArrayOutputStream;

/** Big-endian output, as class files have it. */
final class Bytes extends ByteArrayOutputStream {
    Bytes u1(int value) {
        write(value);
        return this;
    }

    Bytes u2(int... values) {
        for (int value : values) {
            if (value >>> 16 != 0) {
                throw new ArithmeticException("too large for a class file");
            }
            u1(value >> 8).u1(value);
        }
        return this;
    }

    Bytes u4(int value) {
        return u2(value >>> 16, value & 0xFFFF);
    }

    Bytes all(byte[] bytes) {
        writeBytes(bytes);
        return this;
    }
}
