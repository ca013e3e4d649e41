"""Evaluates routers through the result cache, and logs every evaluation."""

import asyncio
import dataclasses
import math
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from raygi.engines.jobs import Confirmation, Job, Listing, Probing, Simulation, Surveying
from raygi.files import digest
from raygi.genomes import Simplifier
from raygi.notes import log
from raygi.progress import Progress
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.runlog.history import History, result_in
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case
from raygi.search.evaluation import PLAIN_CONDITIONS, Conditions, Evaluation, Subject, Work
from raygi.search.plain import pack_result, unpack_result
from raygi.session.dispatch import settled

Submit = Callable[[Job, float], "asyncio.Future[Result]"]


CACHE_ENTRIES = 20_000
_RECALLED_AT_ONCE = 512
_MOST_SURVEY_ROWS = 1600
_RESULT_COLUMNS = ["individual", "canonical", "status", "reason", "engine", "seconds", "worker", *Metrics._fields]
_STEERING = ("validation", "minimise")
_COUNTS = ("evaluations", "cache_hits", "failures", "cut_off", "simulations")


class Evaluator:
    """The cache holds the rows that were logged last. It changes only as rows are logged, and so not by timing."""

    def __init__(
        self, submit: Submit, simplifier: Simplifier, log: LogWriter, history: History, progress: Progress
    ) -> None:
        self.simplifier, self.history, self.progress = simplifier, history, progress
        self._submit, self._log = submit, log
        self._cache: OrderedDict[str, Result] = OrderedDict()
        self._unlogged: dict[Hashable, Evaluation] = {}
        self._recalled: dict[int, dict[int, tuple[str, list[Result]]]] = {}
        self._clock_start: float | None = None

    def start_clock(self, seconds_so_far: float = 0.0) -> None:
        self._clock_start = time.monotonic() - seconds_so_far

    def seconds(self) -> float:
        return 0.0 if self._clock_start is None else time.monotonic() - self._clock_start

    def _canonical(self, router: Router) -> Router:
        return dataclasses.replace(router, program=router.program and self.simplifier.canonical(router.program))

    def request(
        self, router: Router, cases: Sequence[Case], priority: float = 0, conditions: Conditions = PLAIN_CONDITIONS
    ) -> list[Evaluation]:
        """What is known or under way is not simulated again."""
        if conditions.is_unique:
            return [Evaluation(self._obtain(router, case, priority, conditions)) for case in cases]
        behaviour = router.program and self.simplifier.key(router.program)
        stem = digest(repr((router.name, router.sources, behaviour, conditions.cuts_off)))
        if conditions.explains:
            stem += " explained"
        evaluations = []
        for case in cases:
            key = stem + case.key
            evaluation = self._unlogged.get(key)
            if conditions.recalled:
                evaluation = Evaluation(self._obtain(router, case, priority, conditions), key=key)
            elif key in self._cache:
                evaluation = Evaluation(settled(self._cache[key]), key=key)
            elif evaluation is None or _came_to_nothing(evaluation.result):
                evaluation = self._unlogged[key] = Evaluation(self._obtain(router, case, priority, conditions), key=key)
            evaluations.append(evaluation)
        return evaluations

    def _obtain(self, router: Router, case: Case, priority: float, conditions: Conditions) -> "asyncio.Future[Result]":
        known = None
        if conditions.recalled:
            known = next(conditions.recalled)
        elif not conditions.cuts_off:
            known = self.history.result(router.name, router.program.text if router.program else None, case)
        if known is None:
            job = Simulation(case, router, conditions.cuts_off, conditions.explains, conditions.only_steers)
            return self._submit(job, priority)
        return settled(known._replace(lifetime=case.scenario.lifetime, scenario=case.scenario.name))

    def logged(self, search: int) -> int:
        return self.history.individuals.get(search, 0)

    def recall(self, search: int, number: int) -> tuple[str, list[Result]]:
        if number not in self._recalled.get(search, ()):
            table = self.history.rows(search, number, number + _RECALLED_AT_ONCE).select(_RESULT_COLUMNS)
            found: dict[int, tuple[str, list[Result]]] = {}
            for row in table.to_pylist():
                found.setdefault(row["individual"], (row["canonical"], []))[1].append(result_in(row))
            self._recalled[search] = dict(enumerate(found.values(), number))
        return self._recalled[search].pop(number, ("", []))

    async def survey(self, router: Mapping[str, str], cases: Sequence[Case]) -> str:
        results = await asyncio.gather(*(self._submit(Surveying(case, router), 0) for case in cases))
        rows = [row for result in results for content in result.files.values() for row in content.decode().splitlines()]
        return "\n".join(rows[:: math.ceil(len(rows) / _MOST_SURVEY_ROWS) or 1])

    async def probe(self, router: Router, cases: Sequence[Case]) -> str:
        results = await asyncio.gather(*(self._submit(Probing(case, router), 0) for case in cases))
        if failure := next((result.reason for result in results if result.status != "ok"), None):
            log.warning(f"raygi could not see which code {router.name} executes, so it edits all of it: {failure}")
            return ""
        return "\n".join(result.files["findings"].decode() for result in results)

    async def contacts(self, case: Case) -> bytes | None:
        if case.scenario.needs == "one" or case.scenario.engine == "stock":
            return None
        return (await self._submit(Listing(case), 0)).files.get("contacts")

    def confirm(self, subject: Subject, router: Router, case: Case) -> Evaluation:
        known = self.history.confirmations.get(subject.canonical)
        evaluation = Evaluation(self._submit(Confirmation(case, router), -1) if known is None else settled(known))
        self._unlogged[Confirmation, subject] = evaluation
        return evaluation

    def withdraw_all(self) -> None:
        for evaluation in self._unlogged.values():
            evaluation.result.cancel()

    def log(self, subject: Subject, cases: Sequence[Case], evaluations: Sequence[Evaluation]) -> None:
        progress, elapsed, cache = self.progress, self.seconds(), self._cache
        for case, evaluation in zip(cases, evaluations, strict=False):
            result, key = evaluation.result.result(), evaluation.key
            is_cached = key in cache if key else evaluation.logged
            if key:
                self._unlogged.pop(key, None)
                cache[key] = result
                cache.move_to_end(key)
                if len(cache) > CACHE_ENTRIES:
                    cache.popitem(last=False)
            if not self.history.has(subject, case):
                self._log.add(subject, case, result, is_cached, elapsed)
                if subject.phase == "tuning":
                    # Two rivals may share an option. Its row is logged once, as it would be in a resumed run.
                    self.history.add(subject, case)
            for note in result.notes:
                if note not in progress.notes:
                    progress.notes.append(note)
            progress.evaluations += 1
            progress.cache_hits += is_cached
            progress.simulations += subject.phase == "search" and not is_cached
            if result.was_cut_off:
                progress.cut_off += 1
            elif result.status != "ok":
                progress.failures += 1
            evaluation.logged = True

    def state(self) -> dict[str, Any]:
        cache = [[key, pack_result(result)] for key, result in self._cache.items()]
        return {"cache": cache} | {name: getattr(self.progress, name) for name in _COUNTS}

    def restore(self, state: dict[str, Any]) -> None:
        self._cache = OrderedDict((key, unpack_result(result)) for key, result in state["cache"])
        for name in _COUNTS:
            setattr(self.progress, name, state[name])

    async def measure(self, work: Sequence[Work], explains: bool = False) -> list[list[Result]]:
        """Runs all the work at once, and logs it in the order given. The subject's program columns are filled in."""
        routers = [self._canonical(router) for _, router, _ in work]
        only_steers = all(subject.phase in _STEERING for subject, _, _ in work)
        conditions = Conditions(explains=explains, only_steers=only_steers)
        pending = [
            self.request(router, cases, 0, conditions) for router, (_, _, cases) in zip(routers, work, strict=True)
        ]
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
