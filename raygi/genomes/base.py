"""What every kind of evolving thing answers. Optional abilities are in `roles` and `tunable`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, ClassVar, NamedTuple, Protocol

from raygi._moved import lent_by
from raygi.genomes.inputs import Input

__getattr__ = lent_by(__name__, "genomes.roles genomes.tunable")

PATCH = "best.patch"
SETTINGS_FILE = "best-settings.txt"
AS_CONFIGURED = "as-configured"
"""The router that each group's `router` setting names."""


class Program(Protocol):
    """Immutable, and equal to another exactly when their texts are."""

    @property
    def text(self) -> str:
        """All that is needed to run it."""

    @property
    def size(self) -> int: ...


class Options(NamedTuple):
    """The part of a search's configuration and state that shapes its programs."""

    router: str | None = None
    without: Sequence[str] = ()
    inputs: Sequence[Input] = ()
    only: Sequence[str] = ()
    anatomy: str = ""
    survey: str = ""
    has_many_scenarios: bool = False
    island: int = 0
    own_code: bool = False
    tune: Sequence[str] = ()
    ranges: Sequence[Sequence[Any]] = ()


class Offspring(NamedTuple):
    program: Program
    operator: str
    parents: int
    """How many of the two that were offered it comes from."""


@dataclass(frozen=True)
class Traits:
    """How a genome is best searched. The first five are the defaults of SearchConfig's fields."""

    population: int = 16
    train_seeds: int = 3
    validation_seeds: int = 3
    parsimony: float = 0.0
    evaluations: int = 600
    window_per_worker: int = 4
    epoch: int = 32
    """The fewest individuals of an island between migrations."""
    bred_alike_since: int = 3
    """The first format version whose runs today's breeding repeats."""
    may_thrash: bool = False
    """Whether a candidate that relays without end is cut off."""
    fresh_traffic: bool = True
    """Whether each seed also brings other traffic."""
    tolerance: float = 0.0
    """The share of its training score that a winner may lose for being minimised."""
    unit: str = "parts"
    """What a program's size counts."""
    takes: Sequence[str] = ()
    """Which of the options `without`, `inputs`, `only`, `own_code` and `tune` it understands."""
    rivals: Sequence[str] = ()
    """Tuned routers that stand beside each winner, whatever its baseline."""
    needs_anatomy: bool = False
    """Whether it needs the source of the options' router."""
    aim: str | None = None
    """The default over several scenarios. With none, their deliveries are simply averaged."""
    needs_ranges: bool = False
    """Whether it needs to know which settings the options' router reads."""
    minimises_on_validation: bool = False
    """On the training cases, a part that was kept only for its luck there would look needed."""
    tuner: Mapping[str, float] = field(default_factory=dict)
    """Where its defaults differ from those of TunerSettings."""


class Genome(ABC):
    """An instance breeds for one search. The class answers for any program of its kind, wherever that came from.

    With no role, a program is a set of `settings` under which the template runs.
    """

    name: ClassVar[str]
    traits: ClassVar[Traits] = Traits()

    def __init__(self, options: Options) -> None:
        self.template = options.router or AS_CONFIGURED
        """The router that its programs run in, as the log names it."""
        self.baselines: Sequence[str | Program] = [self.template]
        """Routers by name, or programs. The one that delivers most is what the winner is set against."""

    @abstractmethod
    def random(self, random: Random) -> Program: ...

    @abstractmethod
    def offspring(self, parent: Any, mate: Any, random: Random) -> Offspring: ...

    @staticmethod
    @abstractmethod
    def owns(program: Program) -> bool: ...

    @staticmethod
    @abstractmethod
    def parse(text: str, source: str) -> Program | None:
        """None if the text is of another kind."""

    def starters(self) -> dict[str, Program]:
        return {}

    def allows(self, program: Any) -> bool:
        return self.owns(program)

    @staticmethod
    def template_for(program: Any, asked: str | None, source: str) -> str:
        """Checks the template that the user has asked for, or picks one."""
        return asked or AS_CONFIGURED

    @staticmethod
    def readable(program: Any) -> str:
        return str(program.text)

    @staticmethod
    def settings(program: Any) -> Mapping[str, str]:
        """What it lays over the scenario's settings."""
        return {}

    @classmethod
    def files(cls, program: Any, template: str, parameters: Mapping[str, str], name: str | None) -> dict[str, bytes]:
        """What the user is given, by path. A router's class is first."""
        return {SETTINGS_FILE: settings_file(cls.settings(program))}


def settings_file(settings: Mapping[str, str]) -> bytes:
    return "".join(f"{key} = {value}\n" for key, value in settings.items()).encode()
