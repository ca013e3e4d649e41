"""What comes before and after a search: the baseline, choosing and minimising the winner, and testing it."""

import itertools
import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from raygi.errors import RunError
from raygi.genomes import Program
from raygi.genomes.policy import TUNED_SPRAY
from raygi.progress import Means
from raygi.result import Result
from raygi.routers import Router
from raygi.routers.catalog import STOCK_CLASSES
from raygi.scenario import Case, Scenario
from raygi.search import pareto
from raygi.search.config import TEST_OFFSET, VALIDATION_OFFSET, SearchConfig
from raygi.search.evaluation import Evaluating, Subject
from raygi.search.individual import Trial
from raygi.search.objectives import Objectives
from raygi.search.outcome import Finalist, Outcome
from raygi.search.variety import NOTHING, SEEDS, TRAFFIC, cases_of

_SHORTLIST = 8
_ABLATION_CASES = 5
_TUNING_SEEDS = 3
DIRECT, SPRAYS = Router("direct-delivery"), [Router(name) for name in TUNED_SPRAY]


class Cases(NamedTuple):
    training: list[Case]
    validation: list[Case]
    test: list[Case]

    @classmethod
    def of(
        cls, scenarios: Sequence[Scenario], config: SearchConfig, variety: Mapping[str, str] | None = None
    ) -> "Cases":
        """Seeds count up from each scenario's own. A policy also meets other traffic with each seed."""

        def block(offset: int, count: int | None, named: Sequence[int] = ()) -> list[Case]:
            columns = []
            for scenario in scenarios:
                kind, first = (variety or {}).get(scenario.name, SEEDS), scenario.seed + offset
                seeds = named or range(first, first + (count or 0))
                cases = cases_of(scenario, seeds, config.genome.fresh_traffic, kind)
                if cases and (kind == NOTHING or (kind == TRAFFIC and not offset)):
                    cases[0] = scenario.case(None, config.genome.fresh_traffic)
                columns.append(cases)
            return [case for row in itertools.zip_longest(*columns) for case in row if case]

        validation = block(VALIDATION_OFFSET, config.validation_seeds)
        return cls(block(0, config.train_seeds), validation, block(TEST_OFFSET, config.test_seeds, config.test_on))


class HasElite(Protocol):
    def elite(self) -> list[Trial]: ...


class _Entrant(NamedTuple):
    search: int
    trial: Trial


class Choice(NamedTuple):
    champion: _Entrant
    program: Program
    """Minimised."""
    training: list[Result]
    front: list[Finalist]
    is_feasible: bool


async def best_baselines(
    options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluating, objectives: Objectives | None = None
) -> dict[str, Router]:
    """For each scenario, the option that delivers most on these cases."""
    chosen, table = await _best_of("baseline", options, cases, evaluator)
    evaluator.progress.baseline_name = ", ".join(dict.fromkeys(router.label for router in chosen.values()))
    results = [table[chosen[case.scenario.name]][i] for i, case in enumerate(cases)]
    evaluator.progress.baseline = (objectives or Objectives(["delivery"])).summary(results, statistics.fmean)
    return chosen


async def _best_of(
    phase: str, options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluating
) -> tuple[dict[str, Router], dict[Router, list[Result]]]:
    work = [(Subject(phase, option.label, option.name), option, cases) for option in options]
    table = dict(zip(options, await evaluator.measure(work), strict=True))
    chosen = {}
    for name in dict.fromkeys(case.scenario.name for case in cases):
        totals = {option: sum(r.delivery for r in _within(name, cases, table[option])) for option in options}
        chosen[name] = max(totals, key=totals.__getitem__)
    return chosen, table


def references_for(scenarios: Sequence[Scenario]) -> list[Router]:
    """The kinds of router that every winner is shown beside, unless their settings are faulty."""
    faults = {name for scenario in scenarios for name in scenario.router_faults}
    return [router for router in (DIRECT, SPRAYS[0]) if STOCK_CLASSES[router.family] not in faults]


def _within(scenario: str, cases: Sequence[Case], results: Sequence[Result]) -> list[Result]:
    return [result for case, result in zip(cases, results, strict=True) if case.scenario.name == scenario]


class Finals:
    def __init__(self, config: SearchConfig, cases: Cases, evaluator: Evaluating) -> None:
        self._config, self._cases, self._evaluator = config, cases, evaluator
        self._objectives = config.make_objectives()

    async def run(self, searches: Sequence[HasElite], baselines: dict[str, Router], confirm: bool = False) -> Outcome:
        champion, program, training, front, is_feasible = await self.choose(searches)
        router, case = Router(self._config.template, program), (self._cases.test or self._cases.training)[0]
        subject = Subject("confirm", "winner", router.name, champion.trial.individual.number, search=champion.search)
        subject = subject._replace(program=program.text, canonical=program.text, size=program.size)
        in_stock_one = self._evaluator.confirm(subject, router, case) if confirm else None
        medians, improved = await self._test(champion, program, baselines)
        await self._add_references(medians, baselines)
        ablations = [(champion, part.label, part.apply(program)) for part in self._config.genome.reductions(program)]
        await self._measure("ablation", ablations, self._cases.test[:_ABLATION_CASES])
        confirmed = None
        if in_stock_one:
            self._evaluator.progress.phase = "confirming in stock ONE"
            theirs, ours = await in_stock_one.result, await self._evaluator.request(router, [case])[0].result
            self._evaluator.log(subject, [case], [in_stock_one])
            confirmed = repr(theirs.metrics) == repr(ours.metrics)
        return Outcome(
            winner=self._finalist(champion, program, training),
            fitness=statistics.fmean(result.delivery for result in training),
            feasible=is_feasible,
            front=front if len(self._objectives.names) > 1 else [],
            baselines={name: router.label for name, router in baselines.items()},
            medians=medians,
            confirmed=confirmed,
            improved=improved,
        )

    async def choose(self, searches: Sequence[HasElite]) -> Choice:
        entrants = self._shortlist(searches)
        results = [entrant.trial.results for entrant in entrants]
        if self._cases.validation:
            work = [(entrant, "candidate", entrant.trial.canonical) for entrant in entrants]
            results = await self._measure("validation", work, self._cases.validation)
        scores = [self._objectives.score(r, e.trial.canonical.size) for e, r in zip(entrants, results, strict=True)]
        ranked = sorted(pareto.fronts(scores)[0], key=lambda i: (scores[i], entrants[i].trial.canonical.size))
        front = [self._finalist(entrants[i], entrants[i].trial.canonical, results[i]) for i in ranked]
        champion = entrants[ranked[0]]
        return Choice(champion, *await self._minimise(champion), front, scores[ranked[0]][0] == 0)

    def _shortlist(self, searches: Sequence[HasElite]) -> list[_Entrant]:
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
        slack = self._config.genome.tolerance
        limits = [violation, *(value + slack * abs(value) for value in values)]

        def is_harmless(outcome: Sequence[Result]) -> bool:
            return all(r.metrics for r in outcome) and all(
                v <= limit for v, limit in zip(score(outcome), limits, strict=True)
            )

        parts = self._config.genome.reductions(program)
        alone = await self._measure("minimise", [(champion, p.label, p.apply(program)) for p in parts], cases)
        for outcome, part in sorted(zip(alone, parts, strict=True), key=lambda pair: score(pair[0])):
            smaller = self._evaluator.simplifier.canonical(part.apply(program))
            if is_harmless(outcome) and smaller.size < program.size:
                (outcome,) = await self._measure("minimise", [(champion, "combined", smaller)], cases)
                if is_harmless(outcome):
                    program, results = smaller, outcome
        return program, results

    async def _test(
        self, champion: _Entrant, program: Program, baselines: dict[str, Router]
    ) -> tuple[dict[str, dict[str, Means]], bool | None]:
        cases = self._cases.test
        (winner,) = await self._measure("test", [(champion, "winner", program)], cases)
        own = {name: [case for case in cases if case.scenario.name == name] for name in baselines}
        work = [(Subject("test", router.label, router.name), router, own[name]) for name, router in baselines.items()]
        theirs = await self._evaluator.measure(work)
        medians = {
            name: {"winner": self._medians(_within(name, cases, winner)), "baseline": self._medians(results)}
            for name, results in zip(baselines, theirs, strict=True)
            if results
        }
        score = self._objectives.score
        return medians, score(winner, 0) < score([each for row in theirs for each in row], 0) if cases else None

    async def _add_references(self, medians: dict[str, dict[str, Means]], baselines: dict[str, Router]) -> None:
        self._evaluator.progress.phase = "reference"
        for name, columns in medians.items():
            training, test = ([c for c in cases if c.scenario.name == name] for cases in self._cases[::2])
            routers = references_for([test[0].scenario])
            if SPRAYS[0] in routers:
                routers.remove(SPRAYS[0])
                if self._config.baselines() != SPRAYS:
                    chosen, _ = await _best_of("tuning", SPRAYS, training[:_TUNING_SEEDS], self._evaluator)
                    routers.append(chosen[name])
            work = [(Subject("reference", r.label, r.name), r, test) for r in routers if r != baselines[name]]
            for (subject, _, _), results in zip(work, await self._evaluator.measure(work), strict=True):
                columns[subject.label] = self._medians(results)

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

    def _finalist(self, entrant: _Entrant, program: Program, results: Sequence[Result]) -> Finalist:
        means = self._objectives.summary(results, statistics.fmean)
        return Finalist(entrant.search, entrant.trial.individual.number, program.text, program.size, means)

    def _medians(self, results: Sequence[Result]) -> Means:
        return self._objectives.summary(results, statistics.median)
