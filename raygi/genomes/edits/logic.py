"""The edits to a router's conditions, expressions and statements that could change what it does."""

import math
import re
from collections.abc import Iterator

from raygi.genomes import numerals
from raygi.genomes.edits.anatomy import CONSTRUCTOR, Anatomy, Site
from raygi.genomes.edits.liveness import Liveness, avoids_a_crash, is_routine
from raygi.genomes.edits.options import Option, option
from raygi.genomes.edits.probing import EQUAL, GREATER, LESS, TRUE_WHEN, Findings, quantiles
from raygi.genomes.edits.rewriting import Edit
from raygi.genomes.edits.syntax import bare, mentions

_TURNED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "==": "!=", "!=": "=="}
_WITH_OR_WITHOUT_EQUAL = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_PARTNERS = {"+": "-", "-": "+", "*": "/", "/": "*", "min": "max", "max": "min", "floor": "ceil", "ceil": "floor"}
_ARITHMETIC = ("+", "-", "*", "/")
_FACTORS = ("0.5", "0.8", "1.25", "2.0")
_OFTEN = 20
"""An edit that would change fewer answers than this is unlikely to change a run."""
_CONSTANT = re.compile(r"[-\d.LfdD]+|([\w$]+\.)?[A-Z][A-Z_\d]*")


class Logic:
    def __init__(self, anatomy: Anatomy, findings: Findings, liveness: Liveness) -> None:
        self._anatomy, self._findings, self._liveness = anatomy, findings, liveness
        self._conditions = list(anatomy.of_kind("condition").values())

    def options(self) -> Iterator[Option]:
        ways = {
            "condition": self._at_condition,
            "operator": self._at_operator,
            "choice": self._at_choice,
            "expression": self._at_expression,
            "statement": self._at_statement,
            "comparator": self._at_comparator,
        }
        for (kind, name), site in self._anatomy.sites.items():
            if kind in ways and (worth := self._worth(site)):
                for its_kind, arguments, weight in ways[kind](site):
                    edits = [Edit(its_kind, name, argument) for argument in arguments]
                    yield from option(edits, weight * worth, site.method, self._liveness.step_of(site))

    def _worth(self, site: Site) -> float:
        if site.kind == "statement":
            return self._liveness.worth_within(site)
        if site.kind == "comparator":
            return self._liveness.worth_within(site._replace(end=int(site.facts[1])))
        if site.kind == "choice":
            site = site._replace(end=int(site.facts[1]))
        # An operand of && may never be asked, though its statement runs.
        is_asked = all(
            self._times(each, True) + self._times(each, False) for each in self._conditions if each.holds(site)
        )
        # `reverse` stands for most of what an edit inside a comparator can do.
        return self._liveness.worth(site) * is_asked * (0.2 if site.method == "compare" else 1)

    def _times(self, condition: Site | None, answer: bool) -> float:
        """How often it gave the answer: 0 for never, and 1 for often or unknown."""
        seen = self._findings.of(condition) if condition else None
        return min(1.0, seen.counts[GREATER if answer else LESS] / _OFTEN) if seen else 1.0

    def _widest_condition(self, file: str, start: int, end: int) -> Site | None:
        inside = (each for each in self._conditions if each.file == file and start <= each.start and each.end <= end)
        return max(inside, key=lambda each: each.end - each.start, default=None)

    def _at_condition(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        text, operators = self._anatomy.text_of(site), self._anatomy.of_kind("operator").values()
        has_operator = any((each.file, *map(int, each.facts[:2])) == site[1:4] for each in operators)
        never_varies = not (self._times(site, True) and self._times(site, False))
        if not has_operator:
            is_suspect = never_varies and not text.isidentifier()
            yield "negate", [""], 0.4 if avoids_a_crash(text) else (1.5 if is_routine(text) else 3) * (1 + is_suspect)
        if not is_routine(text) and self._anatomy.is_a_result(site):
            yield from (("answer", [str(new).lower()], 1.5 * self._times(site, not new)) for new in (True, False))
        if not is_routine(text) and not never_varies:
            others = [
                other
                for each in self._conditions
                if each.fits(site) and self._times(each, True) and self._times(each, False)
                if not (each.holds(site) or site.holds(each) or is_routine(other := self._anatomy.text_of(each)))
                if "\n" not in other and other not in (text, "true", "false") and not self._leads_to(each, site)
                if not self._liveness.would_recurse(other, site)
            ]
            yield "and", others, 0.4
            yield "or", others, 0.4

    def _leads_to(self, condition: Site, site: Site) -> bool:
        """Whether its `if` decides that the site is reached, so that its answer there is known."""
        for choice in self._anatomy.of_kind("choice").values():
            if choice.holds(condition) and condition.end <= int(choice.facts[1]):
                return choice._replace(end=max(int(choice.facts[4]), int(choice.facts[7]))).holds(site)
        return False

    def _at_operator(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        old = self._anatomy.operator_at(site)
        if old in TRUE_WHEN:
            yield from self._at_comparison(site, old)
        elif old in ("&&", "||"):
            sides = {"left": (int(site.facts[0]), site.start), "right": (site.end, int(site.facts[1]))}
            left, right = (self._widest_condition(site.file, *span) for span in sides.values())
            weights = [
                0 if each and is_routine(self._anatomy.text_of(each)) else self._times(each, old == "||")
                for each in (right, left)
            ]
            yield from (("keep", [side], weight) for side, weight in zip(sides, weights, strict=True))
            yield "operator", ["||" if old == "&&" else "&&"], 1.5 if any(weights) else 0.3
        elif old in _PARTNERS:
            yield "operator", [_PARTNERS[old]], 2
            yield (
                "operator",
                [new for new in _ARITHMETIC if old in _ARITHMETIC and new not in (old, _PARTNERS[old])],
                0.4,
            )

    def _at_comparison(self, site: Site, old: str) -> Iterator[tuple[str, list[str], float]]:
        seen, text = self._findings.of(site), self._anatomy.files[site.file].text
        counts = seen.counts if seen else (_OFTEN, _OFTEN, _OFTEN, 0)

        def changes(new: str) -> float:
            return min(1.0, sum(counts[relation] for relation in TRUE_WHEN[old] ^ TRUE_WHEN[new]) / _OFTEN)

        never_varies = len({relation in TRUE_WHEN[old] for relation, count in enumerate(counts) if count}) == 1
        is_routine_test = self._liveness.is_in_a_routine_condition(site)
        yield "operator", [_TURNED[old]], (2 if is_routine_test else 6) * (1 + never_varies) * changes(_TURNED[old])
        if old not in _WITH_OR_WITHOUT_EQUAL or is_routine_test:
            return
        for new in (_WITH_OR_WITHOUT_EQUAL[old], _TURNED[_WITH_OR_WITHOUT_EQUAL[old]]):
            yield "operator", [new], 1.5 * changes(new) * min(1.0, counts[EQUAL] / _OFTEN)
        operands = text[int(site.facts[0]) : site.start], text[site.end : int(site.facts[1])]
        if not any(_CONSTANT.fullmatch(each) or "SimClock" in each for each in operands):
            yield from self._margins(site)

    def _margins(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        seen = self._findings.of(site)
        pairs = [pair for pair in seen.pairs if all(map(math.isfinite, pair))] if seen else []
        factors = [f for f in _FACTORS if not seen or any((a > b) != (a > b * float(f)) for a, b in pairs)]
        yield "margin", [f"* {factor}" for factor in factors], 3
        is_whole = all(each == round(each) for pair in pairs for each in pair)
        for sign, side in (("+", 1), ("-", -1)):
            gaps = quantiles(sorted(side * (a - b) for a, b in pairs if side * (a - b) > 1e-6), (0.2, 0.5, 0.8))
            offsets = [numerals.whole(gap) if is_whole else numerals.real(gap, 2) for gap in gaps]
            yield "margin", [f"{sign} {offset}" for offset in offsets], 2

    def _at_choice(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        condition = self._widest_condition(site.file, site.start, int(site.facts[1]))
        if condition and not is_routine(self._anatomy.text_of(condition)):
            yield "always", [""], 1.5 * self._times(condition, False)
            yield "never", [""], 1.5 * self._times(condition, True) * (site.facts[5] != "-1")

    def _at_expression(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        text_of, its_type = self._anatomy.text_of, site.facts[0]
        sites = self._anatomy.of_kind("expression").values()
        others = [
            text_of(each) for each in sites if each.facts == site.facts and each.fits(site) and not each.holds(site)
        ]
        found = {
            each
            for each in (*others, *site.locals_of(its_type))
            if "\n" not in each and not self._liveness.would_recurse(each, site)
        }
        same = {text_of(site).removeprefix("this."), f"this.{text_of(site)}", text_of(site)}
        # Two names for a message or a host mostly stand for the same one.
        weight = 0.15 if its_type.startswith("core.") else 0.6
        yield "expression", sorted(found - same), 0 if self._liveness.is_in_a_routine_condition(site) else weight

    def _at_statement(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        text = bare(self._anatomy.text_of(site))
        shortcut = re.fullmatch(r"if\s*\((.*)\)\s*\{?\s*(continue|return)\b[^;]*;\s*\}?", text, re.DOTALL)
        if shortcut and is_routine(shortcut[1]):
            return
        yield "delete", [""], 0.7 if re.match(r"(for|while|do)\b", text) else 1.3
        places = {
            name: place
            for name, place in self._anatomy.of_kind("place").items()
            if may_stand(site, place) and self._liveness.is_reached(place)
            if place.method == site.method or not self._liveness.would_recurse(text, place)
        }
        elsewhere = {name: place for name, place in places.items() if place.method != site.method}
        using_unread = [name for name, place in places.items() if any(mentions(text, n) for n in place.unread)]
        yield "copy", [name for name, place in elsewhere.items() if place.facts[0] != "between"], 0.4
        yield "copy", [name for name in using_unread if places[name].facts[0] != "between"], 5
        yield "move", [name for name, place in places.items() if place.scope != site.scope], 0.15
        statements = self._anatomy.of_kind("statement").items()
        others = {
            name: each for name, each in statements if self._liveness.worth_within(each) and each.scope != site.scope
        }
        yield "swap", [name for name, each in others.items() if may_stand(site, each) and may_stand(each, site)], 0.1

    def _at_comparator(self, site: Site) -> Iterator[tuple[str, list[str], float]]:
        body = site._replace(end=int(site.facts[1]))
        comparisons = [each for each in self._anatomy.of_kind("operator").values() if body.holds(each)]
        seen = [self._findings.of(each) for each in comparisons if self._anatomy.operator_at(each) in TRUE_WHEN]
        has_only_ties = bool(seen) and all(each and not each.counts[LESS] + each.counts[GREATER] for each in seen)
        yield "reverse", [""], 0 if has_only_ties else 4


def may_stand(statement: Site, place: Site) -> bool:
    """At a place, or in place of another statement."""
    jumps, declares, is_quiet, _ = statement.facts
    is_elsewhere = not statement.start <= place.start <= statement.end
    clashes = set(declares.split(",")) & {each.partition(":")[0] for each in place.scope}
    return (
        statement.fits(place)
        and place.method != CONSTRUCTOR
        and is_elsewhere
        and not clashes
        and (jumps == "false" or place.method == statement.method)
        and (is_quiet == "true" or not place.is_guarded)
    )
