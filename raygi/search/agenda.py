"""Chooses which moves to try next, and learns from each trial which moves are worth a simulation."""

import math
import operator
from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from raygi.genomes.improvable import Move

LESSONS = {"silent": 0.1, "failed": 0.3, "harmful": 0.8, "behind": 1.0, "close": 1.5, "ahead": 3.0}
"""The factor for a move's weight after each outcome. A silent move gave the counts of its parent."""

_TRIED = 0.02
"""The factor for a move with no other variant left."""
_HIDDEN = 0.5
"""The factor for a move whose own effect was hidden by the others in its trial."""
_PRIOR_TRIALS, _PRIOR_CHANCE = 2, 0.08
_MOST_SILENCE, _MOST_AT_ONCE = 0.15, 5
_KEPT_AFTER_A_CHANGE = 0.7


class _Record(NamedTuple):
    """Of a group of moves."""

    trials: float = 0.0
    lessons: float = 0.0
    silent: float = 0.0
    failed: float = 0.0


class Agenda:
    def __init__(self, moves: Sequence[Move]) -> None:
        self._moves = {move.name: move for move in moves}
        self._factors: dict[str, float] = {}
        self._groups: dict[str, _Record] = {}

    def draw(self, random: Random) -> list[Move]:
        """Moves that are likely to be silent share a simulation, because one silent run rules them all out."""
        means = {
            name: (_PRIOR_TRIALS + each.lessons) / (_PRIOR_TRIALS + each.trials) for name, each in self._groups.items()
        }
        weights = {
            name: move.weight * self._factors.get(name, 1.0) * math.prod(means.get(each, 1.0) for each in move.groups)
            for name, move in self._moves.items()
        }
        drawn: list[Move] = []
        while math.prod(map(self._silence, drawn)) > _MOST_SILENCE and len(drawn) < _MOST_AT_ONCE and weights:
            chances = [
                weight * (self._worth_as_partner(self._moves[name]) if drawn else 1) + 1e-12
                for name, weight in weights.items()
            ]
            (name,) = random.choices(list(weights), chances)
            del weights[name]
            drawn.append(self._moves[name])
            self._scale(name, _after_a_draw(drawn[-1]))
        return drawn

    def _worth_as_partner(self, move: Move) -> float:
        """One that surely matters, or fails, would hide the others' gain. One that is surely silent adds nothing."""
        silence = self._silence(move)
        return silence * (1 - silence) * (1 - self._chance(move, "failed")) ** 4

    def _silence(self, move: Move) -> float:
        return self._chance(move, "silent")

    def _chance(self, move: Move, outcome: str) -> float:
        """What is known of a wider group stands in where little is known of a narrower one."""
        chance = _PRIOR_CHANCE
        for group in move.groups:
            record = self._groups.get(group, _Record())
            chance = (getattr(record, outcome) + _PRIOR_TRIALS * chance) / (record.trials + _PRIOR_TRIALS)
        return min(chance, 0.99)

    def learn(self, names: Sequence[str], outcome: str) -> None:
        """Of several moves, each is taken to have caused the outcome with the chance that its groups give it."""
        moves = [self._moves[name] for name in names]
        chances = [self._chance(move, outcome) if outcome == "failed" else 1 - self._silence(move) for move in moves]
        some_did = 1 - math.prod(1 - chance for chance in chances)
        for move, chance in zip(moves, chances, strict=True):
            blame = 1.0 if outcome == "silent" or len(moves) == 1 else chance / some_did
            # A failure says nothing of what the other moves would have done.
            trials = blame if outcome == "failed" else 1.0
            silent = 1.0 if outcome == "silent" else trials - blame
            lessons = blame * LESSONS[outcome] + (trials - blame) * LESSONS["silent"]
            # One trial says little of a move with many variants.
            self._scale(move.name, LESSONS[outcome] ** (blame / move.variants**0.5))
            self._scale(move.name, max(1.0, _HIDDEN / _after_a_draw(move)) ** (1 - blame))
            news = _Record(trials, lessons, silent, blame * (outcome == "failed"))
            for group in move.groups:
                self._groups[group] = _Record(*map(operator.add, self._groups.get(group, _Record()), news))

    def forget_some(self) -> None:
        """In a changed program, a move may turn out otherwise."""
        kept = _KEPT_AFTER_A_CHANGE
        self._factors = {name: factor**kept for name, factor in self._factors.items()}
        self._groups = {name: _Record(*(kept * each for each in record)) for name, record in self._groups.items()}

    def _scale(self, name: str, factor: float) -> None:
        self._factors[name] = self._factors.get(name, 1.0) * factor

    def state(self) -> list[Any]:
        return [self._factors, self._groups]

    def restore(self, state: list[Any]) -> None:
        self._factors, self._groups = dict(state[0]), {name: _Record(*record) for name, record in state[1].items()}


def _after_a_draw(move: Move) -> float:
    return max(_TRIED, 1 - 1.5 / move.variants)
