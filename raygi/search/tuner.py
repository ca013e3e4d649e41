"""Tunes all the numbers of a sketch together, by an evolution strategy that never waits for a result.

Trials come in batches of mirrored pairs. A batch shares one case and the next takes another, so each trial is one
simulation, and no luck is kept. As the gains shrink so do the steps, and each weight then rests on more cases.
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

FEWEST_PAIRS = 10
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
    def __init__(self, sketch: Sketch, pairs: int, random: Random) -> None:
        self.sketch, self._pairs, self._random = sketch, pairs, random
        self._under_way: deque[_Batch] = deque()
        self._finished = 0
        # A larger batch says more, so fewer of them are needed to judge a weight or a term.
        self._haste = math.sqrt(pairs / FEWEST_PAIRS)

    @property
    def begun(self) -> int:
        """Batches."""
        return self._finished + len(self._under_way)

    def batch(self, lenders: Sequence[Program]) -> Sequence[Program]:
        if self._finished and self.begun % max(2, round(_REVISE_EVERY / self._haste)) == 0:
            self.sketch.revise(lenders, self._random)
        dials = self.sketch.dials()
        batch = _Batch(list(dials), self._random.getrandbits(32))
        self._under_way.append(batch)
        reach = 1 / math.sqrt(1 + self._finished / (2 * _HALF_STEP_AFTER))
        return self.sketch.programs(np.array([dial.weight for dial in dials.values()]) + reach * self._offsets(batch))

    def adopt(self, program: Program) -> None:
        """What is under way says nothing about the new start."""
        self.sketch.adopt(program)
        for batch in self._under_way:
            batch.names = [""] * len(batch.names)

    def tell(self, score: Score) -> None:
        """In the order of the batches and their programs."""
        scores = self._under_way[0].scores
        scores.append(score)
        if len(scores) == 2 * self._pairs:
            self._learn(self._under_way.popleft())
            self._finished += 1

    def _offsets(self, batch: _Batch) -> Vector:
        half = np.random.RandomState(batch.seed).standard_normal((self._pairs, len(batch.names)))
        return np.concatenate([half, -half])

    def _learn(self, batch: _Batch) -> None:
        ordered = sorted(batch.scores)
        if ordered[0] == ordered[-1]:
            return
        places = np.array([(bisect_left(ordered, each) + bisect_right(ordered, each) + 1) / 2 for each in batch.scores])
        merits = np.maximum(0, np.log((self._pairs + 0.5) / places))
        merits -= merits.mean()
        merits /= np.sqrt((merits**2).sum())
        offsets, dials = self._offsets(batch), self.sketch.dials()
        slopes, bends = merits @ offsets, merits @ offsets**2
        step = _FIRST_STEP / (1 + self._finished / _HALF_STEP_AFTER)
        recency = min(1, self._haste * max(1 / _AVERAGE_OVER, 8 / (8 + self._finished)))
        for name, slope, bend in zip(batch.names, slopes.tolist(), bends.tolist(), strict=True):
            if dial := dials.get(name):
                dial.weight += step * (slope - _DECAY * dial.weight)
                dial.average += recency * (dial.weight - dial.average)
                dial.touchiness -= (bend + dial.touchiness) / _TOUCHINESS_OVER

    def state(self) -> dict[str, Any]:
        batches = [[batch.names, batch.seed, batch.scores] for batch in self._under_way]
        return {"sketch": self.sketch.state(), "finished": self._finished, "batches": batches}

    def restore(self, state: dict[str, Any]) -> None:
        self.sketch.restore(state["sketch"])
        self._finished = state["finished"]
        self._under_way = deque(_Batch(names, seed, [*map(tuple, scores)]) for names, seed, scores in state["batches"])
