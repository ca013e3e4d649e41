"""Helpers of earlier releases that raygi no longer uses itself, in terms of what took their place."""

import asyncio
import contextlib
import os
import re
import statistics
from collections.abc import Callable, Coroutine, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from raygi import engines
from raygi.engines import choose_engine, fast, one, stock
from raygi.engines.toolkit import JvmSpec, Toolkit, engine_sources
from raygi.errors import RunError
from raygi.files import digest
from raygi.genomes.trees.behaviour import behaviour_of
from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.tree import Node
from raygi.genomes.tunable import DEFAULT_TUNER, Parameter, Sketch
from raygi.islands.actor import IslandActor
from raygi.islands.coordinator import Coordinator
from raygi.islands.messages import EpochResult, Plan, Status
from raygi.islands.remote import Hosting
from raygi.jvm.plain import REPEATABLE_HASHES
from raygi.progress import Means, Observer
from raygi.resources import Resources
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.routers.catalog import TUNED_SPRAY, options_of
from raygi.scenario import Case, Scenario
from raygi.scenario.keys import unknown_keys_note
from raygi.scenario.model import format_settings
from raygi.scenario.outputs import ELSEWHERE
from raygi.scenario.properties import Entry
from raygi.search.baselines import show_baselines, tuned, within
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.evaluation import Evaluating
from raygi.search.individual import Trial
from raygi.search.objectives import BUILT_IN, Objectives
from raygi.search.strategies import STRATEGIES
from raygi.session.session import Session
from raygi.store import Store


class Behaviours:
    def number(self, logic: Node) -> int:
        return int(behaviour_of(logic), 16)


def baseline_options(config: SearchConfig) -> list[Router]:
    return config.baselines()


def confined(settings: Mapping[str, str], folder: str) -> dict[str, str]:
    def inside(written: str) -> str:
        path = Path(written)
        if not path.is_absolute() and ".." not in path.parts and path.parts[:1] not in [("files",), ("contacts",)]:
            return written
        return ELSEWHERE + os.path.normpath(Path(folder, path)) + "/" * written.endswith("/")

    outputs = re.compile(r"Report\.reportDir|\w+\.output")
    return {key: inside(value) if outputs.fullmatch(key) else value for key, value in settings.items()}


def confirm(jar: Path, defaults: str, store: Store, case: Case, router: Router) -> Result:
    try:
        report, seconds = stock.run_in_a_folder_of_its_own(
            jar.read_bytes(), defaults, store, case, router, REPEATABLE_HASHES
        )
    except RunError as error:
        return Result("error", reason=str(error), engine=stock.STOCK)
    return Result("ok", Metrics.parse(report), engine=stock.STOCK, seconds=seconds)


def engine_for(scenario: Scenario, router: Router) -> str:
    return choose_engine(Toolkit(0, "", ""), scenario, router).engine.name


def means(results: Sequence[Result]) -> Means | None:
    return Objectives(["delivery"]).summary(results, statistics.fmean) or None


def measure(name: str, results: Sequence[Result], size: int) -> float:
    return BUILT_IN[name].mean(results, size)


def unknown_key_warnings(entries: dict[str, Entry]) -> Iterator[str]:
    return filter(None, [unknown_keys_note(entries, None)])


def update_logic(router: Router) -> Node:
    return cast(Program, router.logic).trees[0]


def bridge_sources() -> dict[str, str]:
    return {name: text for name, text in engine_sources().items() if name.startswith("raygi/one/")}


def stock_settings(case: Case, router: Router) -> str:
    return format_settings(one.router_settings(case, router))


def simulation(toolkit: Toolkit, case: Case, router: Router) -> dict[str, str]:
    if engine_for(case.scenario, router) == "fast":
        return fast.replay_request(toolkit, case, fast.describe(fast.stand_in(case.scenario, router), case.settings))
    return {
        "do": "one",
        **one.run_request(cast(Any, SimpleNamespace(toolkit=toolkit, store=Store())), case, router, {}),
    }


def recording(toolkit: Toolkit, case: Case, output: str) -> dict[str, str]:
    return one.recording_request(toolkit, case, output)


def rehearsal(toolkit: Toolkit, case: Case, router: Router) -> dict[str, str]:
    settings = one.router_settings(case, Router("epidemic") if router.runs_fast else router)
    return {"do": "check", **one.start_request(toolkit, case, settings | {"MovementModel.warmup": "0"})}


def run_session(
    work: Callable[[Session], Coroutine[Any, Any, Any]],
    folder: Path,
    scenarios: Sequence[Scenario],
    spec: JvmSpec,
    resources: Resources,
    title: str,
    observer: Observer | None,
) -> Any:
    session = Session.on(folder, scenarios, spec, resources, observer)
    session.progress.title = title
    with session:
        return session.run(work(session))


ALGORITHMS = tuple(STRATEGIES)
ENGINES = tuple(engine.name for engine in engines.ENGINES)
HEAT = DEFAULT_TUNER.heat
SPRAY_OPTIONS = options_of(TUNED_SPRAY)


@dataclass
class Job:
    case: Case
    router: Router | None
    result: "asyncio.Future[Result]"
    losses: int = 0


class Dial(Parameter):
    def __init__(self, weight: float = 0.0, average: float = 0.0, touchiness: float = 0.0) -> None:
        super().__init__(weight, average, touchiness)


def dials(sketch: Sketch) -> dict[str, Parameter]:
    return sketch.parameters()


def Harvest(
    rows: bytes, emigrants: Any, standing: Status, state: bytes = b"", state_seconds: float = 0.0
) -> EpochResult:
    return EpochResult(rows, emigrants, standing, state, state_seconds)


class Island(IslandActor):
    found = IslandActor.start


class Archipelago(Coordinator):
    def __init__(self, facilities: Hosting, charter: Plan, *others: Any, **named: Any) -> None:
        super().__init__(facilities, charter, *others, **named)

    def elite(self) -> list[Trial]:
        return self.elites[0]


async def run_driver(driver: Driver, seconds_spent: float = 0.0, logged: int = 0) -> None:
    config, evaluator = driver._config, driver._evaluator
    evaluator.progress.most_simulations = config.simulations
    try:
        await driver.take_until(logged)
        evaluator.start_clock(seconds_spent)
        await driver.find_something()
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(
                driver.take_until(None), config.time_limit and config.time_limit - evaluator.seconds()
            )
    finally:
        driver.withdraw()
        evaluator.progress.most_simulations = None


async def best_baselines(
    options: Sequence[Router], cases: Sequence[Case], evaluator: Evaluating, objectives: Objectives | None = None
) -> dict[str, Router]:
    names = dict.fromkeys(case.scenario.name for case in cases)
    chosen = {name: await tuned(options, within(name, cases), evaluator) for name in names}
    await show_baselines(chosen, cases, evaluator, objectives or Objectives(["delivery"]))
    return chosen


def fingerprints(simulator: Any, names: Sequence[str]) -> dict[str, str]:
    return {name: digest(repr(sorted(simulator.methods_of([name]).items()))) for name in names}
