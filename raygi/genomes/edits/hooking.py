"""The hooks that are worth trying in a router, with tests and weights that suit the values seen in it."""

import statistics
from collections.abc import Iterator
from random import Random

from raygi.genomes import numerals
from raygi.genomes.edits import sums
from raygi.genomes.edits.anatomy import Anatomy
from raygi.genomes.edits.hooks import RANKS, useful_hooks
from raygi.genomes.edits.liveness import Liveness
from raygi.genomes.edits.measures import GENERAL, Measure, measures_of
from raygi.genomes.edits.options import Option, option
from raygi.genomes.edits.probing import Findings, quantiles
from raygi.genomes.edits.rewriting import Edit, compared_messages
from raygi.genomes.edits.syntax import split

_WEIGHTS = {"guard": 4.0, "forget": 1.0, "evict": 5.0, "order": 4.0, "acks": 20.0, "rekey": 0.5}
_STRENGTHS = (0.3, 1.0, 3.0)
"""Of a new term, against the strongest that the sum has."""
_LEAST_SHARE = 0.05
"""A test must hold for this share of the offers, and fail for as many."""
_HAS_ARRIVED, _HAS_BEEN_THERE = "m.getTo() == peer", "m.getHops().contains(peer)"
_NARROWS = 0.25
"""The chance that a new test joins one that is there."""


class Hooking:
    def __init__(self, anatomy: Anatomy, findings: Findings, liveness: Liveness) -> None:
        self._anatomy, self._findings, self._liveness = anatomy, findings, liveness
        self._measures = measures_of(anatomy)
        self._spreads = {each.java: spread for each in self._measures if each.ranks and (spread := self._spread(each))}

    def _values(self, measure: Measure) -> list[float] | None:
        """None if the original made no offer, or was not surveyed."""
        seen = self._findings.of(measure)
        if not (seen and seen.pairs):
            return None
        return seen.values if len(seen.values) == len(seen.pairs) else []

    def _spread(self, measure: Measure) -> float:
        values = self._values(measure)
        return measure.spread if values is None else statistics.pstdev(values or [0.0])

    def _tests(self, measure: Measure, sign: str) -> list[str]:
        values = self._values(measure)
        thresholds = [*measure.usual, *quantiles(values or [], (0.25, 0.5, 0.75))]
        is_whole = not measure.unit and all(each == round(each) for each in values or thresholds)
        tests = []
        for text in sorted({numerals.whole(each) if is_whole else numerals.real(each, 2) for each in thresholds}):
            below = statistics.fmean(each < float(text) for each in values or [0.0])
            if values is None or _LEAST_SHARE < below < 1 - _LEAST_SHARE:
                tests.append(f"{measure.java} {sign} {text}" + f" * {measure.unit}" * bool(measure.unit))
        return tests

    def options(self) -> Iterator[Option]:
        for kind, method in useful_hooks(self._anatomy):
            for share, arguments in self._arguments(kind):
                yield from option([Edit(kind, method, each) for each in arguments], share * _WEIGHTS[kind], method)
        terms = [f"{sign}{each.java}" for each in GENERAL if each.java in self._spreads for sign in ("", "-")]
        for name, site in self._anatomy.of_kind("comparator").items():
            if len(compared_messages(site)) == 2 and site.facts[0] != "-1":
                worth = self._liveness.worth_within(site._replace(end=int(site.facts[1])))
                yield from option([Edit("rekey", name, term) for term in terms], worth * _WEIGHTS["rekey"], site.method)

    def _arguments(self, kind: str) -> Iterator[tuple[float, list[str]]]:
        if kind == "acks":
            yield 1, [""]
        elif kind in RANKS:
            for measure in self._measures:
                if measure.ranks and measure.java in self._spreads and not (measure.needs_peer and kind == "evict"):
                    for sign in ("", "-"):
                        yield 1, [f"{sign}{strength} * {measure.java}" for strength in _STRENGTHS]
        else:
            yield (6, [_HAS_ARRIVED]) if kind == "forget" else (1, [_HAS_BEEN_THERE])
            yield from ((1, self._tests(each, sign)) for each in self._measures if each.tests for sign in ("<", ">="))

    def fitted(self, edit: Edit, edits: tuple[Edit, ...], random: Random) -> tuple[Edit, Edit | None]:
        """A new term or test as it goes into a patch, and the edit that it replaces there."""
        same = [each for each in edits if each[:2] == edit[:2]]
        if edit.kind in RANKS:
            ((measure, strength),) = sums.weights_in(edit.argument).items()
            weights = sums.weights_in(same[0].argument) if same else {}
            weights = {name: weight for name, weight in weights.items() if name in self._spreads and name != measure}
            strongest = max((abs(weight) * self._spreads[name] for name, weight in weights.items()), default=1.0)
            total = sums.written(weights | {measure: strength * strongest / self._spreads[measure]})
            return edit._replace(argument=total), next(iter(same), None)
        if edit.kind not in ("guard", "forget") or not same:
            return edit, None
        measure = split(edit.argument, " [<>]")[0]
        if alike := next((each for each in same if measure in each.argument), None):
            return edit, alike
        if random.random() < _NARROWS:
            other = random.choice(same)
            return edit._replace(argument=f"{other.argument} && {edit.argument}"), other
        return edit, None
