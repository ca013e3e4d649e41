"""Reads the stock of idioms in idioms/*.txt, from which generate_routers.py makes routers.

An idiom starts with `== name`, or `== name: trait trait`. Then come its parts, each as `part:` with Java on the same
line or indented below it. In the Java, `$word` is a name of the idiom's own, `Self` is the router's class, and `<2..5>`
is a whole number that the seed picks. `me` is the host's address, and `HOSTS` the number of hosts.

A run must give the same reports alone and in any batch. So an idiom uses no unseeded chance and no wall clock, never
iterates in the order of identity hashes, and sets each of its statics anew for each run.
"""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).resolve().with_name("idioms")

PARTS = {
    "members": "fields, methods and nested classes",
    "settings": "in the constructor from settings, even if the idiom is off",
    "copy": "in the copy constructor from `r`, even if the idiom is off",
    "init": "in init, with `listeners`",
    "first": "in the host's first turn",
    "turn": "in every turn; must not return",
    "wait": "in a turn that could start to relay; returns to hold back",
    "order": "edits `queue` and `links`, which are about to be tried",
    "after": "at the end of a turn that tried to relay",
    "up": "when `con` to `peer`, whose router is `other`, comes up",
    "down": "when it goes down",
    "send": "before `m` is relayed over `con` to `peer` and `other`; returns a code to refuse",
    "receive": "before `m` is taken for relaying from `from` and `other`; returns a code to refuse",
    "created": "before the new `m` is stored",
    "sent": "when `m` has gone over `con` to `peer` and `other`",
    "got": "when `m` has come from `from` and `other`",
    "drop": "may return the message to drop",
}
TRAITS = {
    "busy": "most turns change something, or read something that keeps changing",
    "tight": "needs buffers that overflow",
    "tally": "needs TallyReport",
}


class Idiom(NamedTuple):
    name: str
    traits: frozenset[str]
    parts: dict[str, str]


def _read(path: Path) -> list[Idiom]:
    idioms = []
    for block in re.split(r"^== ", re.sub(r"^#.*\n", "", path.read_text(), flags=re.M), flags=re.M)[1:]:
        heading, *pieces = re.split(r"^(\w+):(?=\s)", "== " + block, flags=re.M)
        name, _, traits = heading.removeprefix("== ").strip().partition(":")
        parts = {part: textwrap.dedent(java).strip() for part, java in zip(pieces[::2], pieces[1::2], strict=True)}
        if unknown := (parts.keys() - PARTS.keys()) | (set(traits.split()) - TRAITS.keys()):
            raise ValueError(f"{path.name}, {name}: no such part or trait as {', '.join(sorted(unknown))}")
        idioms.append(Idiom(name, frozenset(traits.split()), parts))
    return idioms


BASES = _read(FOLDER / "bases.txt")
IDIOMS = [idiom for path in sorted(FOLDER.glob("*.txt")) if path.name != "bases.txt" for idiom in _read(path)]
