"""Evaluates routers through the result cache, and logs every evaluation."""

import asyncio
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from raygi.gp.simplify import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import Router
from raygi.runlog.history import History
from raygi.runlog.schema import Subject
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case

Submit = Callable[[Case, Router, float], "asyncio.Future[Result]"]


@dataclass(slots=True)
class Evaluation:
    """One behaviour on one case, shared by all programs that have it."""

    result: "asyncio.Future[Result]"
    logged: bool = False


class Evaluator:
    def __init__(
        self, submit: Submit, simplifier: Simplifier, log: LogWriter, history: History, progress: Progress
    ) -> None:
        self.simplifier, self.history, self.progress = simplifier, history, progress
        self._submit, self._log = submit, log
        self._cache: dict[Hashable, Evaluation] = {}
        self._clock_start: float | None = None

    def start_clock(self, seconds_so_far: float = 0.0) -> None:
        self._clock_start = time.monotonic() - seconds_so_far

    def seconds(self) -> float:
        return 0.0 if self._clock_start is None else time.monotonic() - self._clock_start

    def request(self, router: Router, cases: Sequence[Case], priority: float = 0) -> list[Evaluation]:
        """The router's program must be canonical. What is known or under way is not simulated again."""
        behaviour = router.program and self.simplifier.key(router.program)
        evaluations = []
        for case in cases:
            key = (router.name, behaviour, case.key)
            evaluation = self._cache.get(key)
            if evaluation is None or evaluation.result.cancelled():
                evaluation = self._cache[key] = Evaluation(self._obtain(router, case, priority))
            evaluations.append(evaluation)
        return evaluations

    def _obtain(self, router: Router, case: Case, priority: float) -> "asyncio.Future[Result]":
        known = self.history.result(router.name, router.program.text if router.program else None, case)
        return self._submit(case, router, priority) if known is None else settled(known)

    def withdraw_all(self) -> None:
        for evaluation in self._cache.values():
            evaluation.result.cancel()

    def log(self, subject: Subject, cases: Sequence[Case], evaluations: Sequence[Evaluation]) -> None:
        """Which row counts as cached is decided here, in the order of logging, and so not by timing."""
        progress, elapsed = self.progress, self.seconds()
        for case, evaluation in zip(cases, evaluations, strict=False):
            result = evaluation.result.result()
            if not self.history.has(subject, case):
                self._log.add(subject, case, result, evaluation.logged, elapsed)
            progress.evaluations += 1
            progress.cache_hits += evaluation.logged
            progress.failures += result.status != "ok"
            evaluation.logged = True

    async def measure(self, work: Sequence[tuple[Subject, Router, Sequence[Case]]]) -> list[list[Result]]:
        """Runs all the work at once, and logs it in the order given. The subject's program columns are filled in."""
        routers = [Router(r.name, r.program and self.simplifier.canonical(r.program)) for _, r, _ in work]
        pending = [self.request(router, cases) for router, (_, _, cases) in zip(routers, work, strict=True)]
        self.progress.done, self.progress.total = 0, sum(map(len, pending))
        results: list[list[Result]] = []
        for (subject, given, cases), router, evaluations in zip(work, routers, pending, strict=True):
            if given.program and router.program:
                subject = subject._replace(
                    program=given.program.text, canonical=router.program.text, size=router.program.size
                )
            results.append([])
            for case, evaluation in zip(cases, evaluations, strict=True):
                results[-1].append(await evaluation.result)
                self.log(subject, [case], [evaluation])
                self.progress.done += 1
        return results


def settled(result: Result) -> "asyncio.Future[Result]":
    future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
    future.set_result(result)
    return future
