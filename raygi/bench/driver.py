"""The driver alone: with an evaluator that costs nothing, and with 1,000 simulated workers."""

import asyncio
import dataclasses
import selectors
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any

from raygi.analysis.table import Table
from raygi.bench.setup import Setup, timed
from raygi.engines.jobs import Job
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.result import Result
from raygi.routers import router_from
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.finals import Cases
from raygi.search.strategies import make_searches
from raygi.session.dispatch import Dispatcher, settled
from raygi.session.evaluator import Evaluator, Submit
from raygi.session.runner import first_to_end
from raygi.session.session import keep_flushing
from raygi.store import Store

_INDIVIDUALS = 30_000
_WORKERS = 1000
_SIMULATED_INDIVIDUALS = 100_000
_ROUND_TRIP_SECONDS = 0.002


def measure(setup: Setup) -> Table:
    real = _real_results(setup)
    rows = []
    for grammar in ("paper", "policy"):
        config = _config(grammar, _INDIVIDUALS, 2)
        seconds = [timed(lambda: asyncio.run(_drive(setup, config, _free(real)))) for _ in range(setup.repeats)]  # noqa: B023
        rows.append(
            [f"{grammar} grammar, free evaluator", f"{_INDIVIDUALS / statistics.median(seconds):,.0f} individuals/s"]
        )
    with asyncio.Runner(loop_factory=_VirtualLoop) as runner:
        busy, rate = runner.run(_simulate_cluster(setup, real))
    rows.append([f"{_WORKERS:,} workers (simulated)", f"{busy:.1%} busy"])
    rows.append(["what they ask of the driver", f"{rate:,.0f} individuals/s"])
    times = sorted(result.seconds * 1000 for result in real)
    note = (
        f"Results and times are drawn from {len(real)} real policy evaluations on {setup.scenario.name}"
        f" ({times[0]:.0f} to {times[-1]:.0f} ms, median {statistics.median(times):.0f})."
        " The simulation charges the driver no time."
    )
    return Table("driver", "The driver", ["", "measured"], rows, note, labels=1)


def _config(grammar: str, individuals: int, workers: int) -> SearchConfig:
    config = SearchConfig(grammar=grammar, evaluations=individuals).with_defaults()
    return dataclasses.replace(config, window=config.default_window(workers))


async def _drive(setup: Setup, config: SearchConfig, submit: Submit) -> None:
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder:
        log = LogWriter(Path(folder))
        evaluator = Evaluator(submit, Simplifier(), log, History(), Progress())
        driver = Driver(make_searches(config), config, Cases.of([setup.scenario], config).training, evaluator)
        await first_to_end(driver.run(), keep_flushing(log))
        log.flush()


def _real_results(setup: Setup) -> list[Result]:
    """Those of a short policy search, less the first fifth, during which the JVM warms up."""
    results = []
    with Simulator(
        prepare_jvm([setup.scenario], [router_from("policy-general")], setup.resources), Store()
    ) as simulator:

        def submit(job: Job, _: float) -> "asyncio.Future[Result]":
            results.append(simulator.do(job))
            return settled(results[-1])

        asyncio.run(_drive(setup, dataclasses.replace(_config("policy", 150, 1), train_seeds=1), submit))
    return results[len(results) // 5 :]


def _free(real: Sequence[Result]) -> Submit:
    random = Random(0)
    return lambda *_: settled(random.choice(real))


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


class _SimulatedWorker:
    def __init__(self, real: Sequence[Result], random: Random) -> None:
        self._real, self._random, self._free_at = real, random, 0.0

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        now, results = asyncio.get_running_loop().time(), self._random.choices(self._real, k=len(jobs))
        self._free_at = max(self._free_at, now + _ROUND_TRIP_SECONDS / 2) + sum(result.seconds for result in results)
        await asyncio.sleep(self._free_at + _ROUND_TRIP_SECONDS / 2 - now)
        return results


async def _simulate_cluster(setup: Setup, real: Sequence[Result]) -> tuple[float, float]:
    """The share of time that workers are busy from start to end, and the individuals finished a second."""
    dispatcher, random = Dispatcher(), Random(0)
    for _ in range(_WORKERS):
        dispatcher.add_worker(_SimulatedWorker(real, random))
    await _drive(setup, _config("policy", _SIMULATED_INDIVIDUALS, _WORKERS), dispatcher.submit)
    seconds = asyncio.get_running_loop().time()
    return dispatcher.busy_seconds / seconds / _WORKERS, _SIMULATED_INDIVIDUALS / seconds
