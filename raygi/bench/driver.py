"""The CPU time that a simulation costs the head and an island, through real Ray with a stand-in for the simulation."""

import math
import statistics
import tempfile
import time

from raygi.analysis.table import Table
from raygi.bench.setup import Setup, warm_seconds
from raygi.bench.standin import standing_in
from raygi.cluster.startup import ray_session
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.progress import Progress
from raygi.resources import Resources
from raygi.result import Result
from raygi.routers import router_from
from raygi.search.config import WORKERS_AN_ISLAND, SearchConfig
from raygi.store import Store
from raygi.workflows.evolution import evolve

_SECONDS, _SETTLING_SECONDS = 30, 10
_ISLANDS = 2
_CORES = 10_000


def measure(setup: Setup) -> Table:
    router = router_from("policy-general")
    with Simulator(prepare_jvm([setup.scenario], [router], setup.resources), Store()) as simulator:
        seconds = warm_seconds(simulator, setup.scenario.case(), router)
        real = simulator.report(setup.scenario.case(), router)[0]._replace(seconds=0.0)
    with ray_session("local", 2):
        runs = [_costs(setup, real) for _ in range(setup.repeats)]
    head, island = (statistics.median(each) for each in zip(*runs, strict=True))
    rate = _CORES / seconds
    rows = [
        ["CPU time in the head, for each simulation", f"{head * 1e6:.1f} µs"],
        ["CPU time in an island, for each simulation", f"{island * 1e6:.0f} µs"],
        [f"projection: simulations a second on {_CORES:,} cores", f"{rate:,.0f}"],
        ["projection: cores that the head needs for them", f"{rate * head:.2f}"],
        ["projection: islands that they need, at the least", f"{math.ceil(rate * island):,}"],
    ]
    note = (
        f"A policy search on {_ISLANDS} islands, each with the window and the batches of {WORKERS_AN_ISLAND} workers."
        f" Results come at once. The projection is for the {seconds * 1000:.0f} ms that policy-general takes"
        f" on {setup.scenario.name}."
    )
    return Table("driver", "The driver", ["", "measured"], rows, note, labels=1)


def _costs(setup: Setup, real: Result) -> tuple[float, float]:
    """Of the whole process, with Ray's own threads."""
    readings: list[tuple[int, float, float]] = []

    def read(progress: Progress) -> None:
        if len(progress.islands) == _ISLANDS and _SETTLING_SECONDS < progress.seconds < _SECONDS:
            islands = sum(island["cpu_seconds"] for island in progress.islands)
            readings.append((progress.simulations, time.process_time(), islands))

    window = SearchConfig("policy").default_window(WORKERS_AN_ISLAND)
    config = SearchConfig(
        "policy", time_limit=_SECONDS, window=window, islands=_ISLANDS, validation_seeds=0, test_seeds=0, confirm=False
    )
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder, standing_in(real, WORKERS_AN_ISLAND):
        evolve(
            setup.scenario, config, out=folder, resources=Resources(2, one_home=setup.resources.one_home), observer=read
        )
    simulations, head, islands = (last - first for first, last in zip(readings[0], readings[-1], strict=True))
    return head / simulations, islands / simulations
