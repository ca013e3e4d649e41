"""Evaluates routers through the result cache, and logs every evaluation."""

import asyncio
import dataclasses
import time
from collections.abc import Callable, Hashable, Sequence

from raygi.engines.jobs import Confirmation, Job, Simulation
from raygi.errors import RunError
from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import Router
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case
from raygi.search.evaluation import Evaluation, Subject, Work
from raygi.session.dispatch import settled

Submit = Callable[[Job, float], "asyncio.Future[Result]"]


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

    def _canonical(self, router: Router) -> Router:
        return dataclasses.replace(router, program=router.program and self.simplifier.canonical(router.program))

    def request(self, router: Router, cases: Sequence[Case], priority: float = 0) -> list[Evaluation]:
        """What is known or under way is not simulated again."""
        behaviour = router.program and self.simplifier.key(router.program)
        evaluations = []
        for case in cases:
            key = (router.name, router.sources, behaviour, case.key)
            evaluation = self._cache.get(key)
            if evaluation is None or _came_to_nothing(evaluation.result):
                evaluation = self._cache[key] = Evaluation(self._obtain(router, case, priority))
            evaluations.append(evaluation)
        return evaluations

    def _obtain(self, router: Router, case: Case, priority: float) -> "asyncio.Future[Result]":
        known = self.history.result(router.name, router.program.text if router.program else None, case)
        return self._submit(Simulation(case, router), priority) if known is None else settled(known)

    def confirm(self, subject: Subject, router: Router, case: Case) -> Evaluation:
        known = self.history.confirmations.get(subject.canonical)
        evaluation = Evaluation(self._submit(Confirmation(case, router), -1) if known is None else settled(known))
        self._cache[Confirmation, subject] = evaluation
        return evaluation

    def withdraw_all(self) -> None:
        for evaluation in self._cache.values():
            evaluation.result.cancel()

    def log(self, subject: Subject, cases: Sequence[Case], evaluations: Sequence[Evaluation]) -> None:
        """Which row counts as cached is decided here, in the order of logging, and so not by timing."""
        progress, elapsed, history = self.progress, self.seconds(), self.history
        is_replayed = subject.phase == "search" and history.has(subject, cases[0])
        if is_replayed and not history.result(subject.router, subject.canonical, cases[0]):
            raise RunError(
                f"Individual {subject.individual} is not the one in the log, so this raygi or Python breeds differently"
                " from the one that began the run. Resume with the versions in run.json."
            )
        for case, evaluation in zip(cases, evaluations, strict=False):
            result = evaluation.result.result()
            if not history.has(subject, case):
                self._log.add(subject, case, result, evaluation.logged, elapsed)
            for note in result.notes:
                if note not in progress.notes:
                    progress.notes.append(note)
            progress.evaluations += 1
            progress.cache_hits += evaluation.logged
            progress.failures += result.status != "ok"
            evaluation.logged = True

    async def measure(self, work: Sequence[Work]) -> list[list[Result]]:
        """Runs all the work at once, and logs it in the order given. The subject's program columns are filled in."""
        routers = [self._canonical(router) for _, router, _ in work]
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


def _came_to_nothing(result: "asyncio.Future[Result]") -> bool:
    return result.done() and (result.cancelled() or result.exception() is not None)
