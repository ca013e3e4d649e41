"""How much sooner 128 workers find what 2 do: real simulations, one at a time, on a virtual clock."""

import asyncio
import dataclasses
import functools
import multiprocessing
import statistics
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from raygi.analysis.table import Table
from raygi.bench import virtual
from raygi.bench.search import YARDSTICK, small_scenario, unlogged
from raygi.bench.setup import Setup, warm_seconds
from raygi.engines.jobs import Worker
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.genomes import Simplifier
from raygi.islands.actor import IslandActor
from raygi.islands.coordinator import Coordinator
from raygi.islands.messages import Plan
from raygi.islands.remote import Hosting
from raygi.islands.searching import fields_of, scaled, surveyed
from raygi.progress import Progress
from raygi.resources import Resources
from raygi.routers import Router, router_from
from raygi.runlog.folder import create_folder
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Scenario
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.finals import Elite, Finals
from raygi.search.gains import gains
from raygi.search.rivalry import Rivalry
from raygi.session.dispatch import Dispatcher, settled
from raygi.session.evaluator import Evaluator
from raygi.store import Store

_FEW, _MANY = 2, 128
_BUDGETS = {_FEW: (10_000,), _MANY: (14_000, 20_000, 30_000)}


class _Found(NamedTuple):
    seconds: float
    gain: float
    delivery: float


def measure(setup: Setup) -> Table:
    searches = [(workers, seed) for workers in (_MANY, _FEW) for seed in range(1, setup.repeats + 1)]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as processes:
        outcomes = processes.map(functools.partial(_search, setup.resources), searches)
        found = dict(zip(searches, outcomes, strict=True))
    by_budget = {
        (workers, budget): [found[workers, seed][budget] for seed in range(1, setup.repeats + 1)]
        for workers, budgets in _BUDGETS.items()
        for budget in budgets
    }
    slowest = statistics.median(each.seconds for each in by_budget[_FEW, _BUDGETS[_FEW][0]])
    rows = [[str(workers), f"{budget:,}", *_cells(own, slowest)] for (workers, budget), own in by_budget.items()]
    headers = ["workers", "simulations", "time", "sooner", "scaled gain", "range", "delivery"]
    note = (
        f"Simulated. Medians of {setup.repeats} policy searches with no starters, on the four small scenarios together:"
        f" the search's time, and its winner's means on the test seeds. {virtual.METHOD}"
    )
    return Table("cluster", "More cores", headers, rows, note, labels=1)


def _cells(searches: Sequence[_Found], slowest: float) -> list[str]:
    seconds, gain, delivery = map(statistics.median, zip(*searches, strict=True))
    gained = [each.gain for each in searches]
    return [
        f"{seconds:.2f} s",
        f"{slowest / seconds:.1f}×",
        f"{gain:.4f}",
        f"{min(gained):.3f}–{max(gained):.3f}",
        f"{delivery:.4f}",
    ]


def _search(resources: Resources, workers_and_seed: tuple[int, int]) -> dict[int, _Found]:
    """What it has found at each of its budgets."""
    scenarios = [*map(small_scenario, YARDSTICK)]
    spec = prepare_jvm(scenarios, [router_from("policy-general")], resources, seeds=50)
    with (
        Simulator(spec, Store()) as simulator,
        asyncio.Runner(loop_factory=virtual.Loop) as runner,
        tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder,
    ):
        warm_seconds(simulator, scenarios[0].case(), router_from("policy-general"))
        return runner.run(_by_budget(scenarios, simulator, *workers_and_seed, create_folder(Path(folder), "")))


async def _by_budget(
    scenarios: Sequence[Scenario], simulator: Simulator, workers: int, seed: int, folder: Path
) -> dict[int, _Found]:
    at_once = unlogged(lambda job, _: settled(simulator.do(job)))
    config = SearchConfig("policy", seed=seed, starters=False).for_scenarios(len(scenarios))
    config = config.awaiting_workers().sized_for(workers, workers > _FEW)
    config, cases = await _prepared(scenarios, config, at_once)
    found, seconds = {}, 0.0
    for budget in _BUDGETS[workers]:
        config, start = dataclasses.replace(config, evaluations=None, simulations=budget), virtual.now()
        islands = await _on_islands(config, cases, virtual.workers(simulator.do, workers, config.islands or 1), folder)
        seconds += virtual.now() - start
        winner = await Finals(config, cases, at_once).choose([Elite(islands.elites[0])])
        results = [await each.result for each in at_once.request(Router("policy", winner.program), cases.test)]
        gain = statistics.fmean(gains(results, config.make_objectives().scales).values())
        found[budget] = _Found(seconds, gain, statistics.fmean(result.delivery for result in results))
    return found


async def _prepared(
    scenarios: Sequence[Scenario], config: SearchConfig, evaluator: Evaluator
) -> tuple[SearchConfig, Cases]:
    """As `launch` would. The scales come from the cases on which rivals are tuned, so all searches have the same."""
    cases = Cases.of(scenarios, config)
    baselines = await Rivalry(config, cases, evaluator).baselines(scenarios)
    config = await scaled(config, baselines, cases.tuning, evaluator)
    evaluator.request(router_from("policy-general"), cases.training)
    return await surveyed(config, cases.training, evaluator), cases


async def _on_islands(config: SearchConfig, cases: Cases, workers: Sequence[Worker], folder: Path) -> Coordinator:
    """Goes on from whatever the folder has."""
    assert config.islands
    log, dispatcher = LogWriter(folder), Dispatcher()
    dispatcher.keep_to(workers if config.islands == 1 else [])
    evaluator = Evaluator(dispatcher.submit, Simplifier(), log, History(folder, config.islands), Progress())
    hosting = Hosting(_InProcess, lambda: workers, lambda _: None)
    coordinator = Coordinator(hosting, Plan(fields_of(config), "", cases.training), config, evaluator, log, folder, "")
    await coordinator.run()
    return coordinator


class _InProcess:
    def __init__(self) -> None:
        self._island = IslandActor()

    async def call(self, method: str, *arguments: Any) -> Any:
        return await getattr(self._island, method)(*arguments)

    def close(self) -> None:
        pass
