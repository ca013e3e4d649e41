"""Racing: a program that falls behind the population on the first cases is not run on the rest."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from raygi._moved import lent_by
from raygi.genomes import Program
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case
from raygi.search.evaluation import Conditions, Evaluating, Evaluation
from raygi.search.individual import Individual, Trial
from raygi.search.objectives import WORST, Objectives
from raygi.search.rivals import starting_at

__getattr__ = lent_by(__name__, "search.rivals")

_BEYOND_REPAIR = Result("invalid", reason="ill-typed or too large, and beyond repair")


class Race(NamedTuple):
    trial: Trial
    cases: Sequence[Case]
    """In the order in which they were run."""
    evaluations: list[Evaluation]


class Started(NamedTuple):
    ending: "asyncio.Future[Any]"
    outcome: Callable[[], Race]
    """Once it has ended."""


def stage_ends(cases: int) -> list[int]:
    """How many cases a program has run at each hurdle, and at the end."""
    return [end for end in (1, 3, 9, 27, 81) if end < cases] + [cases]


class Racer:
    def __init__(
        self,
        template: str | Router,
        cases: Sequence[Case],
        objectives: Objectives,
        evaluator: Evaluating,
        cuts_off: bool = False,
    ) -> None:
        self._template = Router(template) if isinstance(template, str) else template
        self._cases, self._objectives, self._evaluator = cases, objectives, evaluator
        self._ends, self._cuts_off = stage_ends(len(cases)), cuts_off

    def start(self, individual: Individual, priority: int) -> Started:
        """A single run needs no task of its own, which would cost more than the rest of its handling."""
        if individual.valid and individual.case is not None:
            return self._start_single(individual, priority, None)
        task = asyncio.create_task(self.race(individual, priority))
        return Started(task, task.result)

    def _start_single(self, individual: Individual, priority: int, recalled: Iterator[Result] | None) -> Started:
        canonical = self._evaluator.simplifier.canonical(individual.program)
        cases = [self._cases[(individual.case or 0) % len(self._cases)]]
        conditions = Conditions(self._may_cut_off(individual), True, recalled, only_steers=True)
        evaluations = self._evaluator.request(self._router(canonical), cases, priority, conditions)

        def outcome() -> Race:
            results = [evaluations[0].result.result()]
            score = self._objectives.score(results, canonical.size)
            return Race(Trial(individual, canonical, results, score, complete=False), cases, evaluations)

        return Started(evaluations[0].result, outcome)

    def _router(self, program: Program) -> Router:
        return Router(self._template.name, program, "", self._template.sources, self._template.own_classes)

    def _may_cut_off(self, individual: Individual) -> bool:
        return self._cuts_off and not individual.operator.startswith("start:")

    async def race(self, individual: Individual, priority: int, recalled: Iterator[Result] | None = None) -> Race:
        """Runs the cases hurdle by hurdle, until it falls behind or fails."""
        if not individual.valid:
            verdict: asyncio.Future[Result] = asyncio.Future()
            verdict.set_result(_BEYOND_REPAIR)
            trial = Trial(individual, individual.program, [_BEYOND_REPAIR], (WORST,), complete=False)
            return Race(trial, self._cases, [Evaluation(verdict)])
        if individual.case is not None:
            single = self._start_single(individual, priority, recalled)
            await single.ending
            return single.outcome()
        canonical = self._evaluator.simplifier.canonical(individual.program)
        router, rivals = self._router(canonical), individual.rivals
        conditions = Conditions(self._may_cut_off(individual), False, recalled, only_steers=True)
        # Were one case always first, the population's luck on it would grow until nothing new could keep up.
        first = individual.number % len(self._cases)
        cases, results, evaluations = starting_at(first, self._cases), list[Result](), list[Evaluation]()
        # With no rivals the hurdles only stop a failure early, and one that is cut off is cheap.
        for end in self._ends if rivals or not self._cuts_off else self._ends[-1:]:
            for evaluation in self._evaluator.request(router, cases[len(evaluations) : end], priority, conditions):
                evaluations.append(evaluation)
                results.append(await evaluation.result)
            if end == len(cases):
                results = starting_at(-first, results)
            score = self._objectives.score(results, canonical.size)
            failed = any(result.metrics is None for result in results)
            if failed or (end < len(cases) and rivals and rivals.outrun(score, first, end, self._objectives)):
                return Race(Trial(individual, canonical, results, score, complete=False), cases, evaluations)
        return Race(Trial(individual, canonical, results, score, complete=True), cases, evaluations)
