package raygi.scenario;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Lists the events of a scenario's traffic generators and trace files. */
final class EventSources {
    private EventSources() {}

    /** Every event up to the horizon in time order; at equal times, in the order of the sources. */
    static List<Event> read(Settings settings, double horizon) throws IOException {
        List<Event> events = new ArrayList<>();
        for (int i = 1; i <= settings.integer("Events.nrof"); i++) {
            Settings source = settings.in("Events" + i);
            if (source.has("filePath")) {
                readTrace(Store.path(source.text("filePath")), horizon, events);
            } else if (source.has("class")) {
                generate(source, horizon, events);
            }
        }
        events.sort(Comparator.comparingDouble(Event::time));
        return events;
    }

    private static void readTrace(Path file, double horizon, List<Event> events) throws IOException {
        try (BufferedReader lines = Files.newBufferedReader(file)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                String[] word = line.split(" ");
                double time = Double.parseDouble(word[0]);
                if (time > horizon) {
                    return;
                }
                events.add(word[1].equals("CONN")
                        ? new Event.ForcedLink(time, Integer.parseInt(word[2]), Integer.parseInt(word[3]),
                                word[4].equals("up"), word.length > 5 ? word[5] : null)
                        : new Event.NewMessage(time, word[2], Integer.parseInt(word[3]), Integer.parseInt(word[4]),
                                Integer.parseInt(word[5])));
            }
        }
    }

    private static void generate(Settings source, double horizon, List<Event> events) {
        String prefix = source.text("prefix");
        Random random = new Random(prefix.hashCode());
        double[] senders = source.numbers("hosts");
        double[] receivers = source.numbers("tohosts", senders);
        double[] sizes = source.numbers("size");
        double[] gaps = source.numbers("interval");
        double[] period = source.numbers("time", 0, horizon);
        double time = period[0] + gaps[0] + offsetIn(gaps, random);
        // The first message is made even if it falls after the period.
        for (int serial = 1; time <= horizon && (serial == 1 || time <= period[1]); serial++) {
            int from = draw(senders, random);
            int to = from;
            while (to == from) {
                to = draw(receivers, random);
            }
            events.add(new Event.NewMessage(time, prefix + serial, from, to, draw(sizes, random)));
            time += draw(gaps, random);
        }
    }

    private static int draw(double[] range, Random random) {
        return (int) range[0] + offsetIn(range, random);
    }

    private static int offsetIn(double[] range, Random random) {
        int width = (int) (range[range.length - 1] - range[0]);
        return width == 0 ? 0 : random.nextInt(width);
    }
}
