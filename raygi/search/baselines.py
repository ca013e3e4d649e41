"""The routers that a winner is set against. A rival with options is tuned in the same way by every command."""

import dataclasses
import statistics
from collections.abc import Iterable, Iterator, Mapping, Sequence

from raygi.errors import InputError
from raygi.genomes.policy import KNOWN
from raygi.result import Result
from raygi.routers import Router
from raygi.routers.catalog import PROPHETS, RouterLike, is_tuned, options_of
from raygi.scenario import Case, Scenario
from raygi.search.evaluation import Conditions, Evaluating, Subject
from raygi.search.gains import Scale
from raygi.search.objectives import Objectives
from raygi.search.variety import SEEDS, cases_of

TUNING_SEEDS = 6
"""The first training seeds of a policy search, whatever the command's own seeds are."""
_ROUNDS = ((1, 12), (3, 4), (TUNING_SEEDS, 1))
"""On how many cases of each scenario the options have run by the end of a round, and how many of them go on."""


def tuning_cases(scenario: Scenario, variety: str = SEEDS) -> list[Case]:
    return cases_of(scenario, range(scenario.seed, scenario.seed + TUNING_SEEDS), True, variety)


def options_for(rival: RouterLike, scenarios: Iterable[Scenario]) -> list[Router]:
    """`known` leaves out the protocols whose own settings are faulty in these scenarios."""
    options = options_of(rival)
    if rival == KNOWN and any(name.startswith("Prophet") for each in scenarios for name in each.router_faults):
        return [option for option in options if option.name not in PROPHETS]
    return options


class Tuning:
    """Successive halving. Run the `options` on the cases of each of the `rounds`, and `take` their results."""

    def __init__(self, options: Sequence[Router], cases: Sequence[Case]) -> None:
        self.options = list(options)
        self._delivered = dict.fromkeys(options, 0.0)
        self._by_scenario = [within(name, cases) for name in dict.fromkeys(case.scenario.name for case in cases)]

    def rounds(self) -> Iterator[list[Case]]:
        done = 0
        for seeds, kept in _ROUNDS:
            if len(self.options) > kept:
                yield [case for own in self._by_scenario for case in own[done:seeds]]
                done = seeds
                self.options = sorted(self.options, key=lambda option: -self._delivered[option])[:kept]

    def take(self, option: Router, results: Iterable[Result]) -> None:
        self._delivered[option] += sum(result.delivery for result in results)


async def tuned(options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluating) -> Router:
    """The option that delivers most."""
    tuning = Tuning(options, cases)
    for own in tuning.rounds():
        evaluator.progress.phase = "tuning"
        work = [(Subject("tuning", option.label, option.name), option, own) for option in tuning.options]
        for option, results in zip(tuning.options, await evaluator.measure(work), strict=True):
            tuning.take(option, results)
    return tuning.options[0]


def as_rival(rival: object, option: Router) -> Router:
    """`known` is shown with the option that it came to."""
    return (
        dataclasses.replace(option, title=f"{KNOWN} ({option.label})") if is_tuned(rival) and rival == KNOWN else option
    )


async def check_deliverable(router: Router, cases: Sequence[Case], evaluator: Evaluating) -> None:
    """With a ceiling of 0, all programs are alike."""
    for name in dict.fromkeys(case.scenario.name for case in cases):
        for case in within(name, cases):
            result = await evaluator.request(router, [case], 0, Conditions(explains=True))[0].result
            if result.ceiling != 0:
                break
        else:
            assert result.metrics
            if not result.metrics.created:
                raise InputError(f"{name} creates no message. Check its Events settings and Scenario.endTime.")
            raise InputError(
                f"No router can deliver any message in {name}: none has a path of contacts to its destination. Check"
                " that contacts happen before Scenario.endTime, last long enough for a message, and come in its TTL."
            )


async def show_baselines(
    baselines: Mapping[str, Router],
    cases: Sequence[Case],
    evaluator: Evaluating,
    objectives: Objectives,
    explains: bool = False,
) -> dict[str, Scale]:
    """Runs each scenario's baseline on its cases, for the live table. A scale has its ceiling only if it `explains`."""
    evaluator.progress.phase = "baseline"
    work = [(Subject("baseline", each.label, each.name), each, within(name, cases)) for name, each in baselines.items()]
    measured = await evaluator.measure(work, explains=explains)
    results: list[Result] = [result for own in measured for result in own]
    labels = {router.label for router in baselines.values()}
    evaluator.progress.baseline_name = labels.pop() if len(labels) == 1 else "each scenario's rival"
    evaluator.progress.baseline = objectives.summary(results, statistics.fmean)
    return dict(zip(baselines, map(Scale.of, measured), strict=True))


def within(scenario: str, cases: Sequence[Case]) -> list[Case]:
    return [case for case in cases if case.scenario.name == scenario]
