"""What a search asks to have evaluated, and what it is told."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, runtime_checkable

from raygi.genomes import Program
from raygi.result import Result
from raygi.search.objectives import Score
from raygi.search.rivals import Rivals

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig


class Individual(NamedTuple):
    number: int
    """From 0, in the order of asking."""
    generation: int
    program: Program
    operator: str
    parents: tuple[int, ...] = ()
    rivals: Rivals | None = None
    """Without any, it runs every case."""
    valid: bool = True
    case: int | None = None
    """If given, it is run once, on the case that this counts round to, and is never complete."""
    origin: int | None = None
    """A migrant's number in the whole run."""


@dataclass(slots=True)
class Trial:
    individual: Individual
    canonical: Program
    results: list[Result]
    """If it is complete, in the order of the cases."""
    score: Score
    complete: bool
    """It ran every case, and none failed."""

    @property
    def rank_key(self) -> tuple[object, ...]:
        return not self.complete, self.score, self.canonical.size, self.individual.number

    @property
    def fitness(self) -> float:
        return sum([result.delivery for result in self.results]) / len(self.results) if self.complete else 0.0


@runtime_checkable
class Search(Protocol):
    def ask(self) -> Individual | None:
        """The next individual; None if it needs the results that are outstanding or, with none, is finished."""

    def tell(self, trial: Trial) -> None:
        """Called in the order of asking."""

    def elite(self) -> list[Trial]:
        """The complete trials worth keeping, best first."""


class Strategy(ABC):
    """A built-in search, which is made from (genome, config, random). Its class says how it differs from the usual."""

    name: ClassVar[str]
    uses_starters: ClassVar[bool] = True
    ends_by_itself: ClassVar[bool] = False
    """It then needs no default for `evaluations`."""
    grows_with_workers: ClassVar[bool] = True
    """Whether more workers bring a larger population and more seeds."""
    divides_on_a_cluster: ClassVar[bool] = False
    """Whether it gets islands there by default."""

    @classmethod  # noqa: B027 - most have nothing to check
    def check(cls, config: "SearchConfig") -> None:
        """Refuses a configuration that it cannot follow."""

    @abstractmethod
    def ask(self) -> Individual | None: ...

    @abstractmethod
    def tell(self, trial: Trial) -> None: ...

    @abstractmethod
    def elite(self) -> list[Trial]: ...


class Migrant(NamedTuple):
    program: str
    origin: int


@runtime_checkable
class Portable(Protocol):
    """What a search needs for taking migrants, and for resuming without breeding everything again."""

    def adopt(self, migrants: Sequence[Migrant]) -> None: ...

    def state(self) -> Any:
        """All that it knows, as JSON can hold it."""

    def restore(self, state: Any) -> None: ...
