"""The role of a genome whose programs are a few changes to a router that the user already has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import Any, ClassVar, NamedTuple

from raygi.genomes.base import Program
from raygi.genomes.tunable import Parameter, Vector

OWN_EDITS_ONLY, HOOKS_ONLY = "own edits only", "hooks only"
FLOODING_WITH_HOOKS, PLAIN_FLOODING = "flooding with the same hooks", "plain flooding"
BEST_THAT_RELAYS = "best that relays"
"""These five are the labels of the routers that are tested beside such a winner."""


class Move(NamedTuple):
    """A change that can be tried on any program of the search."""

    name: str
    kind: str
    """The log's operator."""
    weight: float
    """How promising it looks before any trial."""
    variants: int = 1
    """About how many different changes it stands for."""
    groups: Sequence[str] = ()
    """What is learnt about one move holds in part for the others of its groups. The widest group is first."""


class Pace(NamedTuple):
    """How a search divides its simulations between moves and the tuner."""

    opening_moves: int
    moves_between_heats: int
    heats_in_a_round: int
    """After a round, the tuned program is run on all the training cases."""
    most_silent_probes: int
    """After so many in a row have given the leader's counts, the tuner rests."""
    scouts_first: bool
    """Whether it also rests at the start."""


class Improvable(ABC):
    pace: ClassVar[Pace]

    @property
    @abstractmethod
    def original(self) -> Program:
        """The program that changes nothing."""

    @abstractmethod
    def moves(self) -> Sequence[Move]: ...

    @abstractmethod
    def moved(self, program: Any, move: Move, random: Random) -> Program:
        """The program itself, if the move cannot be made in it."""

    @abstractmethod
    def rebased(self, child: Any, parent: Any, onto: Any) -> Program:
        """Makes in another program the changes that turned the parent into the child."""

    @abstractmethod
    def numbers(self, program: Any) -> Mapping[str, float]:
        """Those that the tuner may change, each with the least weight that is worth keeping."""

    @abstractmethod
    def tuned(self, program: Any, weights: Mapping[str, float]) -> Program:
        """With its numbers changed. A weight of 0 is no change, and one of 1 is a noticeable change."""

    def probed(self) -> Mapping[str, str]:
        """Java sources whose run on the first cases gives the options' survey; nothing if it needs none."""
        return {}

    @staticmethod
    def controls(program: Any) -> Mapping[str, Program]:
        """Programs that show where a winner's gain comes from, by label."""
        return {}


class NumberSketch:
    """The numbers of one program, for the tuner. Its parts never change."""

    def __init__(self, genome: Improvable, parse: Callable[[str], Program]) -> None:
        self._genome, self._parse = genome, parse
        self.adopt(genome.original)

    def adopt(self, program: Program) -> None:
        self.start, self._least = program, self._genome.numbers(program)
        self._parameters = {name: Parameter() for name in self._least}

    def parameters(self) -> dict[str, Parameter]:
        return self._parameters

    def programs(self, weights: Vector) -> Sequence[Program]:
        rows = weights.tolist()
        return [self._genome.tuned(self.start, dict(zip(self._parameters, row, strict=True))) for row in rows]

    def settled(self) -> Program:
        averages = {name: each.average for name, each in self._parameters.items()}
        return self._genome.tuned(
            self.start, {n: value for n, value in averages.items() if abs(value) >= self._least[n]}
        )

    def revise(self, lenders: Sequence[Any], random: Random) -> None:
        """Moves bring the new parts."""

    def state(self) -> dict[str, Any]:
        return {"start": self.start.text, "parameters": [[*vars(each).values()] for each in self._parameters.values()]}

    def restore(self, state: dict[str, Any]) -> None:
        self.adopt(self._parse(state["start"]))
        saved = (Parameter(*values) for values in state["parameters"])
        self._parameters = dict(zip(self._parameters, saved, strict=True))
