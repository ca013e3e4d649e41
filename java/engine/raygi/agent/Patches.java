package raygi.agent;

import java.lang.reflect.Modifier;
import raygi.boot.Disk;
import raygi.boot.EnumHashes;
import raygi.bytecode.ClassFile;
import raygi.bytecode.Instruction;
import raygi.bytecode.Op;
import raygi.bytecode.Snippet;

/** What each of the JDK's methods does with its paths. Each path is replaced, on entry, by the one that {@link Disk} gives. */
final class Patches {
    private static final String FILE = "Ljava/io/File;";
    private static final String PATH = "Ljava/nio/file/Path;";
    private static final String TEXT = "Ljava/lang/String;";

    private Patches() {}

    static void apply(String owner, ClassFile.Member method) {
        Snippet entry = method.code().prologue;
        boolean opensFile = method.name.equals("<init>") && method.type.startsWith("(" + FILE);
        switch (owner) {
            case "java/io/File" -> file(method, entry);
            case "java/io/FileInputStream" -> {
                if (opensFile) {
                    replace(entry, FILE, 1, "READ");
                }
            }
            case "java/io/FileOutputStream" -> {
                if (opensFile && method.type.endsWith("Z)V")) {
                    entry.load(FILE, 1).load("Z", 2).call(Disk.class, "write", "(" + FILE + "Z)" + FILE).store(FILE, 1);
                }
            }
            case "java/io/RandomAccessFile" -> {
                if (opensFile) {
                    entry.load(FILE, 1).load(TEXT, 2).call(Disk.class, "open", "(" + FILE + TEXT + ")" + FILE).store(FILE, 1);
                }
            }
            case "java/nio/file/Files" -> attributes(method, entry);
            case "java/lang/ProcessBuilder" -> {
                if (method.name.equals("start") && !method.isStatic()) {
                    entry.op(Op.ALOAD_0).call(Disk.class, "starts", "(Ljava/lang/ProcessBuilder;)V");
                }
            }
            case "java/lang/Enum" -> {
                for (Instruction each : method.code().instructions) {
                    if (method.name.equals("hashCode") && each.op == Op.IRETURN) {
                        each.before.op(Op.ALOAD_0).call(EnumHashes.class, "of", "(ILjava/lang/Enum;)I");
                    }
                }
            }
            default -> provider(method, entry);
        }
    }

    private static void file(ClassFile.Member method, Snippet entry) {
        switch (method.name) {
            case "exists", "isFile", "isDirectory", "canRead", "canWrite", "canExecute" -> replace(entry, FILE, 0, "PROBE");
            case "length", "lastModified" -> replace(entry, FILE, 0, "READ");
            case "list", "listFiles" -> replace(entry, FILE, 0, "LIST");
            case "createNewFile" -> replace(entry, FILE, 0, "CREATE");
            case "mkdir" -> replace(entry, FILE, 0, "FOLDER");
            case "delete" -> replace(entry, FILE, 0, "DELETE");
            case "deleteOnExit" -> replace(entry, FILE, 0, "OTHER");
            case "setLastModified", "setReadOnly", "setWritable", "setReadable", "setExecutable" -> replace(entry, FILE, 0, "UPDATE");
            case "renameTo" -> {
                replace(entry, FILE, 0, "MOVE");
                replace(entry, FILE, 1, "UPDATE");
            }
            case "createTempFile" -> {
                if (method.type.contains(FILE + ")")) {
                    entry.load(FILE, 2).call(Disk.class, "temporaryFolder", "(" + FILE + ")" + FILE).store(FILE, 2);
                }
            }
            default -> { }
        }
    }

    /** These change a file through a view, which the provider hands out for reading too. */
    private static void attributes(ClassFile.Member method, Snippet entry) {
        if (method.name.matches("set(LastModifiedTime|PosixFilePermissions|Owner)")) {
            replace(entry, PATH, 0, "UPDATE");
        }
    }

    private static void provider(ClassFile.Member method, Snippet entry) {
        if (method.isStatic() || !Modifier.isPublic(method.access) || !method.type.startsWith("(" + PATH)) {
            return;
        }
        switch (method.name) {
            case "newByteChannel", "newFileChannel", "newAsynchronousFileChannel" ->
                entry.load(PATH, 1).load("Ljava/util/Set;", 2).call(Disk.class, "open", "(" + PATH + "Ljava/util/Set;)" + PATH).store(PATH, 1);
            case "newDirectoryStream" -> replace(entry, PATH, 1, "LIST");
            case "createDirectory" -> replace(entry, PATH, 1, "FOLDER");
            case "delete", "deleteIfExists" -> replace(entry, PATH, 1, "DELETE");
            case "copy", "move" -> {
                replace(entry, PATH, 1, method.name.equals("copy") ? "READ" : "MOVE");
                replace(entry, PATH, 2, "UPDATE");
            }
            case "readAttributes", "getFileAttributeView" -> replace(entry, PATH, 1, "READ");
            case "readSymbolicLink", "isSameFile", "getFileStore", "isHidden" -> { }
            case "checkAccess", "exists", "isDirectory", "isRegularFile", "readAttributesIfExists", "isReadable", "isWritable",
                    "isExecutable" -> replace(entry, PATH, 1, "PROBE");
            case "setAttribute" -> replace(entry, PATH, 1, "UPDATE");
            default -> replace(entry, PATH, 1, "OTHER");
        }
    }

    private static void replace(Snippet entry, String type, int local, String use) {
        entry.load(type, local).text(use).call(Disk.class, "use", "(" + type + TEXT + ")" + type).store(type, local);
    }
}
