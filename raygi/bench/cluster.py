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
from raygi.bench.search import median_delivery, small_scenario, unlogged
from raygi.bench.setup import Setup, warm_seconds
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.genomes import Simplifier
from raygi.islands.actor import IslandActor
from raygi.islands.coordinator import Coordinator
from raygi.islands.messages import Plan
from raygi.islands.remote import Hosting
from raygi.islands.searching import fields_of, surveyed
from raygi.notes import log
from raygi.progress import Progress
from raygi.resources import Resources
from raygi.routers import router_from
from raygi.runlog.folder import create_folder
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Scenario
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.finals import Elite, Finals, HasElite
from raygi.search.strategies import make_searches
from raygi.session.dispatch import Dispatcher, settled
from raygi.session.evaluator import Evaluator
from raygi.store import Store

SCENARIOS = ("sinks", "roomy")
_FEW, _MANY = 2, 128
_BUDGETS = (15_000, 18_000, 24_000, 32_000)


class _Found(NamedTuple):
    seconds: float
    delivery: float


def measure(setup: Setup) -> Table:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as processes:
        rows, lines = zip(
            *processes.map(functools.partial(_row, setup.resources, setup.repeats), SCENARIOS), strict=True
        )
    log.info("\n".join(lines))
    headers = ["scenario", f"{_FEW} workers", "delivery", f"{_MANY} workers", "delivery", "simulations", "sooner"]
    note = (
        f"Simulated. Medians of {setup.repeats} default policy searches: the search's time, and its winner's median"
        f" delivery on the test seeds. The larger ones are stopped at {', '.join(f'{each:,}' for each in _BUDGETS)}"
        f" simulations until they deliver as much. {virtual.METHOD}"
    )
    return Table("cluster", "More cores", headers, list(rows), note, labels=1)


def _row(resources: Resources, repeats: int, name: str) -> tuple[list[str], str]:
    """And every search's own figures."""
    scenario, lines = small_scenario(name), []
    spec = prepare_jvm([scenario], [router_from("policy-general")], resources, seeds=50)
    with (
        Simulator(spec, Store()) as simulator,
        asyncio.Runner(loop_factory=virtual.Loop) as runner,
        tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder,
    ):
        warm_seconds(simulator, scenario.case(), router_from("policy-general"))
        contests = [_Contest(scenario, simulator, seed, Path(folder)) for seed in range(1, repeats + 1)]

        def median(what: str, found: Sequence[_Found]) -> _Found:
            lines.append(
                f"{name}, {what}: " + ", ".join(f"{each.delivery:.4f} in {each.seconds:.2f} s" for each in found)
            )
            return _Found(*map(statistics.median, zip(*found, strict=True)))

        few = median(f"{_FEW} workers", [runner.run(each.with_few()) for each in contests])
        for budget in _BUDGETS:
            many = median(f"{budget:,} simulations", [runner.run(each.with_many(budget)) for each in contests])
            if many.delivery >= few.delivery:
                break
    sooner = f"{few.seconds / many.seconds:.1f}×" if many.delivery >= few.delivery else "not reached"
    cells = [text for each in (few, many) for text in (f"{each.seconds:.2f} s", f"{each.delivery:.4f}")]
    return [name, *cells, f"{budget:,}", sooner], "\n".join(lines)


class _Contest:
    """One search seed."""

    def __init__(self, scenario: Scenario, simulator: Simulator, seed: int, parent: Path) -> None:
        self._scenario, self._simulator, self._seed = scenario, simulator, seed
        self._folder, self._seconds_of_many = create_folder(parent / str(seed), ""), 0.0
        self._at_once = unlogged(lambda job, _: settled(simulator.do(job)))

    async def with_few(self) -> _Found:
        config, cases = await self._prepared(_FEW)
        dispatcher, searches, start = Dispatcher(), make_searches(config), virtual.now()
        dispatcher.keep_to(virtual.workers(self._simulator.do, _FEW, 1))
        await Driver(searches, config, cases.training, unlogged(dispatcher.submit)).take_until(None)
        return _Found(virtual.now() - start, await self._delivery(config, cases, searches))

    async def with_many(self, budget: int) -> _Found:
        """Goes on from the last budget."""
        config, cases = await self._prepared(_MANY)
        config, start = dataclasses.replace(config, evaluations=None, simulations=budget), virtual.now()
        islands = await _on_islands(config, cases, self._simulator, self._folder)
        self._seconds_of_many += virtual.now() - start
        return _Found(self._seconds_of_many, await self._delivery(config, cases, [Elite(islands.elites[0])]))

    async def _prepared(self, workers: int) -> tuple[SearchConfig, Cases]:
        config = SearchConfig("policy", seed=self._seed).awaiting_workers().sized_for(workers, workers > _FEW)
        cases = Cases.of([self._scenario], config)
        self._at_once.request(router_from("policy-general"), cases.training)
        return await surveyed(config, cases.training, self._at_once), cases

    async def _delivery(self, config: SearchConfig, cases: Cases, searches: Sequence[HasElite]) -> float:
        winner = await Finals(config, cases, self._at_once).choose(searches)
        return await median_delivery(winner.program, cases.test, self._at_once)


async def _on_islands(config: SearchConfig, cases: Cases, simulator: Simulator, folder: Path) -> Coordinator:
    """Goes on from whatever the folder has."""
    assert config.islands
    log, workers = LogWriter(folder), virtual.workers(simulator.do, _MANY, config.islands)
    evaluator = Evaluator(Dispatcher().submit, Simplifier(), log, History(folder, config.islands), Progress())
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
