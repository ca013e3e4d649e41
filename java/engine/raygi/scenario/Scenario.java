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
    public final List<Event> events;
    public final Timeline timeline;

    public Scenario(Settings settings) throws IOException {
        this.settings = settings;
        for (int number = 1; number <= settings.integer("Scenario.nrofHostGroups"); number++) {
            Group group = Group.read(settings, number);
            hosts.addAll(Collections.nCopies(group.settings().integer("nrofHosts"), group));
        }
        events = EventSources.read(settings, Timeline.endOfLastTick(settings));
        timeline = new Timeline(settings, events.stream().mapToDouble(Event::time).toArray());
        for (Event event : events) {
            if (event instanceof Event.NewMessage message && Math.max(message.from(), message.to()) >= hosts.size()) {
                throw new Refusal("message " + message.id() + " needs a host that does not exist. Keep EventsN.hosts and"
                        + " tohosts within 0," + hosts.size());
            }
        }
    }

    public Turns turns() {
        return new Turns(hosts.size(), timeline, settings);
    }
}
