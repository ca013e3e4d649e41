"""What a search needs of whoever simulates for it."""

import asyncio
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from raygi._moved import lent_by
from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case

__getattr__ = lent_by(__name__)


class Subject(NamedTuple):
    """The log's columns that say what was evaluated, and why."""

    phase: str
    label: str
    router: str
    individual: int | None = None
    parents: tuple[int, ...] = ()
    program: str | None = None
    canonical: str | None = None
    size: int | None = None
    search: int | None = None
    generation: int | None = None
    operator: str | None = None
    fitness: float | None = None


@dataclass(slots=True)
class Evaluation:
    """One behaviour on one case, shared by all programs that have it."""

    result: "asyncio.Future[Result]"
    logged: bool = False
    key: str | None = None
    """In the cache, if it is worth keeping."""


class Conditions(NamedTuple):
    """How a search's candidate is to be run."""

    cuts_off: bool = False
    """If it thrashes."""
    is_unique: bool = False
    """It will not come again, so it needs no place in the cache."""
    recalled: Iterator[Result] | None = None
    """The results that the log has for it."""
    explains: bool = False
    only_steers: bool = False
    """Its result helps to choose among programs, and is not reported."""


PLAIN_CONDITIONS = Conditions()


Work = tuple[Subject, Router, Sequence[Case]]


class Evaluating(Protocol):
    simplifier: Simplifier
    progress: Progress

    def start_clock(self, seconds_so_far: float = 0.0) -> None: ...

    def seconds(self) -> float: ...

    def request(
        self, router: Router, cases: Sequence[Case], priority: float = 0, conditions: Conditions = PLAIN_CONDITIONS
    ) -> list[Evaluation]:
        """What is known or under way is not simulated again."""

    def log(self, subject: Subject, cases: Sequence[Case], evaluations: Sequence[Evaluation]) -> None: ...

    def logged(self, search: int) -> int:
        """How many of a search's individuals the log has."""

    def recall(self, search: int, number: int) -> tuple[str, list[Result]]:
        """The canonical text and the results of one of those. They are asked for in order."""

    async def survey(self, router: Mapping[str, str], cases: Sequence[Case]) -> str: ...

    async def probe(self, router: Router, cases: Sequence[Case]) -> str:
        """What the probes in its sources see, in a line for each case."""

    async def contacts(self, case: Case) -> bytes | None:
        """A line for each. None if they depend on the routing, or cannot be recorded."""

    def state(self) -> Any:
        """The cache and the counts, as JSON can hold them."""

    def restore(self, state: Any) -> None: ...

    async def measure(self, work: Sequence[Work], explains: bool = False) -> list[list[Result]]:
        """Runs all the work at once, and logs it in the order given."""

    def confirm(self, subject: Subject, router: Router, case: Case) -> Evaluation:
        """Starts a run in stock ONE, unless the log has it."""

    def withdraw_all(self) -> None: ...
