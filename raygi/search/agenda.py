"""Chooses which move to try next, and learns from each trial which moves are worth a simulation."""

from collections.abc import Sequence
from random import Random
from typing import Any

from raygi.genomes.improvable import Move

LESSONS = {"silent": 0.1, "failed": 0.3, "harmful": 0.8, "behind": 1.0, "close": 1.5, "ahead": 3.0}
"""The factor for a move's weight after each outcome. A silent move gave the counts of its parent."""

_TRIED = 0.02
"""The factor for a move with no other variant left."""
_PRIOR_TRIALS = 2
_KEPT_AFTER_A_CHANGE = 0.7


class Agenda:
    def __init__(self, moves: Sequence[Move]) -> None:
        self._moves = {move.name: move for move in moves}
        self._factors: dict[str, float] = {}
        self._groups: dict[str, tuple[float, float]] = {}
        """The number of each group's trials, and the sum of their lessons."""

    def draw(self, random: Random) -> Move:
        means = {name: (_PRIOR_TRIALS + total) / (_PRIOR_TRIALS + n) for name, (n, total) in self._groups.items()}
        weights = []
        for move in self._moves.values():
            weight = move.weight * self._factors.get(move.name, 1.0)
            for group in move.groups:
                weight *= means.get(group, 1.0)
            weights.append(weight + 1e-12)
        (move,) = random.choices(list(self._moves.values()), weights)
        self._scale(move.name, max(_TRIED, 1 - 1.5 / move.variants))
        return move

    def learn(self, name: str, outcome: str) -> None:
        move = self._moves[name]
        # One trial says little of a move with many variants.
        self._scale(name, LESSONS[outcome] ** (1 / move.variants**0.5))
        for group in move.groups:
            trials, total = self._groups.get(group, (0.0, 0.0))
            self._groups[group] = trials + 1, total + LESSONS[outcome]

    def forget_some(self) -> None:
        """In a changed program, a move may turn out otherwise."""
        kept = _KEPT_AFTER_A_CHANGE
        self._factors = {name: factor**kept for name, factor in self._factors.items()}
        self._groups = {name: (kept * trials, kept * total) for name, (trials, total) in self._groups.items()}

    def _scale(self, name: str, factor: float) -> None:
        self._factors[name] = self._factors.get(name, 1.0) * factor

    def state(self) -> list[Any]:
        return [self._factors, self._groups]

    def restore(self, state: list[Any]) -> None:
        self._factors, self._groups = dict(state[0]), {name: (n, total) for name, (n, total) in state[1].items()}
