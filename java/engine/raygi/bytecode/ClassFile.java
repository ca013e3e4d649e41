package raygi.bytecode;

import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A class file that can be read, added to and written. The JDK has no public library for this
 * before version 24, and pip cannot install one.
 */
public final class ClassFile {
    private static final int JAVA_17 = 61;
    static final int SYNTHETIC = 0x1000;

    record Attribute(String name, byte[] content) {}

    /** A field or a method. */
    public final class Member {
        public int access;
        public String name;
        public final String type;
        final List<Attribute> attributes;
        private Code code;

        private Member(int access, String name, String type, List<Attribute> attributes) {
            this.access = access;
            this.name = name;
            this.type = type;
            this.attributes = attributes;
        }

        public boolean isStatic() {
            return Modifier.isStatic(access);
        }

        public boolean isConstant() {
            return isStatic() && Modifier.isFinal(access) && find(attributes, "ConstantValue") != null;
        }

        /** Null if it has no body. */
        public Code code() {
            byte[] body = code == null ? find(attributes, "Code") : null;
            code = body == null ? code : new Code(body, pool);
            return code;
        }
    }

    public final Pool pool;
    public final int access;
    public final String name;
    public final String parent;
    public final List<String> interfaces = new ArrayList<>();
    public final List<Member> fields = new ArrayList<>();
    public final List<Member> methods = new ArrayList<>();
    private final int version;
    private final List<Attribute> attributes;

    /** An empty public class. */
    public ClassFile(String name) {
        this.name = name;
        pool = new Pool();
        access = Modifier.PUBLIC;
        parent = "java/lang/Object";
        version = JAVA_17;
        attributes = List.of();
    }

    public ClassFile(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        version = in.position(4).getInt();
        pool = new Pool(in);
        access = in.getChar();
        name = pool.className(in.getChar());
        parent = pool.className(in.getChar());
        for (int count = in.getChar(); count > 0; count--) {
            interfaces.add(pool.className(in.getChar()));
        }
        for (List<Member> members : List.of(fields, methods)) {
            for (int count = in.getChar(); count > 0; count--) {
                members.add(new Member(in.getChar(), pool.text(in.getChar()), pool.text(in.getChar()), readAttributes(in, pool)));
            }
        }
        attributes = readAttributes(in, pool);
    }

    public static String nameOf(Class<?> type) {
        return type.getName().replace('.', '/');
    }

    public Member member(String memberName, String type) {
        for (Member member : type.startsWith("(") ? methods : fields) {
            if (member.name.equals(memberName) && member.type.equals(type)) {
                return member;
            }
        }
        return null;
    }

    public Snippet snippet() {
        return new Snippet(pool);
    }

    /** The field is transient and synthetic, so that whoever copies or prints objects by reflection skips it. */
    public Ref addField(String fieldName, String type) {
        fields.add(new Member(Modifier.PUBLIC | Modifier.TRANSIENT | SYNTHETIC, fieldName, type, List.of()));
        return new Ref(name, fieldName, type);
    }

    /** Adds a public instance method of one parameter at most. */
    public void addMethod(String methodName, String type, Snippet body) {
        addMethod(Modifier.PUBLIC, methodName, type, body, 3);
    }

    void addMethod(int flags, String methodName, String type, Snippet body, int locals) {
        Bytes code = new Bytes().u2(2 * body.bytes.size(), locals).u4(body.bytes.size()).all(body.bytes.toByteArray()).u2(0, 0);
        methods.add(new Member(flags, methodName, type, List.of(new Attribute("Code", code.toByteArray()))));
    }

    private ByteBuffer bootstrapEntry(int callSite) {
        ByteBuffer in = ByteBuffer.wrap(find(attributes, "BootstrapMethods")).position(2);
        for (int skipped = 0; skipped < pool.link(callSite, 1); skipped++) {
            in.position(in.position() + 4 + 2 * in.getChar(in.position() + 2));
        }
        return in;
    }

    /** The method that links a call site. */
    public Ref bootstrapMethod(int callSite) {
        return pool.ref(pool.link(bootstrapEntry(callSite).getChar(), 2));
    }

    /** Adds a call site that differs from another only in its bootstrap arguments, and returns its number. */
    int addCallSite(int like, int[] arguments) {
        byte[] table = find(attributes, "BootstrapMethods");
        int count = ByteBuffer.wrap(table).getChar();
        Bytes longer = new Bytes().u2(count + 1).all(java.util.Arrays.copyOfRange(table, 2, table.length))
                .u2(bootstrapEntry(like).getChar(), arguments.length).u2(arguments);
        attributes.replaceAll(each -> each.content == table ? new Attribute(each.name, longer.toByteArray()) : each);
        return pool.add(new Bytes().u1(Pool.CALL_SITE).u2(count, pool.link(like, 3)));
    }

    /** The constants that a call site gives its bootstrap method. */
    int[] bootstrapArguments(int callSite) {
        ByteBuffer in = bootstrapEntry(callSite);
        int[] arguments = new int[in.position(in.position() + 2).getChar()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = in.getChar();
        }
        return arguments;
    }

    /** The methods behind a lambda or a method reference. */
    public List<Ref> methodsNamedBy(int callSite) {
        return java.util.Arrays.stream(bootstrapArguments(callSite)).filter(argument -> pool.tag(argument) == Pool.HANDLE)
                .mapToObj(handle -> pool.ref(pool.link(handle, 2))).toList();
    }

    public byte[] toBytes() {
        Bytes body = new Bytes().u2(access, pool.addClass(name), pool.addClass(parent), interfaces.size());
        interfaces.forEach(each -> body.u2(pool.addClass(each)));
        for (List<Member> members : List.of(fields, methods)) {
            body.u2(members.size());
            for (Member member : members) {
                body.u2(member.access, pool.addText(member.name), pool.addText(member.type));
                writeAttributes(member.attributes.stream().map(each -> member.code != null && each.name.equals("Code")
                        ? new Attribute("Code", member.code.toBytes()) : each).toList(), body, pool);
            }
        }
        writeAttributes(attributes, body, pool);
        Bytes out = new Bytes().u4(0xCAFEBABE).u4(version);
        pool.write(out);
        return out.all(body.toByteArray()).toByteArray();
    }

    static byte[] find(List<Attribute> list, String wanted) {
        return list.stream().filter(each -> each.name.equals(wanted)).map(Attribute::content).findFirst().orElse(null);
    }

    static List<Attribute> readAttributes(ByteBuffer in, Pool pool) {
        List<Attribute> list = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            Attribute attribute = new Attribute(pool.text(in.getChar()), new byte[in.getInt()]);
            in.get(attribute.content);
            list.add(attribute);
        }
        return list;
    }

    static void writeAttributes(List<Attribute> list, Bytes out, Pool pool) {
        out.u2(list.size());
        list.forEach(each -> out.u2(pool.addText(each.name)).u4(each.content.length).all(each.content));
    }
}
