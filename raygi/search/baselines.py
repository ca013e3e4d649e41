"""The routers that a winner is set against. A rival with options is tuned in the same way by every command."""

import statistics
from collections.abc import Mapping, Sequence

from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case, Scenario
from raygi.search.evaluation import Evaluating, Subject
from raygi.search.objectives import Objectives
from raygi.search.variety import SEEDS, cases_of

TUNING_SEEDS = 6
"""The first training seeds of a policy search, whatever the command's own seeds are."""


def tuning_cases(scenario: Scenario, variety: str = SEEDS) -> list[Case]:
    return cases_of(scenario, range(scenario.seed, scenario.seed + TUNING_SEEDS), True, variety)


async def tuned(options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluating) -> Router:
    """The option that delivers most."""
    if len(options) == 1:
        return options[0]
    evaluator.progress.phase = "tuning"
    results = await evaluator.measure([(Subject("tuning", each.label, each.name), each, cases) for each in options])
    deliveries = [sum(result.delivery for result in own) for own in results]
    return options[deliveries.index(max(deliveries))]


async def show_baselines(
    baselines: Mapping[str, Router], cases: Sequence[Case], evaluator: Evaluating, objectives: Objectives
) -> None:
    """Runs each scenario's baseline on its cases, for the live table."""
    evaluator.progress.phase = "baseline"
    work = [(Subject("baseline", each.label, each.name), each, within(name, cases)) for name, each in baselines.items()]
    results: list[Result] = [result for own in await evaluator.measure(work) for result in own]
    evaluator.progress.baseline_name = ", ".join(dict.fromkeys(router.label for router in baselines.values()))
    evaluator.progress.baseline = objectives.summary(results, statistics.fmean)


def within(scenario: str, cases: Sequence[Case]) -> list[Case]:
    return [case for case in cases if case.scenario.name == scenario]
