"""What a hook may know of a message `m`, of its own host and of its `peer`."""

import re
from typing import NamedTuple

from raygi.genomes.edits.anatomy import Anatomy
from raygi.genomes.edits.syntax import bare

_NUMBERS = ("int", "long", "double", "float")
_PROPERTY = re.compile(r'\((Integer|Double|Long)\)\s*\w+\s*\.getProperty\(\s*([A-Z_][A-Z_0-9]*|"[\w.]*")\s*\)')
_MOST_SCORES = 8


class Measure(NamedTuple):
    java: str
    usual: tuple[float, ...] = ()
    """Values at which a test is worth trying. With none, it is tested only where it was seen to vary."""
    unit: str = ""
    """Sizes and times are tested as shares, so that a test fits any scenario."""
    spread: float = 0.0
    """Its usual spread in a buffer. With none, it ranks only where it was seen to vary."""
    since: bool = False
    """It is a moment, and what varies within a buffer is the time since."""
    ranks: bool = True
    tests: bool = True

    @property
    def sampled(self) -> str:
        """What the survey records."""
        if self.since:
            return f"SimClock.getTime() - {self.java}"
        return f"(double) {self.java} / {self.unit}" if self.unit else self.java

    @property
    def needs_peer(self) -> bool:
        return "peer" in self.java


GENERAL = (
    Measure("m.getHopCount()", (1, 2, 3, 5), spread=1.5),
    Measure("m.getSize()", spread=200_000, tests=False),
    Measure("m.getCreationTime()", spread=3000, since=True, tests=False),
    Measure("m.getReceiveTime()", spread=1000, since=True, tests=False),
    Measure("m.getTtl()", (0.3, 0.6, 0.85), "msgTtl", ranks=False),
    Measure("m.getSize()", (0.1, 0.3), "getBufferSize()", ranks=False),
    Measure("getFreeBufferSize()", (0.2, 0.5), "getBufferSize()", ranks=False),
    Measure("peer.getRouter().getFreeBufferSize()", (1.0, 2.0), "m.getSize()", ranks=False),
    Measure("peer.getRouter().getBufferSize()", (0.8, 1.5), "getBufferSize()", ranks=False),
)


def properties_in(text: str) -> list[tuple[str, str]]:
    """The type and the key of each number that the code reads from messages."""
    return list(
        dict.fromkeys((match[1], match[2]) for match in _PROPERTY.finditer(text) if bare(text)[match.start()] == "(")
    )


def own_scores(anatomy: Anatomy) -> list[Measure]:
    """The numbers that the router keeps in messages, and those that its methods give, here and at the peer."""
    scores = [f"({its_type}) m.getProperty({key})" for its_type, key in properties_in(anatomy.main.text)]
    arguments = {(): "", ("core.DTNHost",): "m.getTo()", ("core.Message",): "m"}
    for site in anatomy.of_kind("method").values():
        returns, _, acts = site.facts
        types = tuple(each.partition(":")[2] for each in site.needs)
        if anatomy.is_in_router(site) and returns in _NUMBERS and acts == "false" and types in arguments:
            call = f"{site.method}({arguments[types]})"
            scores += [call] * bool(types) + [f"(({anatomy.class_name}) peer.getRouter()).{call}"]
    return [Measure(score) for score in scores[:_MOST_SCORES]]


def measures_of(anatomy: Anatomy) -> list[Measure]:
    return [*GENERAL, *own_scores(anatomy)]
