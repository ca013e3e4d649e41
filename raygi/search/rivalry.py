"""Sets a winner against its rivals on the test cases. Each rival is chosen on training cases alone."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.genomes import Improvable
from raygi.progress import Means
from raygi.result import Result
from raygi.routers import Router
from raygi.routers.catalog import STOCK_CLASSES, TUNED_SPRAY, options_of
from raygi.scenario import Scenario
from raygi.search.baselines import as_rival, options_for, tuned, within
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.evaluation import Evaluating, Subject

DIRECT = Router("direct-delivery")
SPRAYS = options_of(TUNED_SPRAY)
STARTER = "starter "
"""How the label of the best starter begins."""


class Standing(NamedTuple):
    """These are fields of Outcome."""

    baselines: dict[str, str]
    medians: dict[str, dict[str, Means]]
    improved: bool | None
    ceilings: dict[str, float]
    unchanged_starter: str | None


def references_for(scenarios: Sequence[Scenario]) -> list[Router]:
    """The kinds of router that every winner is shown beside, unless their settings are faulty."""
    faults = {name for scenario in scenarios for name in scenario.router_faults}
    return [router for router in (DIRECT, SPRAYS[0]) if STOCK_CLASSES[router.family] not in faults]


class Rivalry:
    def __init__(self, config: SearchConfig, cases: Cases, evaluator: Evaluating) -> None:
        self._config, self._cases, self._evaluator = config, cases, evaluator
        self._objectives = config.make_objectives()

    async def baselines(self, scenarios: Sequence[Scenario]) -> dict[str, Router]:
        options, rival = self._config.baselines(scenarios), self._config.genome.baselines[0]
        return {each.name: as_rival(rival, await self._tuned(options, each.name)) for each in scenarios}

    async def against(
        self, winner: Router, results: Sequence[Result], baselines: Mapping[str, Router], others: Sequence[Router] = ()
    ) -> Standing:
        """`results` are the winner's on the test cases. The `others` are shown beside it too."""
        cases, medians, ceilings = self._cases.test, {}, {}
        of_baselines: list[Result] = []
        for name, scenario in {case.scenario.name: case.scenario for case in cases}.items():
            own = [result for case, result in zip(cases, results, strict=True) if case.scenario.name == name]
            (theirs,) = await self._measure("test", [baselines[name]], name)
            of_baselines += theirs
            medians[name] = {"winner": self._medians(own), "baseline": self._medians(theirs)}
            references = [*others, *self._controls(winner), *await self._references(scenario, baselines[name])]
            for router, each in zip(references, await self._measure("reference", references, name), strict=True):
                medians[name][router.label] = self._medians(each)
            if known := [result.ceiling for result in own if result.ceiling is not None]:
                ceilings[name] = statistics.median(known)
        score, canonical = self._objectives.score, self._evaluator.simplifier.canonical
        same = [each for each in self._starters() if canonical(each.logic) == canonical(winner.logic)]
        return Standing(
            baselines={name: router.label for name, router in baselines.items()},
            medians=medians,
            improved=score(results, 0) < score(of_baselines, 0) if cases else None,
            ceilings=ceilings,
            unchanged_starter=same[0].label.removeprefix(STARTER) if same else None,
        )

    def _controls(self, winner: Router) -> list[Router]:
        """One that is not the user's router is raygi's own, and needs no referee."""
        genome, routers = self._config.genome, []
        for label, program in genome.controls(winner.logic).items() if isinstance(genome, Improvable) else ():
            router = Router(self._config.genome.template_for(program, None, ""), program, label)
            routers.append(router if router.name == winner.name else router.as_files)
        return routers

    async def _references(self, scenario: Scenario, baseline: Router) -> list[Router]:
        rivals, plain = [*self._config.genome.traits.rivals], references_for([scenario])
        if SPRAYS[0] in plain:
            rivals.append(TUNED_SPRAY)
        references = [
            as_rival(rival, await self._tuned(options_for(rival, [scenario]), scenario.name))
            for rival in rivals
            if rival not in self._config.genome.baselines
        ]
        if starters := [starter for starter in self._starters() if starter != baseline]:
            references.append(await self._tuned(starters, scenario.name))
        references += [DIRECT] if DIRECT in plain else []
        return [router for router in references if router.label != baseline.label]

    def _starters(self) -> list[Router]:
        return [
            self._config.router_with(program, STARTER + operator.removeprefix("start:"))
            for operator, program in self._config.first_programs()
        ]

    async def _tuned(self, options: Sequence[Router], scenario: str) -> Router:
        return await tuned(options, self._cases.tuning_for(scenario), self._evaluator)

    async def _measure(self, phase: str, routers: Sequence[Router], scenario: str) -> list[list[Result]]:
        self._evaluator.progress.phase = phase
        cases = within(scenario, self._cases.test)
        work = [(Subject(phase, router.label, router.name), router, cases) for router in routers]
        return await self._evaluator.measure(work, explains=True)

    def _medians(self, results: Sequence[Result]) -> Means:
        return self._objectives.summary(results, statistics.median)
