"""Tunes all the numbers of a sketch together, by an evolution strategy that never waits for a result.

Trials come in heats of mirrored pairs. A heat shares one case and the next takes another, so each trial is one
simulation, and no luck is kept. A batch is the heats of one step. As the gains shrink so do the steps, and each weight
then rests on more cases.
"""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy as np

from raygi.genomes import Program
from raygi.genomes.base import Sketch, Vector
from raygi.search.objectives import Score

HEAT = 20
_FIRST_STEP = 0.45
_HALF_STEP_AFTER = 40
"""Batches."""
_DECAY = 0.055
"""Draws a weight that does nothing towards 0, so that its term can be told and dropped."""
_REVISE_EVERY = 10
_AVERAGE_OVER = 14
_TOUCHINESS_OVER = 50


@dataclass
class _Batch:
    names: list[str]
    seed: int
    scores: list[Score] = field(default_factory=list)


class Tuner:
    def __init__(self, sketch: Sketch, heats: int, random: Random) -> None:
        self.sketch, self._heats, self._random = sketch, heats, random
        self._under_way: deque[_Batch] = deque()
        self._finished = self._adopted_at = 0
        # A larger batch says more, so fewer of them are needed to judge a weight.
        self._haste: float = heats**0.25

    @property
    def begun(self) -> int:
        """Batches."""
        return self._finished + len(self._under_way)

    @property
    def _age(self) -> float:
        return self._finished * self._haste

    def batch(self, lenders: Sequence[Program]) -> Sequence[Program]:
        # Just after a new start most weights are 0, and terms would be dropped blindly.
        if self.begun % _REVISE_EVERY == 0 and self._finished - self._adopted_at >= max(1, len(self._under_way)):
            self.sketch.revise(lenders, self._random)
        dials = self.sketch.dials()
        batch = _Batch(list(dials), self._random.getrandbits(32))
        self._under_way.append(batch)
        reach = 1 / math.sqrt(1 + self._age / (2 * _HALF_STEP_AFTER))
        return self.sketch.programs(np.array([dial.weight for dial in dials.values()]) + reach * self._offsets(batch))

    def adopt(self, program: Program) -> None:
        """What is under way says nothing about the new start."""
        self.sketch.adopt(program)
        self._adopted_at = self.begun
        for batch in self._under_way:
            batch.names = [""] * len(batch.names)

    def tell(self, score: Score) -> None:
        """In the order of the batches and their programs."""
        scores = self._under_way[0].scores
        scores.append(score)
        if len(scores) == HEAT * self._heats:
            self._learn(self._under_way.popleft())
            self._finished += 1

    def _offsets(self, batch: _Batch) -> Vector:
        half = np.random.RandomState(batch.seed).standard_normal((self._heats, HEAT // 2, len(batch.names)))
        return np.concatenate([half, -half], axis=1).reshape(-1, len(batch.names))

    def _learn(self, batch: _Batch) -> None:
        merits = np.concatenate([_merits(batch.scores[i : i + HEAT]) for i in range(0, len(batch.scores), HEAT)])
        if not merits.any():
            return
        merits /= np.sqrt((merits**2).sum())
        offsets, dials = self._offsets(batch), self.sketch.dials()
        slopes, bends = merits @ offsets, merits @ offsets**2
        # The true slope grows with the root of the batch. The step must not, or late results would make it swing.
        step = _FIRST_STEP / (1 + self._age / _HALF_STEP_AFTER) / math.sqrt(self._heats)
        recency = min(1, max(self._haste / _AVERAGE_OVER, 8 / (8 + self._age)))
        for name, slope, bend in zip(batch.names, slopes.tolist(), bends.tolist(), strict=True):
            if dial := dials.get(name):
                dial.weight += step * (slope - _DECAY * self._haste * dial.weight)
                dial.average += recency * (dial.weight - dial.average)
                dial.touchiness -= (bend + dial.touchiness) / _TOUCHINESS_OVER

    def state(self) -> dict[str, Any]:
        batches = [[batch.names, batch.seed, batch.scores] for batch in self._under_way]
        return {"sketch": self.sketch.state(), "counts": [self._finished, self._adopted_at], "batches": batches}

    def restore(self, state: dict[str, Any]) -> None:
        self.sketch.restore(state["sketch"])
        self._finished, self._adopted_at = state["counts"]
        self._under_way = deque(_Batch(names, seed, [*map(tuple, scores)]) for names, seed, scores in state["batches"])


def _merits(scores: Sequence[Score]) -> Vector:
    """By rank within a heat. They add up to 0."""
    ordered = sorted(scores)
    if ordered[0] == ordered[-1]:
        return np.zeros(len(scores))
    places = np.array([(bisect_left(ordered, each) + bisect_right(ordered, each) + 1) / 2 for each in scores])
    merits: Vector = np.maximum(0, np.log((HEAT + 1) / 2 / places))
    merits -= merits.mean()
    return merits
