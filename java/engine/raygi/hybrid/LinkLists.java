package raygi.hybrid;

import java.util.ArrayList;
import java.util.List;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;
import raygi.one.Library;

/**
 * A router lists its links anew for each message. While a turn has changed nothing, the same call would give the same
 * links again. So callers that only look at them get the last list.
 */
public final class LinkLists {
    /** Added to ActiveRouter, whose own method is not public. */
    public interface Router {
        List<?> raygiLinks();
    }

    private static final Ref LINKS = new Ref("routing/ActiveRouter", "getConnections", "()Ljava/util/List;");

    /** Two are kept, because a router and its peer ask by turns. */
    private static Router asker;
    private static List<?> links;
    private static Router earlierAsker;
    private static List<?> earlierLinks;

    private LinkLists() {}

    static void begin() {
        asker = null;
        earlierAsker = null;
    }

    static void addFace(ClassFile file) {
        if (file.name.equals(LINKS.owner()) && file.member(LINKS.name(), LINKS.type()) != null) {
            file.interfaces.add(ClassFile.nameOf(Router.class));
            file.addMethod("raygiLinks", LINKS.type(), file.snippet().op(Op.ALOAD_0).use(Op.INVOKEVIRTUAL, LINKS).op(Op.ARETURN));
        }
    }

    static boolean isAskedBy(Instruction call, Library library) {
        Ref called = call.ref();
        return call.op == Op.INVOKEVIRTUAL && called.name().equals(LINKS.name()) && called.type().equals(LINKS.type())
                && library.extendsOrIs(called.owner(), LINKS.owner())
                && library.get(LINKS.owner()).member(LINKS.name(), LINKS.type()) != null;
    }

    static void rewrite(Instruction call) {
        call.replace().call(LinkLists.class, "of", "(L" + ClassFile.nameOf(Router.class) + ";)Ljava/util/List;");
    }

    /** It also guards the caller's use of the list. */
    public static List<?> of(Router router) {
        if (Watch.idle && (router == asker || router == earlierAsker)) {
            return router == asker ? links : earlierLinks;
        }
        List<?> listed = router.raygiLinks();
        if (listed != null && listed.getClass() != ArrayList.class) {
            Watch.changeAnything();
        }
        Containers.read(listed);
        earlierAsker = asker;
        earlierLinks = links;
        asker = router;
        links = listed;
        return listed;
    }
}
