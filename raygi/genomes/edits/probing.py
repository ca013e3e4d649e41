"""Puts probes into a copy of the router, and reads what they saw: which code ran, and with which values."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from raygi.genomes.edits.anatomy import Anatomy, Site
from raygi.genomes.edits.hooks import hook_splice, open_hooks
from raygi.genomes.edits.layout import Splice, spliced
from raygi.genomes.edits.measures import Measure, measures_of
from raygi.genomes.edits.patch import compilable

LESS, EQUAL, GREATER, NEITHER = range(4)
TRUE_WHEN = {
    "<": {LESS},
    "<=": {LESS, EQUAL},
    ">": {GREATER},
    ">=": {GREATER, EQUAL},
    "==": {EQUAL},
    "!=": {LESS, GREATER, NEITHER},
}

_PROBE = "raygi.source.Probe"
_NESTING = ("step", "condition", "operator", "setting")
"""Of two sites with the same text, the earlier kind encloses the later."""


class Seen(NamedTuple):
    counts: tuple[int, ...] = (0, 0, 0, 0)
    """How often the left value was LESS, EQUAL, GREATER or NEITHER. A condition is LESS if false, and else GREATER."""
    pairs: tuple[tuple[float, float], ...] = ()
    """A sample of the left and the right values."""

    @property
    def values(self) -> list[float]:
        """The finite ones on the left, in order."""
        return sorted(left for left, _ in self.pairs if math.isfinite(left))


class _Wrapping(NamedTuple):
    start: int
    end: int
    before: str
    after: str
    depth: int


def _wrappings(number: int, site: Site, anatomy: Anatomy) -> Iterator[_Wrapping]:
    depth = _NESTING.index(site.kind)
    if site.kind == "step" and site.facts[1] != "fixed":
        opening, closing = ("{ ", " }") if site.facts[1] == "bare" else ("", "")
        yield _Wrapping(site.start, int(site.facts[2]), f"{opening}{_PROBE}.reached({number}); ", closing, depth)
    elif site.kind == "condition" or (site.kind == "setting" and site.facts[0] == "boolean"):
        yield _Wrapping(site.start, site.end, f"{_PROBE}.tested({number}, ", ")", depth)
    elif site.kind == "setting":
        yield _Wrapping(site.start, site.end, f"{_PROBE}.read({number}, ", ")", depth)
    elif site.kind == "operator" and anatomy.operator_at(site) in TRUE_WHEN:
        yield _Wrapping(int(site.facts[0]), site.start, f"{_PROBE}.left({number}, ", ")", depth)
        yield _Wrapping(site.end, int(site.facts[1]), f"{_PROBE}.right({number}, ", ")", depth)


def probed_sources(anatomy: Anatomy, with_measures: bool) -> dict[str, str]:
    """A site's probe has the site's place in the anatomy as its number, and the measures' come after."""
    marks: dict[str, list[tuple[int, tuple[int, ...], str]]] = {name: [] for name in anatomy.files}
    for number, site in enumerate(anatomy.sites.values()):
        for each in _wrappings(number, site, anatomy) if site.kind in _NESTING else ():
            marks[site.file].append((each.start, (2, -each.end, each.depth), each.before))
            marks[site.file].append((each.end, (0, -each.start, -each.depth), each.after))
    if with_measures and (method := open_hooks(anatomy).get("guard")):
        numbered = enumerate(measures_of(anatomy), len(anatomy.sites))
        calls = " | ".join(f"{_PROBE}.measured({number}, () -> {each.sampled})" for number, each in numbered)
        hook = hook_splice(anatomy, "guard", method, [f"({calls})"])
        marks[hook.file].append((hook.start, (1,), hook.text))
    splices = [Splice(name, at, at, text) for name in marks for at, _, text in sorted(marks[name])]
    return {name: compilable(spliced(file, splices)) for name, file in anatomy.files.items()}


class Findings:
    """With no survey, they know nothing, and answer None."""

    def __init__(self, anatomy: Anatomy, survey: str) -> None:
        self._is_blind = not survey.strip()
        probed: list[Site | Measure] = [*anatomy.sites.values(), *measures_of(anatomy)]
        self._numbers = {each: number for number, each in enumerate(probed)}
        self._seen: dict[int, Seen] = {}
        for probe in filter(None, survey.replace("\n", ";").split(";")):
            number, *words = probe.split()
            before, values = self._seen.get(int(number), Seen()), [*map(float, words[4:])]
            counts = tuple(count + int(word) for count, word in zip(before.counts, words, strict=False))
            self._seen[int(number)] = Seen(counts, (*before.pairs, *zip(values[::2], values[1::2], strict=True)))

    def of(self, probed: Site | Measure) -> Seen | None:
        return None if self._is_blind else self._seen.get(self._numbers[probed], Seen())


def quantiles(values: list[float], shares: tuple[float, ...] = (0.1, 0.3, 0.5, 0.7, 0.9)) -> list[float]:
    """The distinct ones, of values that are in order."""
    return sorted({values[int(share * len(values))] for share in shares}) if values else []
