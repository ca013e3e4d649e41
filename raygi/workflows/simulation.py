"""One simulation in this process, without Ray."""

import html
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError, bounded
from raygi.genomes import Program
from raygi.notes import tell
from raygi.resources import Resources
from raygi.result import Fates, Metrics
from raygi.routers import Router, choose_router
from raygi.routers.catalog import is_tuned
from raygi.scenario import Scenario
from raygi.scenario.halves import earlier_half
from raygi.scenario.load import as_scenarios
from raygi.search.baselines import Tuning, options_for, tuning_cases
from raygi.store import Store


class Report(NamedTuple):
    text: str
    """As ONE's MessageStatsReport prints it, and then any fates."""
    metrics: Metrics
    engine: str
    seconds: float
    fates: Fates | None = None
    """What became of the messages, if the run was to be explained."""

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


class _WarmJvm(threading.local):
    """Each thread keeps the JVM of its last call, for as long as that suits the next."""

    def __init__(self) -> None:
        self._suits: object = None
        self._heap_mb = 0
        self._simulator: Simulator | None = None

    def simulator(self, spec: JvmSpec, exact_heap: bool) -> Simulator:
        suits = (os.getpid(), Store().root, spec.toolkit, spec.timeout, spec.most_heap_mb if exact_heap else None)
        fits = spec.heap_mb == self._heap_mb if exact_heap else spec.heap_mb <= self._heap_mb
        if self._simulator is None or suits != self._suits or not fits:
            self._simulator = Simulator(spec, Store(), is_single_run=True)
            self._suits = suits
            self._heap_mb = spec.heap_mb
        return self._simulator


_warm = _WarmJvm()


def simulate(
    scenario: Scenario | str | Path,
    router: str | None = None,
    program: str | os.PathLike[str] | Program | None = None,
    *,
    seed: int | None = None,
    fresh_traffic: bool = False,
    repeat: int = 1,
    resources: Resources | None = None,
    explain: bool = False,
) -> Report:
    """Runs a baseline, or a program in the router's template. With neither, the scenario's own router runs."""
    resources = resources or Resources()
    options = [] if is_tuned(router) and program is None else [choose_router(router, program)]
    scenarios = as_scenarios(scenario, resources.one_home)
    if len(scenarios) > 1:
        raise InputError("simulate runs one scenario. For several, use raygi.Session or raygi.compare.")
    case, repeats = scenarios[0].case(seed, fresh_traffic), range(bounded("--repeat", repeat, 1, 10**9))
    options = options or options_for(str(router), scenarios)
    simulator = _warm.simulator(prepare_jvm(scenarios, options, resources), resources.heap_mb is not None)
    chosen = options[0] if len(options) == 1 else _tuned(str(router), options, scenarios[0], simulator)
    for _ in repeats:
        result, text = simulator.report(case, chosen, explain)
        if result.metrics is None:
            raise RunError(f"The simulation ended with status {result.status}: {result.reason}")
    for note in result.notes:
        tell(note)
    assert result.metrics and result.engine
    if explain and not result.fates:
        raise InputError(
            f"--explain needs the engine fast or hybrid, but this run was made by {result.engine}. Leave it out, or"
            " use settings and a router that those engines can run."
        )
    text += result.fates.lines() if result.fates else ""
    return Report(text, result.metrics, result.engine, result.seconds, result.fates)


def _tuned(name: str, options: Sequence[Router], scenario: Scenario, simulator: Simulator) -> Router:
    tuning = Tuning(options, tuning_cases(earlier_half(scenario)))
    for cases in tuning.rounds():
        for option in tuning.options:
            tuning.take(option, [simulator.report(case, option)[0] for case in cases])
    tell(f"Here {name} is {tuning.options[0].label}.")
    return tuning.options[0]
