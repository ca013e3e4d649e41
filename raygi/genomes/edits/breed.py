"""Makes patches from patches."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from random import Random

from raygi.genomes.base import Offspring
from raygi.genomes.edits.anatomy import Anatomy
from raygi.genomes.edits.constants import Constants
from raygi.genomes.edits.hooking import Hooking
from raygi.genomes.edits.hooks import HOOKS
from raygi.genomes.edits.initialising import initialising_options
from raygi.genomes.edits.liveness import Liveness
from raygi.genomes.edits.logic import Logic
from raygi.genomes.edits.patch import MOST_EDITS, Patch
from raygi.genomes.edits.probing import Findings
from raygi.genomes.edits.rewriting import Edit, site_of
from raygi.genomes.edits.tidying import is_tidy
from raygi.genomes.edits.updates import update_options
from raygi.genomes.improvable import Move

_ATTEMPTS = 50
_REMOVE, _TUNE = "remove", "tune"
_SHARES = {_REMOVE: 0.04, _TUNE: 0.08}
"""Of the weight of all the other moves."""
_MANY = 30
_CROSSOVER = 0.2
_MAY_REPEAT = ("insert", "copy", *(kind for kind, hook in HOOKS.items() if hook.repeats))


class Breeder:
    def __init__(
        self, anatomy: Anatomy, only: Sequence[str], without: Sequence[str], own_code: bool = False, survey: str = ""
    ) -> None:
        self.original = Patch(anatomy.router, anatomy.digest, (), anatomy)
        findings = Findings(anatomy, survey)
        liveness = Liveness(anatomy, findings)
        self._constants, self._hooking = Constants(anatomy, findings, liveness), Hooking(anatomy, findings, liveness)
        found = [*Logic(anatomy, findings, liveness).options(), *self._constants.options()]
        found += [*update_options(anatomy, liveness), *initialising_options(anatomy, liveness)]
        found += [] if own_code else self._hooking.options()
        self._options = {
            each.move.name: each
            for each in found
            if (not only or each.method in only) and each.move.kind not in without
        }
        self._constants.parameters = [
            edit
            for edit in self._constants.parameters
            if (not only or site_of(edit, anatomy).method in only) and edit.kind not in without
        ]
        self.kinds = list(dict.fromkeys(each.move.kind for each in self._options.values()))

    @functools.cached_property
    def moves(self) -> list[Move]:
        adding = [each.move for each in self._options.values()]
        total = sum(move.weight for move in adding)
        return [*adding, *(Move(name, name, share * total, _MANY) for name, share in _SHARES.items())]

    def moved(self, patch: Patch, move: Move, random: Random) -> Patch:
        if move.name == _REMOVE:
            return patch.without(random.choice(patch.edits)) if patch.edits else patch
        if move.name == _TUNE:
            names = [name for name, least in self.numbers(patch).items() if least < 1]
            return self.tuned(patch, {random.choice(names): random.gauss(0, 2)}) if names else patch
        edit, replaced = self._hooking.fitted(random.choice(self._options[move.name].edits), patch.edits, random)
        # An earlier edit may only have made up for a fault that this one mends.
        in_the_way = [each for each in patch.edits if not patch.having([each, edit]).is_consistent()]
        child = self._changed(patch, [*in_the_way, *filter(None, [replaced])], [edit])
        return child if edit in child.edits and child.texts() != patch.texts() else patch

    def _changed(self, patch: Patch, gone: Iterable[Edit], new: Iterable[Edit]) -> Patch:
        """With those of the new edits that fit. One takes the place of any of its kind at its site."""
        changed = patch.having(set(patch.edits) - set(gone))
        for edit in new:
            kept = [each for each in changed.edits if each[:2] != edit[:2] or edit.kind in _MAY_REPEAT]
            longer = changed.having([*kept, edit])
            if longer.size <= MOST_EDITS and longer.is_consistent() and is_tidy(longer):
                changed = longer
        return changed

    def rebased(self, child: Patch, parent: Patch, onto: Patch) -> Patch:
        return self._changed(
            onto, set(parent.edits) - set(child.edits), [e for e in child.edits if e not in parent.edits]
        )

    def numbers(self, patch: Patch) -> dict[str, float]:
        return self._constants.numbers(patch.edits)

    def tuned(self, patch: Patch, weights: Mapping[str, float]) -> Patch:
        changes = self._constants.tuned(patch.edits, weights)
        return self._changed(patch, changes, filter(None, changes.values()))

    def random(self, random: Random) -> Patch:
        patch = self.original
        for _ in range(random.randint(1, 4)):
            patch, _ = self._after_a_move(patch, self.moves[: -len(_SHARES)], random)
        return patch

    def offspring(self, parent: Patch, mate: Patch, random: Random) -> Offspring:
        if random.random() < _CROSSOVER:
            child = self._changed(parent, [], [edit for edit in mate.edits if random.random() < 0.6])
            if child != parent:
                return Offspring(child, "crossover", 2)
        return Offspring(*self._after_a_move(parent, self.moves, random), 1)

    def _after_a_move(self, patch: Patch, moves: Sequence[Move], random: Random) -> tuple[Patch, str]:
        for move in random.choices(moves, [move.weight for move in moves], k=_ATTEMPTS) if self._options else ():
            if (child := self.moved(patch, move, random)) != patch:
                return child, move.kind
        return patch, "none"
