"""A search's simulations a second, against stock ONE running its winner."""

import dataclasses
import statistics
import tempfile
from pathlib import Path

from raygi.analysis.table import Table
from raygi.bench.setup import Setup
from raygi.engines.stock import run_stock_one
from raygi.jvm.one import find_one
from raygi.routers import router_from
from raygi.runlog.manifest import Manifest
from raygi.runlog.reader import open_log
from raygi.search.config import SearchConfig
from raygi.workflows.evolution import evolve

_SEARCH = SearchConfig(
    grammar="policy", starters=False, simulations=1000, train_seeds=6, validation_seeds=0, test_seeds=0, confirm=False
)


def measure(setup: Setup) -> Table:
    home = find_one(setup.resources.one_home)
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as temporary:
        resources = dataclasses.replace(setup.resources, address="local")
        folder = evolve(setup.scenario, _SEARCH, out=Path(temporary), resources=resources).folder
        log = open_log(folder).to_table(["phase", "cached", "worker"]).to_pylist()
        workers = [row["worker"] for row in log if row["phase"] == "search" and not row["cached"]]
        rate, winner = len(workers) / Manifest.load(folder).search_seconds, router_from(folder)
    rows = [["workers", str(len(set(workers)))], ["the search's simulations a second", f"{rate:.1f}"]]
    if home:
        runs = [run_stock_one(home, setup.scenario.case(), winner) for _ in range(setup.repeats)]
        seconds = statistics.median(run.seconds for run in runs)
        rows.append(["stock ONE, one run of the winner", f"{seconds:.1f} s"])
        rows.append(["speed-up", f"{rate * seconds:,.0f}×"])
        rows.append(["for each worker", f"{rate * seconds / len(set(workers)):,.0f}×"])
    note = (
        "The contacts are recorded before the search's clock starts." if home else "No ONE was found to compare with."
    )
    return Table("throughput", f"A policy search on {setup.scenario.name}", ["", "measured"], rows, note, labels=1)
