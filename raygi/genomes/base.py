"""What every kind of evolving thing answers."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, ClassVar, NamedTuple, Protocol, runtime_checkable

import numpy as np
import numpy.typing as npt

from raygi.genomes.inputs import Input

PATCH = "best.patch"

Vector = npt.NDArray[np.float64]


class Program(Protocol):
    """Immutable, and equal to another exactly when their texts are."""

    @property
    def text(self) -> str:
        """All that is needed to run it."""

    @property
    def size(self) -> int: ...


@runtime_checkable
class Mutant(Program, Protocol):
    """A program that is an edited copy of a router of the user's."""

    @property
    def original(self) -> "Mutant": ...

    def saved_original(self) -> str:
        """What a file needs beside the text, for it to run on another machine."""

    def sources(self, suffix: str = "") -> dict[str, str]:
        """Its Java files by name, the router's first, with a suffix to the name of each class."""


class Options(NamedTuple):
    """The part of a search's configuration that shapes its programs."""

    router: str | None = None
    without: Sequence[str] = ()
    inputs: Sequence[Input] = ()
    only: Sequence[str] = ()
    anatomy: str = ""
    survey: str = ""


class Offspring(NamedTuple):
    program: Program
    operator: str
    parents: int
    """How many of the two that were offered it comes from."""


class Reduction(NamedTuple):
    """A part that can be taken out, for minimising a program and for measuring what the part is worth."""

    label: str
    apply: Callable[[Any], Program]
    """Takes it out of the program, or out of what is left of that."""


class Drawing(NamedTuple):
    """A labelled tree, for a figure. The kind picks the colour."""

    label: str
    kind: str
    children: Sequence["Drawing"] = ()


@dataclass
class Dial:
    """One number of a sketch, in a unit that makes 1 a telling step."""

    weight: float = 0.0
    average: float = 0.0
    """Of its recent weights, which holds less of their luck."""
    touchiness: float = 0.0
    """How much harm it has lately done to turn it either way."""

    @classmethod
    def at(cls, weight: float) -> "Dial":
        return cls(weight, weight)


class Sketch(Protocol):
    """A program with dials, which a search turns, and with more parts than it will keep."""

    def dials(self) -> dict[str, Dial]: ...

    def programs(self, weights: Vector) -> Sequence[Program]:
        """One for each row, which has a weight for each dial."""

    def settled(self) -> Program:
        """At the dials' averages, and cut down to its limit."""

    def revise(self, lenders: Sequence[Any], random: Random) -> None:
        """Drops weak parts and tries new ones, some of them the lenders'."""

    def adopt(self, program: Any) -> None:
        """Goes on from this program."""

    def state(self) -> dict[str, Any]: ...

    def restore(self, state: dict[str, Any]) -> None: ...


class Genome(Protocol):
    """An instance breeds for one search. The class answers for any program of its kind, wherever that came from."""

    name: ClassVar[str]
    defaults: ClassVar[Mapping[str, Any]]
    """For the fields of SearchConfig that are left as None."""
    algorithms: ClassVar[Sequence[str]]
    """The built-in ones that can breed it."""
    window_per_worker: ClassVar[int]
    bred_alike_since: ClassVar[int]
    """The first format version whose runs today's breeding repeats."""
    epoch: ClassVar[int]
    """The fewest individuals of an island between migrations."""
    may_thrash: ClassVar[bool]
    """Whether a candidate that relays without end is cut off."""
    fresh_traffic: ClassVar[bool]
    """Whether each seed also brings other traffic."""
    tolerance: ClassVar[float]
    """The share of its training score that a winner may lose for being minimised."""
    unit: ClassVar[str]
    """What a program's size counts."""
    needs_anatomy: ClassVar[bool]
    """Whether it edits the source of the options' router."""

    template: str
    """The log's `router` for its programs."""
    baselines: Sequence[str | Program]
    """Routers by name, or programs. The one that delivers most is what the winner is set against."""

    def __init__(self, options: Options) -> None: ...

    def starters(self) -> dict[str, Program]: ...

    def survey(self) -> dict[str, str] | None:
        """The router for the fast engine whose text becomes the options' survey; None if it needs none."""

    def sketch(self, most_size: float) -> Sketch | None:
        """None if its numbers cannot be tuned together."""

    def allows(self, program: Any) -> bool: ...

    def random(self, random: Random) -> Program: ...

    def offspring(self, parent: Any, mate: Any, random: Random) -> Offspring: ...

    @staticmethod
    def owns(program: Program) -> bool: ...

    @staticmethod
    def parse(text: str, source: str) -> Program | None:
        """None if the text is of another kind."""

    @staticmethod
    def template_for(program: Any, asked: str | None, source: str) -> str:
        """Checks the template that the user has asked for, or picks one."""

    @staticmethod
    def canonical(program: Any, instant_sends: bool) -> Program:
        """The simplest form that behaves alike. Fewer rules hold where a send can end in the turn that starts it."""

    @staticmethod
    def key(canonical: Any, instant_sends: bool) -> Hashable:
        """Programs with equal keys give equal reports."""

    @staticmethod
    def reductions(program: Any) -> list[Reduction]: ...

    @staticmethod
    def readable(program: Any) -> str: ...

    @staticmethod
    def drawing(program: Any) -> list[Drawing]: ...

    @staticmethod
    def java(program: Any, template: str, parameters: Mapping[str, str], name: str) -> str:
        """The source of class `routing.<name>`."""

    @staticmethod
    def files(program: Any, template: str, parameters: Mapping[str, str], name: str | None) -> dict[str, bytes]:
        """What the user is given, by path. The router's class is first."""

    @staticmethod
    def replay(program: Any) -> dict[str, str] | None:
        """The program as the fast engine takes it; None if it cannot."""
