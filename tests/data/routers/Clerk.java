package routing;

import core.Message;
import core.Settings;
import core.SimError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Floods, and does some paperwork for each new message. The setting Clerk.does says which. */
public class Clerk extends EpidemicRouter {
    private final String task = new Settings("Clerk").getSetting("does");
    private final String seed = new Settings("MovementModel").getSetting("rngSeed");

    public Clerk(Settings settings) {
        super(settings);
    }

    protected Clerk(Clerk prototype) {
        super(prototype);
    }

    @Override
    public Clerk replicate() {
        return new Clerk(this);
    }

    @Override
    public boolean createNewMessage(Message message) {
        try {
            work(seed + " " + message.getId());
        } catch (IOException | InterruptedException e) {
            throw new SimError(e);
        }
        return super.createNewMessage(message);
    }

    private void work(String line) throws IOException, InterruptedException {
        if (task.equals("append")) {
            note(line);
        } else if (task.equals("learn")) {
            Path memory = Path.of("memory.txt");
            Files.writeString(memory, (Files.exists(memory) ? Files.readString(memory) : "") + line + "\n");
        } else if (task.equals("tidy")) {
            new File("stale.txt").delete();
            new File("drafts/" + seed).mkdirs();
            Files.writeString(Path.of("drafts", seed, "draft.txt"), line);
            new File("drafts/" + seed + "/draft.txt").renameTo(new File("drafts/" + seed + "/final.txt"));
        } else if (task.equals("spawn")) {
            new ProcessBuilder("touch", line).start().waitFor();
            note(line);
        } else if (task.equals("thread")) {
            Thread helper = new Thread();
            helper.start();
            helper.join();
            note(line);
        } else if (task.equals("property")) {
            note(line + " " + System.getProperty("clerk.word"));
        } else if (task.equals("gamble")) {
            note(line + " " + Math.random());
        } else if (task.equals("doodle")) {
            Math.random();
            new java.util.HashSet<>(java.util.Set.of(getHost()));
            System.nanoTime();
        } else if (task.equals("pry")) {
            note(line + " " + getClass().getClassLoader().getName());
        }
    }

    private static void note(String line) throws IOException {
        Files.writeString(Path.of("diary.txt"), line + "\n", StandardOpenOption.APPEND);
    }
}
