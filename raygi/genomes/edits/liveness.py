"""Tells where an edit can matter: in code that the original executes, and that bears on what it sends and drops."""

import functools
import re

from raygi.genomes.edits.anatomy import CONSTRUCTOR, Anatomy, Site
from raygi.genomes.edits.probing import Findings
from raygi.genomes.edits.syntax import assigned_in, bare, mentions, split

_WORTH = {"NONE": 0.0, "FEEDS": 1.0, "DECIDES": 1.5}
_CALL = re.compile(r"([\w$]+)\s*\(")
_SAVES_WORK = re.compile(
    r".*\b(hasMessage\(.*\)|isTransferring\(\)|canStartTransfer\(\)|isReadyForTransfer\(\)|isEmpty\(\)"
    r"|(size|getNrofMessages)\(\)\s*(==|!=|>|<=)\s*0|(RCV_OK|DENIED_\w+|TRY_LATER_BUSY)\b.*|isDeliveredMessage\(.*\))",
    re.DOTALL,
)
_AVOIDS_A_CRASH = re.compile(r".*[=!]=\s*null|.*\b(containsKey\(.*\)|instanceof\b.*)", re.DOTALL)


class Liveness:
    def __init__(self, anatomy: Anatomy, findings: Findings) -> None:
        self._anatomy, self._findings = anatomy, findings
        self._steps = list(anatomy.of_kind("step").values())

    def step_of(self, site: Site) -> Site | None:
        around = [step for step in self._steps if step.holds(site)]
        return min(around, key=lambda step: step.end - step.start, default=None)

    def has_run(self, step: Site) -> bool:
        seen = self._findings.of(step)
        return seen is None or step.facts[1] == "fixed" or any(seen.counts)

    def worth(self, site: Site) -> float:
        """0 where no edit can matter. An anatomy of an earlier release has no steps, and tells nothing."""
        step = self.step_of(site)
        if step is None:
            return float(not self._steps)
        name = self.variable_set_by(step) if step.method in ("", CONSTRUCTOR) else None
        if name and not self._is_used(name, step.file, set()):
            return 0.0
        return _WORTH[step.facts[0]] * self.has_run(step)

    def _is_used(self, field: str, file: str, tried: set[str]) -> bool:
        """Whether code that runs reads it, other than to copy it in a constructor."""
        tried.add(field)
        for step in self._live:
            text = self._anatomy.text_of(step)
            if mentions(text, field) and (step.file == file or f".{field}" in text):
                other = self.variable_set_by(step) if step.method in ("", CONSTRUCTOR) else None
                if other is None or (other not in tried and self._is_used(other, step.file, tried)):
                    return True
        return False

    def worth_within(self, statement: Site) -> float:
        """That of the statements in it, but not of the conditions that lead to them."""
        inner = [step for step in self._live if statement.holds(step) and step.end == int(step.facts[2])]
        return max((_WORTH[step.facts[0]] for step in inner), default=float(not self._steps))

    def is_reached(self, place: Site) -> bool:
        steps = [step for step in self._steps if (step.file, step.start) == (place.file, int(place.facts[1]))]
        return all(map(self.has_run, steps))

    def would_recurse(self, code: str, place: Site) -> bool:
        """Whether the code calls a method that leads back to the one at this place. Methods are known by name."""
        reached = list(dict.fromkeys(_CALL.findall(bare(code))))
        for method in reached:
            reached += [called for called in self._calls.get(method, ()) if called not in reached]
        return place.method in reached

    @functools.cached_property
    def _calls(self) -> dict[str, set[str]]:
        calls: dict[str, set[str]] = {}
        for step in self._steps:
            calls.setdefault(step.method, set()).update(_CALL.findall(bare(self._anatomy.text_of(step))))
        return {method: called & calls.keys() for method, called in calls.items()}

    @functools.cached_property
    def _live(self) -> list[Site]:
        return [step for step in self._steps if step.facts[0] != "NONE" and self.has_run(step)]

    def variable_set_by(self, step: Site) -> str | None:
        return assigned_in(self._anatomy.text_of(step))

    def is_in_a_routine_condition(self, site: Site) -> bool:
        conditions = self._anatomy.of_kind("condition").values()
        return any(each.holds(site) and is_routine(self._anatomy.text_of(each)) for each in conditions)


def _all_parts(condition: str, *patterns: re.Pattern[str]) -> bool:
    parts = (part.strip("! \t\r\n") for part in split(bare(condition), r"&&|\|\|"))
    return all(any(pattern.fullmatch(part) for pattern in patterns) for part in parts)


def is_routine(condition: str) -> bool:
    """Whether it only spares work that ONE would refuse, or avoids a crash. Without it, no run would be better."""
    return _all_parts(condition, _SAVES_WORK, _AVOIDS_A_CRASH)


def avoids_a_crash(condition: str) -> bool:
    return _all_parts(condition, _AVOIDS_A_CRASH)
