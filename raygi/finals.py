"""What comes before and after a search: the baseline, choosing and minimising the winner, and testing it."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from raygi.cluster.evaluator import Evaluator
from raygi.errors import RunError
from raygi.gp.grammar import Program
from raygi.gp.parts import parts_of, without
from raygi.progress import Means, means
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.runlog.manifest import Finalist, Outcome
from raygi.runlog.schema import Subject
from raygi.scenario import Case, Scenario
from raygi.search import pareto
from raygi.search.config import TEST_OFFSET, VALIDATION_OFFSET, SearchConfig
from raygi.search.individual import Search, Trial

SPRAY_OPTIONS = [Router(f"spray-and-wait:{copies}") for copies in (2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32)]
_SHORTLIST = 8
_ABLATION_CASES = 5
_TOLERANCE = 0.002
"""The share of its training score that a policy may lose for being minimised."""


class Cases(NamedTuple):
    training: list[Case]
    validation: list[Case]
    test: list[Case]

    @classmethod
    def of(cls, scenarios: Sequence[Scenario], config: SearchConfig) -> "Cases":
        """Seeds count up from each scenario's own. A policy also meets other traffic with each seed."""

        def block(offset: int, count: int | None) -> list[Case]:
            return [s.case(s.seed + offset + i, config.is_policy) for i in range(count or 0) for s in scenarios]

        named = [
            scenario.case(seed, config.is_policy) for seed in dict.fromkeys(config.test_on) for scenario in scenarios
        ]
        validation = block(VALIDATION_OFFSET, config.validation_seeds)
        return cls(block(0, config.train_seeds), validation, named or block(TEST_OFFSET, config.test_seeds))


class _Entrant(NamedTuple):
    search: int
    trial: Trial


def baseline_options(config: SearchConfig) -> list[Router]:
    if config.is_policy and config.router is None:
        return SPRAY_OPTIONS
    return [Router(config.router or "epidemic")]


async def best_baselines(options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluator) -> dict[str, Router]:
    """For each scenario, the option that delivers most on these cases."""
    work = [(Subject("baseline", option.name, option.name), option, cases) for option in options]
    table = dict(zip(options, await evaluator.measure(work), strict=True))
    chosen = {}
    for name in dict.fromkeys(case.scenario.name for case in cases):
        totals = {option: sum(r.delivery for r in _within(name, cases, table[option])) for option in options}
        chosen[name] = max(totals, key=totals.__getitem__)
    evaluator.progress.baseline_name = ", ".join(dict.fromkeys(router.name for router in chosen.values()))
    evaluator.progress.baseline = means([table[chosen[case.scenario.name]][i] for i, case in enumerate(cases)])
    return chosen


def _within(scenario: str, cases: Sequence[Case], results: Sequence[Result]) -> list[Result]:
    return [result for case, result in zip(cases, results, strict=True) if case.scenario.name == scenario]


class Finals:
    def __init__(self, config: SearchConfig, cases: Cases, evaluator: Evaluator) -> None:
        self._config, self._cases, self._evaluator = config, cases, evaluator
        self._objectives = config.make_objectives()

    async def hold(self, searches: Sequence[Search], baselines: dict[str, Router]) -> Outcome:
        entrants = self._shortlist(searches)
        results = [entrant.trial.results for entrant in entrants]
        if self._cases.validation:
            work = [(entrant, "candidate", entrant.trial.canonical) for entrant in entrants]
            results = await self._measure("validation", work, self._cases.validation)
        scores = [self._objectives.score(r, e.trial.canonical.size) for e, r in zip(entrants, results, strict=True)]
        ranked = sorted(pareto.fronts(scores)[0], key=lambda i: (scores[i], entrants[i].trial.canonical.size))
        front = [_finalist(entrants[i], entrants[i].trial.canonical, results[i]) for i in ranked]
        champion = entrants[ranked[0]]
        program, training = await self._minimise(champion)
        medians = await self._test(champion, program, baselines)
        ablations = [(champion, part.describe(program), without(program, part)) for part in parts_of(program)]
        await self._measure("ablation", ablations, self._cases.test[:_ABLATION_CASES])
        return Outcome(
            winner=_finalist(champion, program, training),
            fitness=statistics.fmean(result.delivery for result in training),
            feasible=scores[ranked[0]][0] == 0,
            front=front if len(self._objectives.names) > 1 else [],
            baselines={name: router.name for name, router in baselines.items()},
            medians=medians,
        )

    def _shortlist(self, searches: Sequence[Search]) -> list[_Entrant]:
        entrants = [_Entrant(number, trial) for number, search in enumerate(searches) for trial in search.elite()]
        if not entrants:
            raise RunError("No program was evaluated without failure. The log's `reason` column says why.")
        entrants.sort(key=lambda entrant: entrant.trial.rank_key)
        if len(self._objectives.names) == 1:
            return entrants[:_SHORTLIST]
        return [entrants[i] for i in pareto.fronts([entrant.trial.score for entrant in entrants])[0]]

    async def _minimise(self, champion: _Entrant) -> tuple[Program, list[Result]]:
        """Tries each part's removal alone, and then the harmless ones together, the most welcome first."""
        program, results, cases = champion.trial.canonical, champion.trial.results, self._cases.training
        size = program.size

        def score(outcome: Sequence[Result]) -> tuple[float, ...]:
            return self._objectives.score(outcome, size)

        violation, *values = score(results)
        slack = _TOLERANCE if program.is_policy else 0
        limits = [violation, *(value + slack * abs(value) for value in values)]

        def is_harmless(outcome: Sequence[Result]) -> bool:
            return all(r.metrics for r in outcome) and all(
                v <= limit for v, limit in zip(score(outcome), limits, strict=True)
            )

        parts = parts_of(program)
        alone = await self._measure(
            "minimise", [(champion, p.describe(program), without(program, p)) for p in parts], cases
        )
        for outcome, part in sorted(zip(alone, parts, strict=True), key=lambda pair: score(pair[0])):
            smaller = self._evaluator.simplifier.canonical(without(program, part))
            if is_harmless(outcome) and smaller.size < program.size:
                (outcome,) = await self._measure("minimise", [(champion, "combined", smaller)], cases)
                if is_harmless(outcome):
                    program, results = smaller, outcome
        return program, results

    async def _test(
        self, champion: _Entrant, program: Program, baselines: dict[str, Router]
    ) -> dict[str, dict[str, Means]]:
        cases = self._cases.test
        (winner,) = await self._measure("test", [(champion, "winner", program)], cases)
        own = {name: [case for case in cases if case.scenario.name == name] for name in baselines}
        work = [(Subject("test", router.name, router.name), router, own[name]) for name, router in baselines.items()]
        return {
            name: {"winner": _medians(_within(name, cases, winner)), "baseline": _medians(results)}
            for name, results in zip(baselines, await self._evaluator.measure(work), strict=True)
            if results
        }

    async def _measure(
        self, phase: str, work: Sequence[tuple[_Entrant, str, Program]], cases: Sequence[Case]
    ) -> list[list[Result]]:
        template = self._config.template
        self._evaluator.progress.phase = phase
        return await self._evaluator.measure(
            [
                (
                    Subject(phase, label, template, e.trial.individual.number, search=e.search),
                    Router(template, program),
                    cases,
                )
                for e, label, program in work
            ]
        )


def _finalist(entrant: _Entrant, program: Program, results: Sequence[Result]) -> Finalist:
    return Finalist(entrant.search, entrant.trial.individual.number, program.text, program.size, means(results) or {})


def _medians(results: Sequence[Result]) -> Means:
    metrics = [result.metrics for result in results if result.metrics]
    return dict(zip(Metrics._fields, map(statistics.median, zip(*metrics, strict=True)), strict=False))
