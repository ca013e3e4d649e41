"""Other values for the numbers in a router's code, and for those that it reads from its settings."""

import math
import re
from collections.abc import Iterator, Mapping

from raygi.genomes import numerals
from raygi.genomes.edits.anatomy import Anatomy, Site
from raygi.genomes.edits.hooks import RANKS
from raygi.genomes.edits.liveness import Liveness
from raygi.genomes.edits.options import Option, option
from raygi.genomes.edits.probing import EQUAL, GREATER, LESS, TRUE_WHEN, Findings, Seen, quantiles
from raygi.genomes.edits.rewriting import Edit, site_of
from raygi.genomes.edits.sums import terms_of

_NUMBER = re.compile(r"(?<![\w.])(?<![?:] )\d+(\.\d+)?(?=[Lf]?(?![\w.]))")
_TUNABLE = ("number", "setting", "margin", "rekey", "guard", "forget", "evict", "order")
_RATIO_STEP, _ODDS_STEP = 0.4, 0.6
_NEAR = (-2.5, -1.2, 1.2, 2.5)
_FAR = {10: 1.0, 100: 0.7, 1000: 0.4}
"""Factors, up and down, with their weights."""
_PART_OF_A_FORMULA = (0, 1, 2)
_MOST_UNEDITED = 6
_LEAST_WEIGHTS = {True: 0.2, False: 1.0}
"""By whether a number is already in an edit. Any other would cost an edit more."""


def stepped(value: float, weight: float, is_whole: bool, may_be_share: bool = True) -> float:
    """A share stays a share, and a number keeps its sign."""
    if is_whole and abs(value) < 3:
        return math.copysign(max(0, round(abs(value) + 0.8 * weight)), value)
    if may_be_share and 0 < value < 1:
        return numerals.share_with(numerals.log_odds(value) + _ODDS_STEP * weight)
    return value * math.exp(_RATIO_STEP * max(-20, min(20, weight)))


class Constants:
    def __init__(self, anatomy: Anatomy, findings: Findings, liveness: Liveness) -> None:
        self._anatomy, self._findings, self._liveness = anatomy, findings, liveness
        self._comparisons = [s for s in anatomy.of_kind("operator").values() if anatomy.operator_at(s) in TRUE_WHEN]
        self.parameters: list[Edit] = []
        """For each number that looks like a parameter, an edit that leaves it as it is."""

    def _value(self, site: Site) -> float:
        """A setting whose value was not seen is taken to be 10."""
        if site.kind == "number":
            return float(site.facts[0])
        seen = self._findings.of(site)
        return seen.values[0] if seen and seen.values else 10.0

    @staticmethod
    def _is_whole(site: Site) -> bool:
        return site.facts[site.kind == "number"] in ("int", "long")

    def _edit(self, name: str, site: Site, value: float) -> Edit:
        value = max(-(2**31) + 1, min(2**31 - 1, value)) if self._is_whole(site) else value
        if site.kind == "setting":
            value = round(value) if self._is_whole(site) else value
            return Edit("setting", name, numerals.real(value / self._value(site)))
        text = numerals.whole(value) if self._is_whole(site) else numerals.real(value)
        text += {"long": "L", "float": "f"}.get(site.facts[1], "")
        return Edit("number", name, f"({text})" if text.startswith("-") else text)

    def options(self) -> Iterator[Option]:
        for (kind, name), site in self._anatomy.sites.items():
            if kind in ("number", "setting") and site.method != "compare" and (worth := self._liveness.worth(site)):
                step = self._liveness.step_of(site)
                if site.facts[0] == "boolean":
                    yield from option([Edit(kind, name)], 5 * worth, site.method, step)
                elif kind == "number" or self._value(site):
                    for weight, values in self._alternatives(name, site):
                        edits = {self._edit(name, site, value): None for value in values}
                        edits.pop(self._edit(name, site, self._value(site)), None)
                        yield from option(edits, weight * worth, site.method, step)

    def _alternatives(self, name: str, site: Site) -> Iterator[tuple[float, list[float]]]:
        value, is_whole, step = self._value(site), self._is_whole(site), self._liveness.step_of(site)
        variable = site.facts[2] if site.kind == "number" else step and self._liveness.variable_set_by(step)
        compared = [pair for each in self._comparisons if (pair := self._compared(each, site, variable))]
        if self._liveness.is_in_a_routine_condition(site):
            return
        is_parameter = bool(variable) or site.kind == "setting" or abs(value) not in _PART_OF_A_FORMULA
        weight = 5.0 if is_parameter else 1.0
        thresholds = [
            new for comparison, side in compared for new in self._thresholds(comparison, side, value, is_whole)
        ]
        has_no_say = bool(compared) and not any(self._varies(comparison) for comparison, _ in compared)
        yield (8.0 if has_no_say else 4.0), thresholds
        if has_no_say and thresholds:
            return
        if is_parameter and value:
            self.parameters.append(self._edit(name, site, value))
        if is_parameter or not thresholds:
            yield weight, [stepped(value, each, is_whole) for each in _NEAR] if value or is_whole else [0.1, 1.0]
        for factor, share in _FAR.items() if is_parameter and not thresholds else ():
            for far in ((value or 1) * factor, value / factor):
                if not (is_whole and abs(far) < 0.5) and not (0.05 < value < 1 < far):
                    yield 1.5 * share, [far]
        if is_parameter and not is_whole and 0 <= value <= 1:
            yield 2.0, [share for share in (0.1, 0.5, 0.9, 0.99) if abs(share - value) > 0.05]

    def _compared(self, comparison: Site, site: Site, variable: str | None) -> tuple[Site, int] | None:
        """The comparison and the other side, if this number is one side of it."""
        text, seen = self._anatomy.files[comparison.file].text, self._findings.of(comparison)
        sides = [(int(comparison.facts[0]), comparison.start), (comparison.end, int(comparison.facts[1]))]
        for side, (start, end) in enumerate(sides):
            is_named = variable and re.fullmatch(rf"([\w$]+\.)?{re.escape(variable)}", text[start:end])
            if seen and seen.pairs and (is_named or (comparison.file, start, end) == site[1:4]):
                return comparison, 1 - side
        return None

    def _varies(self, comparison: Site) -> bool:
        counts, true_when = (
            (self._findings.of(comparison) or Seen()).counts,
            TRUE_WHEN[self._anatomy.operator_at(comparison)],
        )
        return len({relation in true_when for relation, count in enumerate(counts) if count}) > 1

    def _thresholds(self, comparison: Site, other_side: int, value: float, is_whole: bool) -> list[float]:
        """Values among those that it was compared with, or just beyond, that would have changed some answer."""
        pairs, true_when = (
            (self._findings.of(comparison) or Seen()).pairs,
            TRUE_WHEN[self._anatomy.operator_at(comparison)],
        )
        others = sorted(pair[other_side] for pair in pairs if math.isfinite(pair[other_side]))

        def answers(threshold: float) -> list[bool]:
            sides = [(threshold, other) if other_side else (other, threshold) for other in others]
            return [
                (LESS if left < right else EQUAL if left == right else GREATER) in true_when for left, right in sides
            ]

        found = [
            *quantiles(others),
            *([others[0] - 1, others[-1] + 1, 2 * others[-1] + 3] if others and is_whole else []),
        ]
        found = [round(each) if is_whole else each for each in found if each >= 0 or others[0] < 0]
        return [each for each in found if answers(each) != answers(value)]

    def _bases(self, edits: tuple[Edit, ...]) -> list[Edit]:
        edited = {edit[:2] for edit in edits}
        unedited = [edit for edit in self.parameters if edit[:2] not in edited][:_MOST_UNEDITED]
        has_numbers = (edit for edit in edits if edit.kind in _TUNABLE)
        return [edit for edit in (*has_numbers, *unedited) if edit.kind not in RANKS or terms_of(edit.argument)[1:]]

    def numbers(self, edits: tuple[Edit, ...]) -> dict[str, float]:
        return {
            f"{edit} at {match.start()}": _LEAST_WEIGHTS[edit in edits]
            for edit in self._bases(edits)
            for match in _NUMBER.finditer(edit.argument)
        }

    def tuned(self, edits: tuple[Edit, ...], weights: Mapping[str, float]) -> dict[Edit, Edit | None]:
        """What takes the place of each edit that changes. None stands for the original's own value."""
        changes: dict[Edit, Edit | None] = {}
        for edit in self._bases(edits):
            own = {match: weights.get(f"{edit} at {match.start()}", 0) for match in _NUMBER.finditer(edit.argument)}
            if any(own.values()) and (new := self._tuned(edit, own)) != edit:
                changes[edit] = new
        return changes

    def _tuned(self, edit: Edit, weights: Mapping[re.Match[str], float]) -> Edit | None:
        if edit.kind in ("number", "setting"):
            site, (match, weight) = site_of(edit, self._anatomy), next(iter(weights.items()))
            value = (
                float(match[0])
                * (-1 if "-" in edit.argument else 1)
                * (self._value(site) if site.kind == "setting" else 1)
            )
            new = self._edit(edit.site, site, stepped(value, weight, self._is_whole(site)))
            return None if new == self._edit(edit.site, site, self._value(site)) else new
        argument = edit.argument
        for match, weight in reversed(list(weights.items())):
            value = stepped(float(match[0]), weight, not match[1], edit.kind in ("guard", "forget"))
            text = numerals.real(value) if match[1] else numerals.whole(value)
            argument = argument[: match.start()] + (text if weight else match[0]) + argument[match.end() :]
        return edit._replace(argument=argument)
