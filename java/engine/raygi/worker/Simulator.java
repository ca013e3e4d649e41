package raygi.worker;

import java.io.IOException;
import java.nio.file.Path;
import raygi.contacts.RecordingWriter;
import raygi.movement.Mover;

/** The user's ONE, as the bridge presents it. Each call starts a simulation from a settings file. */
public interface Simulator {
    /** Runs to the end, which writes the message statistics to the file that the settings name. */
    void report(Path settings) throws IOException, ReflectiveOperationException;

    /** Places and warms up the hosts, and leaves the ticks to the caller. */
    Mover mover(Path settings) throws IOException, ReflectiveOperationException;

    /** Runs to the end, and records the links that ONE itself makes. */
    void record(Path settings, RecordingWriter out) throws IOException, ReflectiveOperationException;
}
