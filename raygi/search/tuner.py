"""Tunes all the numbers of a sketch together, by an evolution strategy that never waits for a result.

Probes come in heats of mirrored pairs. A heat shares one case and the next takes another, so each probe is one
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

from raygi._moved import lent_by
from raygi.genomes import Program
from raygi.genomes.tunable import DEFAULT_TUNER, Sketch, TunerSettings, Vector
from raygi.search.objectives import Score

__getattr__ = lent_by(__name__)


@dataclass
class _Batch:
    names: list[str]
    seed: int
    scores: list[Score] = field(default_factory=list)


class Tuner:
    def __init__(self, sketch: Sketch, heats: int, random: Random, settings: TunerSettings = DEFAULT_TUNER) -> None:
        self.sketch, self._heats, self._random, self._settings = sketch, heats, random, settings
        self._under_way: deque[_Batch] = deque()
        self._finished = self._adopted_at = 0
        self._revise_at = settings.revise_every
        # A larger batch says more, so fewer of them are needed to judge a weight.
        self._batch_worth: float = heats**0.25

    @property
    def begun(self) -> int:
        """Batches."""
        return self._finished + len(self._under_way)

    @property
    def _age(self) -> float:
        return self._finished * self._batch_worth

    def batch(self, lenders: Sequence[Program]) -> Sequence[Program]:
        # Just after a new start most weights are 0, and terms would be dropped blindly.
        if self.begun >= self._revise_at and self._finished - self._adopted_at >= max(1, len(self._under_way)):
            self.sketch.revise(lenders, self._random)
            self._revise_at = self.begun + self._settings.revise_every + int(self._settings.trial_growth * self.begun)
        parameters = self.sketch.parameters()
        batch = _Batch(list(parameters), self._random.getrandbits(32))
        self._under_way.append(batch)
        reach = 1 / math.sqrt(1 + self._age / (2 * self._settings.half_step_after))
        return self.sketch.programs(
            np.array([parameter.weight for parameter in parameters.values()]) + reach * self._offsets(batch)
        )

    def adopt(self, program: Program) -> None:
        """What is under way says nothing about the new start."""
        self.sketch.adopt(program)
        self._adopted_at = self.begun
        self._revise_at = max(self._revise_at, self.begun + self._settings.revise_every)
        for batch in self._under_way:
            batch.names = [""] * len(batch.names)

    def tell(self, score: Score) -> None:
        """In the order of the batches and their programs."""
        scores = self._under_way[0].scores
        scores.append(score)
        if len(scores) == self._settings.heat * self._heats:
            self._learn(self._under_way.popleft())
            self._finished += 1

    def _offsets(self, batch: _Batch) -> Vector:
        half = np.random.RandomState(batch.seed).standard_normal(
            (self._heats, self._settings.heat // 2, len(batch.names))
        )
        return np.concatenate([half, -half], axis=1).reshape(-1, len(batch.names))

    def _learn(self, batch: _Batch) -> None:
        heat = self._settings.heat
        utilities = np.concatenate([_utilities(batch.scores[i : i + heat]) for i in range(0, len(batch.scores), heat)])
        if not utilities.any():
            return
        utilities /= np.sqrt((utilities**2).sum())
        offsets, parameters = self._offsets(batch), self.sketch.parameters()
        slopes, curvatures = utilities @ offsets, utilities @ offsets**2
        # The true slope grows with the root of the batch. The step must not, or late results would make it swing.
        step = self._settings.first_step / (1 + self._age / self._settings.half_step_after) / math.sqrt(self._heats)
        recency = min(1, max(self._batch_worth / self._settings.average_over, 8 / (8 + self._age)))
        for name, slope, curvature in zip(batch.names, slopes.tolist(), curvatures.tolist(), strict=True):
            if parameter := parameters.get(name):
                parameter.weight += step * (slope - self._settings.decay * self._batch_worth * parameter.weight)
                parameter.average += recency * (parameter.weight - parameter.average)
                parameter.curvature -= (curvature + parameter.curvature) / self._settings.curvature_over

    def state(self) -> dict[str, Any]:
        batches = [[batch.names, batch.seed, batch.scores] for batch in self._under_way]
        counts = [self._finished, self._adopted_at, self._revise_at]
        return {"sketch": self.sketch.state(), "counts": counts, "batches": batches}

    def restore(self, state: dict[str, Any]) -> None:
        self.sketch.restore(state["sketch"])
        self._finished, self._adopted_at, self._revise_at = state["counts"]
        self._under_way = deque(_Batch(names, seed, [*map(tuple, scores)]) for names, seed, scores in state["batches"])


def _utilities(scores: Sequence[Score]) -> Vector:
    """By rank within a heat. They add up to 0."""
    ordered = sorted(scores)
    if ordered[0] == ordered[-1]:
        return np.zeros(len(scores))
    places = np.array([(bisect_left(ordered, each) + bisect_right(ordered, each) + 1) / 2 for each in scores])
    utilities: Vector = np.maximum(0, np.log((len(scores) + 1) / 2 / places))
    utilities -= utilities.mean()
    return utilities
