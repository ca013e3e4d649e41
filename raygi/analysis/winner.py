"""The winner of a search for a reader: its terms, what each is worth, and what it would have to send."""

import itertools
import statistics
from collections.abc import Mapping, Sequence

from raygi.analysis.digest import Sample
from raygi.analysis.table import Table, number
from raygi.genomes import Program, control_bytes_of
from raygi.genomes.roles import Term
from raygi.runlog.portrait import Portrait
from raygi.scenario import Scenario

_NOTE = (
    "A host starts the send with the highest forward score, if that is above 0. When its buffer is full, it drops the"
    " copy with the highest drop score. A message starts with initialCopies, and split is the share that a send hands"
    " on. With acks, hosts tell each other what has been delivered. Worth is the mean loss in delivery, in points, when"
    " the term is taken out, on the first test seeds."
)


def terms_table(terms: Sequence[Term], losses: Mapping[str, Sequence[float]], name: str) -> Table:
    rows = []
    for formula, own in itertools.groupby(terms, key=lambda term: term.formula):
        for place, term in enumerate(own):
            worth = 100 * statistics.fmean(losses[term.label]) if term.label in losses else None
            rows.append(["" if place else formula, term.text, term.meaning, number(worth, "z.1f")])
    return Table(name, "One term to a line", ["formula", "term", "meaning", "worth"], rows, _NOTE, labels=3)


def as_latex(terms: Sequence[Term]) -> str:
    """For the amsmath package."""
    lines = []
    for formula, own in itertools.groupby((term for term in terms if term.latex), key=lambda term: term.formula):
        first, *rest = own
        lines += [rf"\mathrm{{{formula}}} &= {first.latex}", *(rf"&\quad {term.latex}" for term in rest)]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}\n"


def control_traffic(program: Program, scenario: Scenario, portrait: Portrait | None, tested: Sample) -> str:
    """Nothing for a program that cannot tell."""
    share_alive = min(1.0, scenario.lifetime / float(scenario.settings["Scenario.endTime"]))
    tables = control_bytes_of(program, scenario.hosts, round((tested.median("created") or 0) * share_alive))
    if tables is None:
        return ""
    if not tables:
        return "Its hosts need to tell each other nothing but which messages they hold."
    total = 2 * sum(tables.values())
    parts = ", ".join(f"{name} {2 * size:,}" for name, size in tables.items())
    text = (
        f"At each contact in {scenario.name}, the two hosts would exchange at most {total:,} bytes of tables ({parts})."
    )
    if portrait and portrait.median_bytes:
        carried = portrait.median_bytes
        text += f" That is {total / carried:.2%} of the {carried:,.0f} bytes that a median contact carries."
    return f"{text} The simulation does not charge for them."
