"""Keeps a patch as a person would write it: with no empty block, constant condition or dead code."""

import functools
import re
from collections.abc import Iterator

from raygi.genomes.edits import sums
from raygi.genomes.edits.anatomy import Site
from raygi.genomes.edits.hooks import HOOKS, RANKS
from raygi.genomes.edits.patch import MOST_EDITS, Patch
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
_MAY_LEAVE_DEAD_CODE = ("delete", "move", "always", "never")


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
    found = [patch.having([*patch.without(edit).edits, new]) for edit in patch.edits for new in _plainer(edit, patch)]
    found += (
        each for edit in patch.edits if edit.kind in _MAY_LEAVE_DEAD_CODE for each in _without_dead_code(edit, patch)
    )
    others = (each for each in dict.fromkeys(found) if each != patch and each.size <= MOST_EDITS)
    return [each for each in others if each.is_consistent() and is_tidy(each)]


def _without_dead_code(edit: Edit, patch: Patch) -> Iterator[Patch]:
    """What is left around the edit may do nothing. So a statement around it goes, or else each call of its method."""
    anatomy, site = patch.anatomy, site_of(edit, patch.anatomy)
    statements = anatomy.of_kind("statement").values()
    yield from (_deleting([each], patch) for each in statements if each.holds(site))
    call = re.compile(rf"([\w$]+\.)*{re.escape(site.method)}\s*{_BRACKETS}\s*;")
    if calls := [each for each in statements if call.fullmatch(bare(anatomy.text_of(each)))]:
        own = [each for each in _at_sites(patch) if site_of(each, anatomy).method == site.method]
        callers = [_with_what_it_would_empty(each, patch) for each in calls]
        yield _deleting(callers, patch.having(set(patch.edits) - set(own)))


def _with_what_it_would_empty(statement: Site, patch: Patch) -> Site:
    around = [each for each in patch.anatomy.of_kind("statement").values() if each.holds(statement)]
    around.sort(key=lambda each: each.end - each.start)
    return next((each for each in around if is_tidy(_deleting([each], patch.original))), statement)


def _deleting(statements: list[Site], patch: Patch) -> Patch:
    """The edits inside them go too."""
    anatomy = patch.anatomy
    inside = {edit for edit in _at_sites(patch) if any(each.holds(site_of(edit, anatomy)) for each in statements)}
    return patch.having([*set(patch.edits) - inside, *(Edit("delete", anatomy.name_of(each)) for each in statements)])


def _at_sites(patch: Patch) -> list[Edit]:
    return [edit for edit in patch.edits if edit.kind not in HOOKS]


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
