"""Keeps a patch as a person would write it: with no empty block, and no condition that always has the same answer."""

import functools
import re
from collections.abc import Iterator

from raygi.genomes.edits import sums
from raygi.genomes.edits.hooks import HOOKS, RANKS
from raygi.genomes.edits.patch import Patch
from raygi.genomes.edits.rewriting import Edit, site_of
from raygi.genomes.edits.syntax import assigned_in, bare, mentions, split

_BRACKETS = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_OPERAND = rf"[\w$]+(?:{_BRACKETS})?(?:\.[\w$]+(?:{_BRACKETS})?)*"
_UNTIDY = (
    re.compile(rf"\b(?:(?:if|for|while)\s*{_BRACKETS}|else)\s*\{{\s*\}}"),
    re.compile(rf"\b(?:for|while)\s*{_BRACKETS}\s*\{{\s*(?:continue|break|return)\s*;"),
    re.compile(rf"(?:^|[(=,;{{&|]|return)\s*({_OPERAND})\s*(?:[<>=!]=|[-/<>=]|&&|\|\|)\s*\1\s*(?=[),;&|?])"),
    re.compile(rf"(?<![\w$.])({_OPERAND})\.equals\(\1\)"),
    re.compile(r"\bif\s*\(\s*!?(?:true|false)\s*\)|(?<![\w$.])([^;{}\s][^;{}]*;)\s*\1"),
)
"""An empty block or loop; a value that is set against itself; a constant condition, or a statement twice."""
_IN_A_CONDITION = ("negate", "and", "or", "operator", "margin", "number", "expression")


@functools.lru_cache(maxsize=256)
def _flaws(text: str) -> int:
    code = bare(text).replace("this.", "")
    return sum(len(pattern.findall(code)) for pattern in _UNTIDY)


def is_tidy(patch: Patch) -> bool:
    """Whether it is no less so than the original."""
    files = patch.anatomy.files
    return all(_flaws(text) <= _flaws(files[name].text) for name, text in patch.texts().items())


def plainer_patches(patch: Patch) -> list[Patch]:
    """Each has one edit in a plainer form. Whether that does as much is for a simulation to tell."""
    found = (patch.having([*patch.without(edit).edits, new]) for edit in patch.edits for new in _plainer(edit, patch))
    return list(dict.fromkeys(each for each in found if each.is_consistent() and is_tidy(each)))


def _plainer(edit: Edit, patch: Patch) -> Iterator[Edit]:
    if edit.kind in RANKS and len(weights := sums.weights_in(edit.argument)) > 1:
        for gone in weights:
            yield edit._replace(argument=sums.written({name: weights[name] for name in weights if name != gone}))
    elif edit.kind in HOOKS and len(tests := split(edit.argument, " && ")) > 1:
        for gone in tests:
            yield edit._replace(argument=" && ".join(test for test in tests if test != gone))
    elif edit.kind in _IN_A_CONDITION:
        yield from _without_the_condition(edit, patch)


def _without_the_condition(edit: Edit, patch: Patch) -> Iterator[Edit]:
    """The edit may have given a condition one answer for good: one that it is in, or one that reads its result."""
    anatomy, site = patch.anatomy, site_of(edit, patch.anatomy)
    text = anatomy.files[site.file].text
    statement = re.split(r"[;{}]", bare(text[: site.start]))[-1]
    variable = assigned_in(statement)

    def is_affected(start: int, end: int) -> bool:
        return start <= site.start < end or bool(variable and mentions(text[start:end], variable))

    for name, choice in anatomy.of_kind("choice").items():
        if choice.file == site.file and is_affected(choice.start, int(choice.facts[1])):
            yield from (Edit("always", name), Edit("never", name))
    for name, condition in anatomy.of_kind("condition").items():
        if (
            condition.file == site.file
            and is_affected(condition.start, condition.end)
            and anatomy.is_a_result(condition)
        ):
            yield from (Edit("answer", name, "true"), Edit("answer", name, "false"))
    for name, operator in anatomy.of_kind("operator").items():
        if operator.file == site.file and operator.facts[2] == "true":
            if is_affected(int(operator.facts[0]), operator.start):
                yield Edit("keep", name, "right")
            if is_affected(operator.end, int(operator.facts[1])):
                yield Edit("keep", name, "left")
