package raygi.bytecode;

import java.lang.invoke.MethodHandleInfo;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Turns a reference such as {@code list::add} into a lambda, so that the call is an instruction that can be rewritten. */
public final class MethodReferences {
    private MethodReferences() {}

    public static void spellOut(ClassFile file, Predicate<Ref> isWanted) {
        for (ClassFile.Member method : new ArrayList<>(file.methods)) {
            for (Instruction site : method.code() == null ? List.<Instruction>of() : method.code().instructions) {
                if (site.op == Op.INVOKEDYNAMIC && file.bootstrapMethod(site.constant()).owner().endsWith("/LambdaMetafactory")
                        && isWanted.test(file.methodsNamedBy(site.constant()).get(0))) {
                    int[] arguments = file.bootstrapArguments(site.constant());
                    arguments[1] = addLambda(file, arguments[1], site.ref().parameters());
                    site.setConstant(file.addCallSite(site.constant(), arguments));
                }
            }
        }
    }

    /** Adds a static method that does what a handle does, and returns the number of a handle to it. */
    private static int addLambda(ClassFile file, int handle, List<String> captured) {
        Pool pool = file.pool;
        int kind = pool.handleKind(handle);
        Ref target = pool.ref(pool.link(handle, 2));
        String owner = target.owner().startsWith("[") ? target.owner() : "L" + target.owner() + ";";
        boolean constructs = kind == MethodHandleInfo.REF_newInvokeSpecial;
        List<String> parameters = target.parameters();
        if (!constructs && kind != MethodHandleInfo.REF_invokeStatic) {
            parameters.add(0, owner);
        }
        for (int i = 0; i < captured.size(); i++) {
            parameters.set(i, captured.get(i));
        }
        Snippet body = file.snippet();
        if (constructs) {
            body.use(Op.NEW, target.owner()).op(Op.DUP);
        }
        int slots = 0;
        for (String parameter : parameters) {
            body.load(parameter, slots);
            slots += Ref.slots(parameter);
        }
        body.bytes.u1(opOf(kind)).u2(pool.link(handle, 2));
        if (kind == MethodHandleInfo.REF_invokeInterface) {
            body.bytes.u1(slots).u1(0);
        }
        String result = constructs ? owner : target.result();
        body.op(result.equals("V") ? Op.RETURN : result.length() > 1 ? Op.ARETURN : Op.IRETURN + "JFD".indexOf(result) + 1);
        Ref lambda = new Ref(file.name, "raygi$lambda" + file.methods.size(), "(" + String.join("", parameters) + ")" + result);
        file.addMethod(Modifier.PRIVATE | Modifier.STATIC | ClassFile.SYNTHETIC, lambda.name(), lambda.type(), body, slots);
        int named = pool.addRef(Modifier.isInterface(file.access) ? Pool.INTERFACE_METHOD : Pool.METHOD, lambda);
        return pool.add(new Bytes().u1(Pool.HANDLE).u1(MethodHandleInfo.REF_invokeStatic).u2(named));
    }

    private static int opOf(int kind) {
        return switch (kind) {
            case MethodHandleInfo.REF_invokeVirtual -> Op.INVOKEVIRTUAL;
            case MethodHandleInfo.REF_invokeStatic -> Op.INVOKESTATIC;
            case MethodHandleInfo.REF_invokeInterface -> Op.INVOKEINTERFACE;
            default -> Op.INVOKESPECIAL;
        };
    }
}
