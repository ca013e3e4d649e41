"""Chooses which moves to try next, and learns from each trial which moves are worth a simulation."""

import math
import operator
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

from raygi.genomes.improvable import Move

LESSONS = {"silent": 0.1, "failed": 0.3, "harmful": 0.8, "behind": 1.0, "close": 1.5, "ahead": 3.0}
"""The factor for a move's weight after each outcome. A silent move gave the counts of its parent."""

_TRIED = 0.02
"""The factor for a move with no other variant left."""
_HIDDEN = 0.5
"""The factor for a move whose own effect was hidden by the others in its trial."""
_PAIRS_AFTER, _SHARE_OF_PAIRS = 100, 0.15
_SPENT = 0.3
"""A move whose factor is lower has had its place in the opening."""
_PRIOR_TRIALS, _PRIOR_CHANCE = 2, 0.08
_OPENING, _PROMISING = 30, 3
"""So many trials are for moves with so many times the mean weight."""
_MOST_AT_ONCE, _MOST_DRAWS = 5, 15
_USUAL_RISK, _LOW_RISK, _TOO_MANY = 0.25, 0.08, 0.1
"""Chances of a silent trial. The low one holds while too many of the trials so far have been silent."""
_EVERY_TRIAL = "every trial"
_KEPT_AFTER_A_STEP, _KEPT_AFTER_A_LEAP = 0.7, 0.1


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
        # A move with no group has a weight that stands for many moves.
        grouped = [move for move in moves if move.groups]
        total = sum(move.weight for move in grouped)
        self._promising = [move.name for move in grouped if move.weight * len(grouped) >= _PROMISING * total]
        self._draws = 0
        """Since the start, or the last leap."""

    def draw(self, random: Random, make: Callable[[Move], bool]) -> None:
        """Chooses the moves of one trial. `make` adds a move to the program, and says whether it could."""
        means = {
            name: (_PRIOR_TRIALS + each.lessons) / (_PRIOR_TRIALS + each.trials) for name, each in self._groups.items()
        }
        weights = {
            name: move.weight * self._factors.get(name, 1.0) * math.prod(means.get(each, 1.0) for each in move.groups)
            for name, move in self._moves.items()
        }
        self._draws += 1
        if self._draws <= _OPENING and self._open(weights, make):
            return
        if self._draws > _PAIRS_AFTER and self._promising and random.random() < _SHARE_OF_PAIRS:
            self._draw_a_pair(random, make)
        else:
            self._draw_several(weights, random, make)

    def _open(self, weights: dict[str, float], make: Callable[[Move], bool]) -> bool:
        """The most promising moves come first, and alone, so that no other can hide their gain."""
        ranked = sorted(self._promising, key=lambda name: -weights[name])
        fresh = [name for name in ranked if self._factors.get(name, 1.0) > _SPENT]
        return any(self._is_made(name, make) for name in fresh[:_MOST_DRAWS])

    def _draw_a_pair(self, random: Random, make: Callable[[Move], bool]) -> None:
        """Two faults may hide each other, so that it gains nothing to mend either alone."""
        chances = [self._moves[name].weight for name in self._promising]
        for name in dict.fromkeys(random.choices(self._promising, chances, k=2)):
            make(self._moves[name])

    def _draw_several(self, weights: dict[str, float], random: Random, make: Callable[[Move], bool]) -> None:
        """Moves that are likely to be silent share a simulation, because one silent run rules them all out."""
        so_far = self._groups.get(_EVERY_TRIAL, _Record())
        risk = _LOW_RISK if so_far.silent > 1 + _TOO_MANY * so_far.trials else _USUAL_RISK
        made: list[Move] = []
        for _ in range(min(len(weights), _MOST_DRAWS)):
            chances = [
                weight * (self._worth_as_partner(self._moves[name]) if made else 1) + 1e-12
                for name, weight in weights.items()
            ]
            (name,) = random.choices(list(weights), chances)
            del weights[name]
            if self._is_made(name, make):
                made.append(self._moves[name])
            if len(made) == _MOST_AT_ONCE or math.prod(map(self._silence, made)) <= risk:
                return

    def _is_made(self, name: str, make: Callable[[Move], bool]) -> bool:
        self._scale(name, _after_a_draw(self._moves[name]))
        return make(self._moves[name])

    def _worth_as_partner(self, move: Move) -> float:
        """One that surely matters, or fails, would hide the others' gain. One that is surely silent adds nothing."""
        silence = self._silence(move) if move.groups else 0.0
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
                self._note(group, news)
        self._note(_EVERY_TRIAL, _Record(trials=1, silent=outcome == "silent"))

    def _note(self, group: str, news: _Record) -> None:
        self._groups[group] = _Record(*map(operator.add, self._groups.get(group, _Record()), news))

    def forget_some(self, is_a_leap: bool) -> None:
        """In a changed program, a move may turn out otherwise. A large gain may have laid another fault bare."""
        kept = _KEPT_AFTER_A_LEAP if is_a_leap else _KEPT_AFTER_A_STEP
        if is_a_leap:
            self._draws = 0
        self._factors = {name: factor**kept for name, factor in self._factors.items()}
        self._groups = {name: _Record(*(kept * each for each in record)) for name, record in self._groups.items()}

    def _scale(self, name: str, factor: float) -> None:
        self._factors[name] = self._factors.get(name, 1.0) * factor

    def state(self) -> list[Any]:
        return [self._factors, self._groups, self._draws]

    def restore(self, state: list[Any]) -> None:
        self._factors, self._groups = dict(state[0]), {name: _Record(*record) for name, record in state[1].items()}
        self._draws = state[2]


def _after_a_draw(move: Move) -> float:
    return max(_TRIED, 1 - 1.5 / move.variants)
