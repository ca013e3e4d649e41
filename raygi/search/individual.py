"""What a search asks to have evaluated, and what it is told."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from raygi.gp.grammar import Program
from raygi.result import Result
from raygi.search.objectives import Score, dominates


class Hurdle(NamedTuple):
    """A program drops out of the race here if so many rivals did better on the cases so far."""

    rivals: Sequence[Score]
    enough: int

    def stops(self, score: Score) -> bool:
        return sum([dominates(rival, score) for rival in self.rivals]) >= self.enough


def stage_ends(cases: int) -> list[int]:
    """How many cases a program has run at the end of each stage of the race."""
    return [end for end in (1, 3, 9, 27, 81) if end < cases] + [cases]


class Individual(NamedTuple):
    number: int
    generation: int
    program: Program
    operator: str
    parents: tuple[int, ...] = ()
    hurdles: Sequence[Hurdle] = ()
    """Fixed at breeding, so that the race does not depend on timing."""
    valid: bool = True


@dataclass(slots=True)
class Trial:
    individual: Individual
    canonical: Program
    results: list[Result]
    scores: list[Score]
    """At the end of each stage that it ran."""
    complete: bool
    """It ran every case, and none failed."""

    @property
    def rank_key(self) -> tuple[object, ...]:
        return not self.complete, self.scores[-1], self.canonical.size, self.individual.number

    @property
    def fitness(self) -> float:
        return sum([result.delivery for result in self.results]) / len(self.results) if self.complete else 0.0


class Search(Protocol):
    def ask(self) -> Individual | None:
        """The next individual; None if it needs the results that are outstanding or, with none, is finished."""

    def tell(self, trial: Trial) -> None:
        """Called in the order of asking."""

    def elite(self) -> list[Trial]:
        """The complete trials worth keeping, best first."""
