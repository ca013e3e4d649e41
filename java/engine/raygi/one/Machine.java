package raygi.one;

import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Calendar;
import java.util.Date;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** Notices who reads the computer's clock or memory. A trial run gets other readings, to show whether any file depends on them. */
public final class Machine {
    private static final String NUMBERS = "java/lang/(System\\.(currentTimeMillis|nanoTime)|Runtime\\.(total|free|max)Memory"
            + "|management/\\w+\\.get(\\w*Time|Used|Committed))";
    private static final String DATES = "java/time/\\w+\\.now|java/util/Calendar\\.getInstance";
    /** A year, a month, a day, an hour, a minute and a second, or near enough to change every field of a date. */
    private static final long SHIFT_SECONDS = 398L * 86400 + 3661;

    private static boolean varies;
    private static long readings;
    private static String readBy;

    private Machine() {}

    static void start(boolean isTrial) {
        varies = isTrial;
        readings = 0;
        readBy = "";
    }

    static String readBy() {
        return readBy;
    }

    /** A trial's readings drift apart, so that their differences change too. */
    public static long number(long value, String reader) {
        readBy = reader;
        return varies ? value + 1000 * SHIFT_SECONDS * ++readings : value;
    }

    public static Object date(Object date, String reader) {
        readBy = reader;
        if (varies && date instanceof Date old) {
            old.setTime(old.getTime() + 1000 * SHIFT_SECONDS);
        } else if (varies && date instanceof Calendar calendar) {
            calendar.setTimeInMillis(calendar.getTimeInMillis() + 1000 * SHIFT_SECONDS);
        } else if (varies && date instanceof Temporal time) {
            return time.isSupported(ChronoUnit.SECONDS) ? time.plus(SHIFT_SECONDS, ChronoUnit.SECONDS) : time.plus(1, ChronoUnit.YEARS);
        }
        return date;
    }

    /** ONE's own timing goes to the console. */
    static boolean onlyPrints(ClassFile file) {
        return file.name.matches("ui/DTNSimTextUI|core/(DTNSim|World|Debug)") && file.methods.stream()
                .filter(method -> method.code() != null).flatMap(method -> method.code().instructions.stream())
                .noneMatch(each -> each.ref() != null && each.ref().owner().matches("java/(io/(File|PrintWriter).*|nio/.*)"));
    }

    static void rewrite(ClassFile file, ClassFile.Member method, Instruction call) {
        Ref called = call.ref();
        String name = called.owner() + "." + called.name();
        String reader = file.name.replace('/', '.');
        String types = "(Ljava/lang/Object;Ljava/lang/String;)Ljava/lang/Object;";
        if (name.matches(NUMBERS) && called.result().equals("J")) {
            call.after.text(reader).call(Machine.class, "number", "(JLjava/lang/String;)J");
        } else if (name.matches(DATES)) {
            call.after.text(reader).call(Machine.class, "date", types).use(Op.CHECKCAST, called.owner());
        } else if (name.matches("java/util/(Date|GregorianCalendar)\\.<init>") && called.type().equals("()V") && method.code().leavesMade(call)) {
            call.after.op(Op.DUP).text(reader).call(Machine.class, "date", types).op(Op.POP);
        }
    }
}
