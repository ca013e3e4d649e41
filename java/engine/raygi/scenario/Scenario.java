package raygi.scenario;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The part of a simulation that no router can change: its hosts, its clock and its events. */
public final class Scenario {
    public final Settings settings;
    /** Each host's group, by address. */
    public final List<Group> hosts = new ArrayList<>();
    public final Timeline timeline;

    public Scenario(Settings settings) throws IOException {
        this.settings = settings;
        for (int number = 1; number <= settings.integer("Scenario.nrofHostGroups"); number++) {
            Group group = Group.read(settings, number);
            hosts.addAll(Collections.nCopies(group.settings().integer("nrofHosts"), group));
        }
        timeline = new Timeline(settings);
    }
}
