"""Makes edits at random, and patches from patches."""

import math
import re
from collections.abc import Sequence
from random import Random

from raygi.genomes.base import Offspring
from raygi.genomes.edits.anatomy import Anatomy, Site
from raygi.genomes.edits.hooks import HOOKS, open_hooks
from raygi.genomes.edits.patch import SITE_KINDS, Edit, Patch, compared_messages

MOST_EDITS = 10

_ATTEMPTS = 50
_NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)?(?![\w.])")
_RANGE = re.compile(r"\{([\d.]+)-([\d.]+)\}")
_OPERATORS = (("<", "<=", ">", ">=", "==", "!="), ("+", "-", "*", "/"), ("&&", "||"))
_TUNABLE = (*HOOKS, "number", "setting", "rekey", "and", "or")
_WEIGHTS = {"guard": 5, "evict": 3, "order": 3, "forget": 2, "setting": 2, "rekey": 2}
_MIX = {"add": 0.4, "tune": 0.25, "replace": 0.1, "remove": 0.05, "crossover": 0.2}

# What any node knows of a message, itself and its peer. Sizes and times are shares, so that they fit any scenario.
_HOP_TESTS = ("m.getHopCount() >= {1-6}", "m.getHopCount() < {1-6}")
_TESTS = (
    *_HOP_TESTS,
    "m.getHopCount() >= {1-4}",
    "m.getTtl() < {0.1-0.95} * msgTtl",
    "m.getTtl() > {0.1-0.95} * msgTtl",
    "m.getSize() > {0.02-0.5} * getBufferSize()",
    "getFreeBufferSize() < {0.05-0.9} * getBufferSize()",
    "peer.getRouter().getFreeBufferSize() < {0.3-3.0} * m.getSize()",
    "peer.getRouter().getBufferSize() < {0.5-2.0} * getBufferSize()",
    "m.getHops().contains(peer)",
)
_RANKS = (
    "m.getHopCount()",
    "m.getSize()",
    "m.getCreationTime()",
    "m.getReceiveTime()",
    "m.getSize() * (m.getHopCount() + {0.3-5.0})",
    "m.getHopCount() - m.getCreationTime() / {200.0-8000.0}",
)


class Breeder:
    def __init__(self, anatomy: Anatomy, only: Sequence[str], without: Sequence[str]) -> None:
        self._anatomy, self._hooks = anatomy, open_hooks(anatomy)
        self.original = Patch(anatomy.router, anatomy.digest, (), anatomy)
        self._sites: dict[str, list[tuple[str, Site]]] = {}
        for (kind, name), site in anatomy.sites.items():
            if not only or site.method in only:
                self._sites.setdefault(kind, []).append((name, site))
        kinds = [kind for kind, at in SITE_KINDS.items() if at in self._sites]
        kinds += [kind for kind, method in self._hooks.items() if not only or method in only]
        self.kinds = [kind for kind in kinds if kind not in without]

    def random(self, random: Random) -> Patch:
        patch = self.original
        for _ in range(random.randint(1, 4)):
            patch = self._with_another(patch, random)
        return patch

    def offspring(self, parent: Patch, mate: Patch, random: Random) -> Offspring:
        for _ in range(_ATTEMPTS):
            (operator,) = random.choices(list(_MIX), list(_MIX.values()))
            child = parent
            if operator == "add":
                child = self._with_another(parent, random)
            elif operator == "crossover":
                child = _joined(parent.original, [each for each in mate.edits if random.random() < 0.6], parent.edits)
            elif parent.edits:
                edit = random.choice(parent.edits)
                child = parent.without(edit)
                if operator == "replace":
                    child = self._with_another(child, random, edit.kind)
                elif operator == "tune":
                    child = _joined(child, [_tuned(edit, random)])
            if child != parent:
                return Offspring(child, operator, 2 if operator == "crossover" else 1)
        return Offspring(self.random(random), "random", 0)

    def _with_another(self, patch: Patch, random: Random, like: str | None = None) -> Patch:
        for _ in range(_ATTEMPTS):
            kinds = [like] if like in self.kinds else self.kinds
            edit = self._edit(random.choices(kinds, [_WEIGHTS.get(kind, 1) for kind in kinds])[0], random)
            if edit and (longer := _joined(patch, [edit])) != patch:
                return longer
        return patch

    def _edit(self, kind: str, random: Random) -> Edit | None:
        if kind in ("guard", "forget"):
            tests = random.sample(_TESTS, random.choice((1, 1, 2)))
            tests = ["m.getTo() == peer"] if kind == "forget" and random.random() < 0.3 else tests
            return Edit(kind, self._hooks[kind], _filled(" && ".join(tests), random))
        if kind in HOOKS:
            return Edit(kind, self._hooks[kind], _rank(random))
        name, site = random.choice(self._sites[SITE_KINDS[kind]])
        arguments = self._arguments(kind, site, random)
        return Edit(kind, name, random.choice(arguments)) if arguments else None

    def _arguments(self, kind: str, site: Site, random: Random) -> list[str]:
        """Those with which an edit of this kind should compile there."""
        text_of = self._anatomy.text_of
        if kind in ("move", "copy"):
            return [name for name, place in self._sites.get("place", ()) if _may_stand(site, place)]
        if kind == "swap":
            return [name for name, it in self._sites["statement"] if _may_stand(site, it) and _may_stand(it, site)]
        if kind in ("and", "or"):
            others = [text_of(it) for _, it in self._sites["condition"] if it != site and it.fits(site)]
            tests = [test.replace("m.", f"{m}.") for m in site.locals_of("core.Message") for test in _HOP_TESTS]
            return [each for each in others if "\n" not in each] + [_filled(test, random) for test in tests]
        if kind == "operator":
            old = text_of(site).strip()
            return [new for family in _OPERATORS if old in family for new in family if new != old]
        if kind == "keep":
            return ["left", "right"] * (site.facts[2] == "true")
        if kind == "number":
            value, its_type = site.facts
            new = _nudged(float(value), its_type in ("int", "long"), random) + {"long": "L", "float": "f"}.get(
                its_type, ""
            )
            return [f"({new})" if new.startswith("-") else new]
        if kind == "setting":
            return ["" if site.facts[0] == "boolean" else _filled("{0.25-4.0}", random)]
        if kind == "expression":
            others = [text_of(it) for _, it in self._sites[kind] if it.facts == site.facts and it.fits(site)]
            return sorted(
                {each for each in (*others, *site.locals_of(site.facts[0])) if "\n" not in each} - {text_of(site)}
            )
        if kind == "rekey":
            return [_rank(random)] * (len(compared_messages(site)) == 2 and site.facts[0] != "-1")
        return [""]


def _may_stand(statement: Site, place: Site) -> bool:
    jumps, declares = statement.facts
    is_elsewhere = not statement.start <= place.start <= statement.end
    clashes = set(declares.split(",")) & {each.partition(":")[0] for each in place.scope}
    return (
        statement.fits(place)
        and is_elsewhere
        and not clashes
        and (jumps == "false" or place.method == statement.method)
    )


def _joined(patch: Patch, *groups: Sequence[Edit]) -> Patch:
    """With as many of the edits as fit, the earlier first."""
    for edit in (edit for group in groups for edit in group):
        longer = patch.having([*patch.edits, edit])
        if longer.size <= MOST_EDITS and longer.is_consistent():
            patch = longer
    return patch


def _rank(random: Random) -> str:
    return random.choice(("{}", "-({})")).format(_filled(random.choice(_RANKS), random))


def _filled(template: str, random: Random) -> str:
    def drawn(bounds: re.Match[str]) -> str:
        value = math.exp(random.uniform(math.log(float(bounds[1])), math.log(float(bounds[2]))))
        return _written(value, "." not in bounds[1])

    return _RANGE.sub(drawn, template)


def _written(value: float, is_whole: bool) -> str:
    return str(round(value)) if is_whole else repr(float(f"{value:.3g}"))


def _nudged(value: float, is_whole: bool, random: Random) -> str:
    """A share stays a share."""
    factor = math.exp(random.gauss(0, 0.5))
    if is_whole:
        near = round(value * factor)
        return str(min(near if near != value else round(value) + random.choice((-1, 1)), 2**31 - 1))
    if 0 < value < 1:
        share = value * factor / (1 - value + value * factor)
        return repr(round(share, 2 - math.floor(math.log10(min(share, 1 - share) or 1))))
    return _written(value * factor, False)


def _tuned(edit: Edit, random: Random) -> Edit:
    numbers = list(_NUMBER.finditer(edit.argument)) if edit.kind in _TUNABLE else []
    if not numbers:
        return edit
    number = random.choice(numbers)
    new = _nudged(float(number[0]), not number[1], random).removeprefix("-")
    return edit._replace(argument=edit.argument[: number.start()] + new + edit.argument[number.end() :])
