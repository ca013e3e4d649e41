"""The role of a genome whose numbers can all be tuned together, and the settings of that tuning."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from random import Random
from typing import Any, Protocol

import numpy as np
import numpy.typing as npt

from raygi.errors import InputError, bounded
from raygi.genomes.base import Program

Vector = npt.NDArray[np.float64]


@dataclass(frozen=True)
class TunerSettings:
    """A *probe* is one simulation with disturbed weights. A *heat* of them shares a case, and a *batch* is one step."""

    heat: int = 20
    """The probes in a heat. They come in mirrored pairs."""
    batches_a_window: int = 4
    """A wider window gets more heats in a batch, to keep about so many batches under way."""
    first_step: float = 0.45
    half_step_after: int = 60
    """Batches."""
    decay: float = 0.055
    """Draws a weight that does nothing towards 0, so that its term can be told and dropped."""
    average_over: int = 100
    """The most batches in the running mean of a weight."""
    curvature_over: int = 50
    """The batches in the running mean of its curvature."""
    revise_every: int = 10
    """The batches before the first change of the terms."""
    probes_for_each_case: int = 20
    """Between two runs of the tuned program on all training cases."""
    batches_for_each_offspring: int = 2
    lenders: int = 4
    """How many of the population's best lend their terms."""
    finalists: int = 4
    standard_errors: float = 2.0
    """The lead at which the tuner goes on from another program."""
    new_forward_terms: int = 10
    """On trial after each revision. So are the next two."""
    new_drop_terms: int = 5
    new_split_terms: int = 1
    parent_terms: int = 10
    """New terms are made from so many of the strongest."""
    largest_term: int = 9
    """Nodes."""
    alike: float = 0.97
    """A term with this correlation to one that is there would add nothing."""
    shed: float = 0.2
    """The share of the nodes beyond the limit that go in one revision."""
    ridge: float = 0.1
    """Steadies the regression by which other terms stand in for one that goes."""
    least_curvature: float = 0.2
    """As a share of the highest formula's, because the measure is noisy."""
    adopted_length: float = 6.0
    """The weights of an adopted formula are scaled to this length."""
    first_copies: int = 8
    copies_step: float = 0.3
    """A weight of 1 multiplies the copies by e to this power."""
    split_step: float = 0.06
    new_copies_terms: int = 1
    table_step: float = 0.4
    trial_growth: float = 0.25
    """Small steps need longer to judge a term, so each later wait grows by this share of the batches so far."""

    def __post_init__(self) -> None:
        for each in fields(self):
            least = 1 if isinstance(each.default, int) else 1e-9
            object.__setattr__(self, each.name, bounded(each.name, getattr(self, each.name), least, 10**6))
        if self.heat % 2:
            raise InputError(f"heat is {self.heat}. Use an even number, because probes come in pairs.")


DEFAULT_TUNER = TunerSettings()


@dataclass
class Parameter:
    """One number of a sketch, in a unit in which a change of 1 is noticeable."""

    weight: float = 0.0
    average: float = 0.0
    """Of its recent weights, which holds less of their luck."""
    curvature: float = 0.0
    """How much harm it has lately done to change it either way."""

    @classmethod
    def at(cls, weight: float) -> "Parameter":
        return cls(weight, weight)


class Sketch(Protocol):
    """A program with parameters for the tuner to change, and with more parts than it will keep."""

    def parameters(self) -> dict[str, Parameter]: ...

    def programs(self, weights: Vector) -> Sequence[Program]:
        """One for each row, which has a weight for each parameter."""

    def settled(self) -> Program:
        """At the parameters' averages, and cut down to its limit."""

    def revise(self, lenders: Sequence[Any], random: Random) -> None:
        """Drops weak parts and tries new ones, some of them the lenders'."""

    def adopt(self, program: Any) -> None:
        """Goes on from this program."""

    def state(self) -> dict[str, Any]: ...

    def restore(self, state: dict[str, Any]) -> None: ...


class Tunable(ABC):
    def survey(self) -> dict[str, str]:
        """The router for the fast engine whose text becomes the options' survey; nothing if it needs none."""
        return {}

    @abstractmethod
    def sketch(self, most_size: float, settings: TunerSettings = DEFAULT_TUNER) -> Sketch | None:
        """None if the options leave nothing to tune."""
