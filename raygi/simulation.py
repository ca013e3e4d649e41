"""One simulation in this process, without Ray."""

from pathlib import Path
from typing import NamedTuple

from raygi.errors import InputError, RunError
from raygi.jvm.simulator import Simulator
from raygi.resources import Resources, prepare_jvm
from raygi.result import Metrics
from raygi.routers import Router, choose_router
from raygi.routers.catalog import AS_CONFIGURED, STOCK_CLASSES
from raygi.scenario import Scenario
from raygi.store import Store


class Report(NamedTuple):
    text: str
    """As ONE's MessageStatsReport prints it."""
    metrics: Metrics
    engine: str
    seconds: float


def simulate(
    scenario: Scenario,
    router: str | None = None,
    program: str | Path | None = None,
    *,
    seed: int | None = None,
    fresh_traffic: bool = False,
    repeat: int = 1,
    resources: Resources | None = None,
) -> Report:
    """Runs a baseline, or a program in the router's template. With neither, the scenario's own router runs."""
    if repeat < 1:
        raise InputError(f"--repeat is {repeat}. Use 1 or more.")
    chosen = _configured(choose_router(router, program), scenario)
    case = scenario.case(seed, fresh_traffic)
    with Simulator(prepare_jvm([scenario], [chosen], resources or Resources()), Store()) as simulator:
        for _ in range(repeat):
            result, text = simulator.report(case, chosen)
            if result.metrics is None:
                raise RunError(f"The simulation ended with status {result.status}: {result.reason}")
    assert result.metrics and result.engine
    return Report(text, result.metrics, result.engine, result.seconds)


def _configured(router: Router, scenario: Scenario) -> Router:
    if router.name != AS_CONFIGURED or len(scenario.routers) > 1:
        return router
    names = {stock: name for name, stock in STOCK_CLASSES.items()}
    return Router(names.get(scenario.routers[0], scenario.routers[0]))
