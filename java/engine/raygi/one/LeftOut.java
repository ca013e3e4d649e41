package raygi.one;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Ref;

/** Finds the user's own code among what a run over recorded contacts would not execute. */
public final class LeftOut {
    /** The fields that only moving keeps up to date. */
    public static final Set<String> POSITIONS = Set.of("core/DTNHost.location", "core/DTNHost.destination", "core/DTNHost.path",
            "core/DTNHost.speed", "core/DTNHost.movement", "core/DTNHost.nextTimeToMove", "core/SimScenario.simMap");
    /** The methods of each part, as patterns of class and name. */
    private static final Map<String, String> PARTS = Map.of(
            "world", "core/World\\.(update|updateHosts|moveHosts|setNextEventQueue)|ui/DTNSimTextUI\\.(runSim|update)"
                    + "|core/DTNHost\\.(update|isActive)|core/SimClock\\.(setTime|getTime|getIntTime)",
            "radio", "interfaces/SimpleBroadcastInterface\\..*|interfaces/ConnectivityGrid.*|core/Coord\\.distance"
                    + "|core/NetworkInterface\\.(isScanning|isWithinRange|isConnected|isActive|getTransmitRange|getTransmitSpeed|getLocation)"
                    + "|core/DTNHost\\.(isRadioActive|getLocation)",
            "events", "input/(EventQueueHandler|ExternalEventsQueue|StandardEventsReader|MessageEventGenerator|ConnectionEvent)"
                    + "\\.(<init>|nextEvent\\w*|readEvents|draw\\w+|processEvent|getHostAddress|init|setNrofPreload)",
            "set-up", "core/DTNHost\\.<init>|core/SimScenario\\.(<init>|createHosts)|ui/DTNSimUI\\.initModel"
                    + "|core/World\\.warmupMovementModel|core/SimClock\\.advance");
    /** What movement may call without coming any nearer to the routing. */
    private static final Pattern HARMLESS_CALLS = Pattern.compile("core/(Settings|SettingsError|SimError|MovementListener|Debug|Tuple)\\..*"
            + "|core/DTNSim\\.registerForReset|core/SimScenario\\.getInstance|core/SimClock\\.get\\w*Time");
    private static final Pattern HARMLESS_READS = Pattern.compile("core/DTNHost\\.(address|name|movListeners)|core/World\\.(hosts|size.)"
            + "|core/SimScenario\\.(hosts|world|worldSize.|endTime|updateInterval|name)");
    private static final Pattern HARMFUL_IN_JDK = Pattern.compile("java/lang/(reflect/|Thread|Runtime|ProcessBuilder|Class\\.forName).*"
            + "|java/util/concurrent/(?!atomic).*|java/lang/System\\.(currentTimeMillis|nanoTime)");

    private static final Pattern OPENS_FILES = Pattern.compile("java/(io/(\\w*File\\w*\\..*|Print\\w+\\.<init>)|nio/file/.*|util/ResourceBundle.*"
            + "|.*\\.get\\w*Resource\\w*)");

    private record Method(ClassFile file, ClassFile.Member member) {
        String name() {
            return file.name.replace('/', '.') + "." + member.name;
        }
    }

    private final Library library;
    private final List<Method> reached = new ArrayList<>();
    private final Set<ClassFile.Member> seen = new java.util.HashSet<>();

    private LeftOut(Library library) {
        this.library = library;
    }

    /**
     * Lines of PART=METHOD. The parts are those above, each report, and each movement model. `NAME reaches` is there if a
     * model may act on the rest of the simulation or be acted on, `NAME switches` if it may switch its host off,
     * and `NAME opens` if any class may open a file.
     */
    public static String survey(Library library) {
        Map<String, String> found = new LinkedHashMap<>();
        for (String name : library.names()) {
            // The library would keep the code of every class, and a ONE may bring thousands in its jars.
            surveyParts(new ClassFile(library.bytes(name)), found);
            if (library.extendsOrIs(name, "movement/MovementModel")) {
                new LeftOut(library).surveyMovement(name, found);
            }
        }
        StringJoiner lines = new StringJoiner("\n");
        found.forEach((part, method) -> lines.add(part + "=" + method));
        return lines.toString();
    }

    private static void surveyParts(ClassFile file, Map<String, String> found) {
        for (ClassFile.Member member : file.methods) {
            if (member.code() != null && !Known.is(file, member)) {
                String name = new Method(file, member).name();
                PARTS.forEach((part, pattern) -> {
                    if (file.name.matches("(core|ui|interfaces|input)/.*") && (file.name + "." + member.name).matches(pattern)) {
                        found.putIfAbsent(part, name);
                    }
                });
                if (member.code().instructions.stream().anyMatch(LeftOut::mayOpenFile)) {
                    found.putIfAbsent(file.name + " opens", name);
                }
                if (file.name.startsWith("report/")) {
                    found.putIfAbsent(file.name.replaceFirst("\\$.*", ""), name);
                }
            }
        }
    }

    private static boolean mayOpenFile(Instruction call) {
        return call.isCall() && OPENS_FILES.matcher(call.ref().owner() + "." + call.ref().name()).matches();
    }

    private void surveyMovement(String model, Map<String, String> found) {
        Ref asksModel = new Ref(model, "isActive", "()Z");
        ClassFile answering = library.declarer(asksModel);
        // In an older world, a host whose model is not active gets no turn at all.
        if (answering != null && library.declarer(new Ref("core/DTNHost", "isActive", "()Z")) != null
                && !(answering.name.equals("movement/MovementModel") && Known.is(answering, answering.member("isActive", "()Z")))) {
            found.put(model + " switches", answering.name.replace('/', '.') + ".isActive");
        }
        addClass(model);
        add(new Ref("core/DTNHost", "move", "(D)V"));
        for (int i = 0; i < reached.size(); i++) {
            Method method = reached.get(i);
            boolean isKnown = Known.is(method.file, method.member);
            if (!isKnown) {
                found.putIfAbsent(model, method.name());
            }
            for (Instruction instruction : method.member.code().instructions) {
                if (!follow(instruction, method.file, isKnown)) {
                    found.putIfAbsent(model + " reaches", method.name());
                    found.putIfAbsent(model, method.name());
                    return;
                }
            }
        }
    }

    /** Adds what an instruction may run, and tells whether it keeps to the movement's own state. */
    private boolean follow(Instruction instruction, ClassFile file, boolean isKnown) {
        Ref ref = instruction.ref();
        if (instruction.op == Op.NEW && !instruction.className().startsWith("core/")) {
            addClass(instruction.className());
        } else if (instruction.op == Op.INVOKEDYNAMIC) {
            return file.methodsNamedBy(instruction.constant()).stream().allMatch(target -> target.type().charAt(0) != '(' || call(target));
        } else if (instruction.isCall()) {
            return call(ref) && (isKnown || !Chance.isUnseeded(ref));
        } else if (ref != null && library.declarer(ref) != null) {
            return isOwnField(instruction, library.declarer(ref), isKnown);
        }
        return true;
    }

    private boolean call(Ref called) {
        ClassFile declarer = library.declarer(called);
        String name = (declarer == null ? called.owner() : declarer.name) + "." + called.name();
        if (declarer == null) {
            return !HARMFUL_IN_JDK.matcher(name).matches();
        } else if (HARMLESS_CALLS.matcher(name).matches()) {
            return true;
        }
        add(called);
        // Its own classes are all added as it makes them. Any other could be a router's or a report's.
        return name.matches("core/(Coord|DTNHost|World|SimScenario)\\..*") || !name.matches("(core|routing|report|applications|interfaces)/.*");
    }

    private boolean isOwnField(Instruction access, ClassFile declarer, boolean isKnown) {
        Ref ref = access.ref();
        String field = declarer.name + "." + ref.name();
        boolean reads = access.op == Op.GETFIELD || access.op == Op.GETSTATIC;
        if (access.op <= Op.PUTSTATIC) {
            if (declarer.name.startsWith("movement/")) {
                add(new Ref(declarer.name, "<clinit>", "()V"));
                return true;
            }
            boolean isFinal = Modifier.isFinal(declarer.member(ref.name(), ref.type()).access);
            return isKnown || (isFinal && (ref.type().length() == 1 || ref.type().equals("Ljava/lang/String;")));
        }
        return POSITIONS.contains(field) || declarer.name.equals("core/Coord") || !declarer.name.startsWith("core/")
                || (reads && HARMLESS_READS.matcher(field).matches());
    }

    private void addClass(String name) {
        for (ClassFile file = library.get(name); file != null; file = library.get(file.parent)) {
            for (ClassFile.Member member : file.methods) {
                // A private or static method runs only if another calls it.
                if (member.name.equals("<clinit>") || !(member.isStatic() || Modifier.isPrivate(member.access))) {
                    add(file, member);
                }
            }
        }
    }

    private void add(Ref method) {
        ClassFile declarer = library.declarer(method);
        if (declarer != null) {
            add(declarer, declarer.member(method.name(), method.type()));
        }
    }

    private void add(ClassFile file, ClassFile.Member member) {
        if (member.code() != null && seen.add(member)) {
            reached.add(new Method(file, member));
        }
    }
}
