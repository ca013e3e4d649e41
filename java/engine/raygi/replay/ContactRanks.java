package raygi.replay;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import raygi.contacts.Recording;
import raygi.scenario.Turns;
import raygi.scenario.UpdateOrder;

/**
 * The rank of each host in the passes in which it has a link, and in the next, when it reaps a broken send. At other times
 * its turn touches no other host, and it is said to come first. So the memory follows the contacts, and not the clock.
 */
final class ContactRanks implements Supplier<UpdateOrder> {
    private static final int FIRST = -1;

    /** Passes in a row in which a host's rank is kept. */
    private static final class Spell {
        final int host;
        final int start;
        int end = Integer.MAX_VALUE;
        /** Added to a pass, it gives the place of the rank. */
        int offset;
        Spell next;

        Spell(int host, int start) {
            this.host = host;
            this.start = start;
        }
    }

    private static final Spell NO_MORE = new Spell(-1, Integer.MAX_VALUE);

    private final Spell[] firstSpells;
    private final List<Spell> byStart = new ArrayList<>();
    private final long size;
    private char[] ranks;

    /** It is of no use until it is {@link #filled}. */
    ContactRanks(Recording recording, Turns turns) {
        firstSpells = new Spell[turns.hosts()];
        Spell[] latest = new Spell[turns.hosts()];
        int[] links = new int[turns.hosts()];
        for (int change = 0; change < recording.link.length; change++) {
            int pass = recording.pass[change];
            int link = Math.max(recording.link[change], ~recording.link[change]);
            for (int host : new int[] {recording.caller(link), recording.callee(link)}) {
                links[host] += recording.link[change] < 0 ? -1 : 1;
                if (latest[host] == null || latest[host].end < pass) {
                    latest[host] = append(latest[host], new Spell(host, pass));
                }
                latest[host].end = links[host] > 0 ? turns.passes() - 1 : Math.min(pass + 1, turns.passes() - 1);
            }
        }
        size = byStart.stream().mapToLong(spell -> spell.end - spell.start + 1).sum();
    }

    private Spell append(Spell previous, Spell spell) {
        if (previous == null) {
            firstSpells[spell.host] = spell;
        } else {
            previous.next = spell;
        }
        spell.next = NO_MORE;
        byStart.add(spell);
        return spell;
    }

    long bytes() {
        return Character.BYTES * size + 36L * byStart.size();
    }

    ContactRanks filled(Turns turns) {
        ranks = new char[(int) size];
        UpdateOrder order = UpdateOrder.once(turns);
        List<Spell> open = new ArrayList<>();
        int place = 0;
        for (int pass = 0, begun = 0; begun < byStart.size() || !open.isEmpty(); pass++) {
            for (; begun < byStart.size() && byStart.get(begun).start == pass; begun++) {
                Spell spell = byStart.get(begun);
                spell.offset = place - spell.start;
                place += spell.end - spell.start + 1;
                open.add(spell);
            }
            for (int i = open.size() - 1; i >= 0; i--) {
                Spell spell = open.get(i);
                ranks[spell.offset + pass] = (char) order.rank(spell.host, pass);
                if (spell.end == pass) {
                    open.set(i, open.get(open.size() - 1));
                    open.remove(open.size() - 1);
                }
            }
        }
        return this;
    }

    @Override
    public UpdateOrder get() {
        Spell[] current = firstSpells.clone();
        return (host, pass) -> {
            Spell spell = current[host] == null ? NO_MORE : current[host];
            while (spell.end < pass) {
                spell = spell.next;
            }
            current[host] = spell;
            return pass < spell.start ? FIRST : ranks[spell.offset + pass];
        };
    }
}
