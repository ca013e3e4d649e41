package raygi.bytecode;

/** Instructions without a jump, which can be put anywhere in a method and leave its stack frames valid. */
public final class Snippet {
    final Bytes bytes = new Bytes();
    private final Pool pool;

    Snippet(Pool pool) {
        this.pool = pool;
    }

    public Snippet op(int code) {
        bytes.u1(code);
        return this;
    }

    public Snippet integer(int value) {
        if (value == (short) value) {
            bytes.u1(Op.SIPUSH).u2(value & 0xFFFF);
        } else {
            bytes.u1(Op.LDC_W).u2(pool.add(new Bytes().u1(Pool.INTEGER).u4(value)));
        }
        return this;
    }

    public Snippet real(double value) {
        long bits = Double.doubleToLongBits(value);
        bytes.u1(Op.LDC2_W).u2(pool.add(new Bytes().u1(Pool.DOUBLE).u4((int) (bits >> 32)).u4((int) bits)));
        return this;
    }

    public Snippet text(String value) {
        bytes.u1(Op.LDC_W).u2(pool.add(new Bytes().u1(Pool.STRING).u2(pool.addText(value))));
        return this;
    }

    /** Reads or writes a field, or calls a method of a class. */
    public Snippet use(int code, Ref ref) {
        bytes.u1(code).u2(pool.addRef(code <= Op.PUTFIELD ? Pool.FIELD : Pool.METHOD, ref));
        return this;
    }

    /** Makes an object of a class, or casts to it. */
    public Snippet use(int code, String className) {
        bytes.u1(code).u2(pool.addClass(className));
        return this;
    }

    public Snippet call(Class<?> owner, String name, String type) {
        return use(Op.INVOKESTATIC, new Ref(ClassFile.nameOf(owner), name, type));
    }

    public Snippet load(String type, int local) {
        return local(Op.ILOAD, type, local);
    }

    public Snippet store(String type, int local) {
        return local(Op.ISTORE, type, local);
    }

    private Snippet local(int forInts, String type, int local) {
        int kind = type.length() > 1 ? 4 : "JFD".indexOf(type) + 1;
        if (local > 255) {
            bytes.u1(Op.WIDE).u1(forInts + kind).u2(local);
        } else {
            bytes.u1(forInts + kind).u1(local);
        }
        return this;
    }
}
