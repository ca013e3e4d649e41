"""What a search needs of whoever simulates for it."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case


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


Work = tuple[Subject, Router, Sequence[Case]]


class Evaluating(Protocol):
    simplifier: Simplifier
    progress: Progress

    def start_clock(self, seconds_so_far: float = 0.0) -> None: ...

    def seconds(self) -> float: ...

    def request(self, router: Router, cases: Sequence[Case], priority: float = 0) -> list[Evaluation]:
        """What is known or under way is not simulated again."""

    def log(self, subject: Subject, cases: Sequence[Case], evaluations: Sequence[Evaluation]) -> None: ...

    async def measure(self, work: Sequence[Work]) -> list[list[Result]]:
        """Runs all the work at once, and logs it in the order given."""

    def confirm(self, subject: Subject, router: Router, case: Case) -> Evaluation:
        """Starts a run in stock ONE, unless the log has it."""

    def withdraw_all(self) -> None: ...
