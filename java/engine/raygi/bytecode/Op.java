package raygi.bytecode;

/** The JVM's instruction codes that raygi names. */
public final class Op {
    public static final int ICONST_1 = 4;
    public static final int DCONST_1 = 15;
    public static final int SIPUSH = 17;
    public static final int LDC = 18;
    public static final int LDC_W = 19;
    public static final int LDC2_W = 20;
    public static final int ILOAD = 21;
    public static final int ALOAD_0 = 42;
    public static final int ALOAD_3 = 45;
    public static final int DALOAD = 49;
    public static final int ISTORE = 54;
    public static final int IASTORE = 79;
    public static final int SASTORE = 86;
    public static final int DUP = 89;
    public static final int DUP_X1 = 90;
    public static final int DUP2 = 92;
    public static final int DADD = 99;
    public static final int DSUB = 103;
    public static final int DMUL = 107;
    public static final int DDIV = 111;
    public static final int IINC = 132;
    public static final int I2D = 135;
    public static final int L2D = 138;
    public static final int F2D = 141;
    public static final int D2I = 142;
    public static final int D2L = 143;
    public static final int DCMPL = 151;
    public static final int DCMPG = 152;
    public static final int IFEQ = 153;
    public static final int JSR = 168;
    public static final int TABLESWITCH = 170;
    public static final int LOOKUPSWITCH = 171;
    public static final int IRETURN = 172;
    public static final int DRETURN = 175;
    public static final int ARETURN = 176;
    public static final int RETURN = 177;
    public static final int GETSTATIC = 178;
    public static final int PUTSTATIC = 179;
    public static final int GETFIELD = 180;
    public static final int PUTFIELD = 181;
    public static final int INVOKEVIRTUAL = 182;
    public static final int INVOKESPECIAL = 183;
    public static final int INVOKESTATIC = 184;
    public static final int INVOKEINTERFACE = 185;
    public static final int INVOKEDYNAMIC = 186;
    public static final int NEW = 187;
    public static final int NEWARRAY = 188;
    public static final int ANEWARRAY = 189;
    public static final int CHECKCAST = 192;
    public static final int INSTANCEOF = 193;
    public static final int WIDE = 196;
    public static final int MULTIANEWARRAY = 197;
    public static final int IFNULL = 198;
    public static final int IFNONNULL = 199;

    private Op() {}
}
