"""How much sooner 128 workers find what 2 do: real simulations, one at a time, on a virtual clock."""

import asyncio
import dataclasses
import selectors
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from raygi.analysis.table import Table
from raygi.bench.search import median_delivery, small_scenario, unlogged
from raygi.bench.setup import Setup
from raygi.engines.jobs import Job
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import router_from
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Scenario
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.finals import Cases, Finals, HasElite
from raygi.search.strategies import make_searches
from raygi.session.archipelago import Archipelago, Facilities
from raygi.session.dispatch import Dispatcher, settled
from raygi.session.evaluator import Evaluator
from raygi.session.island import Charter, Island
from raygi.session.searching import fields_of, surveyed
from raygi.store import Store

SCENARIOS = ("equal", "roomy")
_FEW, _MANY = 2, 128
_BUDGETS = (6000, 9000, 12_000, 18_000)
_ROUND_TRIP_SECONDS = 0.002
_DRIVER_SECONDS = 0.0003


def measure(setup: Setup, names: Sequence[str] = SCENARIOS) -> Table:
    rows = []
    for name in names:
        scenario = small_scenario(name)
        spec = prepare_jvm([scenario], [router_from("policy-general")], setup.resources, seeds=40)
        with Simulator(spec, Store()) as simulator, asyncio.Runner(loop_factory=_VirtualLoop) as runner:
            rows.append(runner.run(_compare(scenario, simulator)))
    headers = ["scenario", f"{_FEW} workers", "delivery", f"{_MANY} workers", "delivery", "simulations", "sooner"]
    note = (
        "Simulated. The default policy search, with the winner's median delivery on the test seeds. The larger one is"
        f" stopped at {', '.join(f'{each:,}' for each in _BUDGETS)} simulations until it delivers as much. A simulation"
        f" takes its real time and {_DRIVER_SECONDS * 1000} ms of its driver's, and a call"
        f" {_ROUND_TRIP_SECONDS * 1000:.0f} ms."
    )
    return Table("cluster", "More cores", headers, rows, note, labels=1)


async def _compare(scenario: Scenario, simulator: Simulator) -> list[str]:
    clock, at_once = asyncio.get_running_loop().time, unlogged(lambda job, _: settled(simulator.do(job)))

    async def prepared(workers: int) -> tuple[SearchConfig, Cases]:
        config = SearchConfig("policy").awaiting_workers().sized_for(workers, is_cluster=True)
        cases = Cases.of([scenario], config)
        for case in cases.training:
            await at_once.request(router_from("policy-general"), [case])[0].result
        return await surveyed(config, cases.training, at_once), cases

    async def delivery(searches: Sequence[HasElite]) -> float:
        return await median_delivery(
            (await Finals(config, cases, at_once).choose(searches)).program, cases.test, at_once
        )

    config, cases = await prepared(_FEW)
    dispatcher, searches = Dispatcher(), make_searches(config)
    dispatcher.keep_to(_workers(simulator, _FEW, 1))
    await Driver(searches, config, cases.training, unlogged(dispatcher.submit)).run()
    slow, goal = clock(), await delivery(searches)

    config, cases = await prepared(_MANY)
    quick = 0.0
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder:
        for budget in _BUDGETS:
            start = clock()
            islands = await _on_islands(
                dataclasses.replace(config, evaluations=None, simulations=budget), cases, simulator, Path(folder)
            )
            quick += clock() - start
            if (reached := await delivery([islands])) >= goal:
                break
    sooner = f"{slow / quick:.1f}×" if reached >= goal else "not reached"
    return [scenario.name, f"{slow:.1f} s", f"{goal:.4f}", f"{quick:.2f} s", f"{reached:.4f}", f"{budget:,}", sooner]


async def _on_islands(config: SearchConfig, cases: Cases, simulator: Simulator, folder: Path) -> Archipelago:
    """Goes on from whatever the folder has."""
    assert config.islands
    log, workers = LogWriter(folder), _workers(simulator, _MANY, config.islands)
    evaluator = Evaluator(Dispatcher().submit, Simplifier(), log, History(folder, config.islands), Progress())
    facilities, charter = (
        Facilities(_InProcess, lambda: workers, lambda _: None),
        Charter(fields_of(config), "", cases.training),
    )
    archipelago = Archipelago(facilities, charter, config, evaluator, log, folder, "")
    await archipelago.run()
    return archipelago


class _InProcess:
    def __init__(self) -> None:
        self._island = Island()

    async def call(self, method: str, *arguments: Any) -> Any:
        return await getattr(self._island, method)(*arguments)

    def close(self) -> None:
        pass


class _VirtualLoop(asyncio.SelectorEventLoop):
    """Jumps to the next timer instead of waiting for it."""

    def __init__(self) -> None:
        self._now = 0.0
        loop = self

        class Jumping(selectors.SelectSelector):
            def select(self, timeout: float | None = None) -> list[Any]:
                loop._now += timeout or 0
                return []

        super().__init__(Jumping())

    def time(self) -> float:
        return self._now


class _Core:
    """Does one thing at a time."""

    def __init__(self) -> None:
        self._free_at = 0.0

    async def spend(self, seconds: float) -> None:
        now = asyncio.get_running_loop().time()
        self._free_at = max(self._free_at, now) + seconds
        await asyncio.sleep(self._free_at - now)


class _VirtualWorker:
    def __init__(self, simulator: Simulator, driver: _Core) -> None:
        self._simulator, self._driver, self._core = simulator, driver, _Core()

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        results = [self._simulator.do(job) for job in jobs]
        await asyncio.sleep(_ROUND_TRIP_SECONDS)
        await self._core.spend(sum(result.seconds for result in results))
        await self._driver.spend(_DRIVER_SECONDS * len(jobs))
        return results


def _workers(simulator: Simulator, count: int, islands: int) -> list[_VirtualWorker]:
    drivers = [_Core() for _ in range(islands)]
    return [_VirtualWorker(simulator, drivers[number % islands]) for number in range(count)]
