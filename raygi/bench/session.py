"""What a warm session, and a repeated `simulate`, add to the engine's own time."""

import statistics
import time
from collections.abc import Callable

from raygi.analysis.table import Table
from raygi.bench.setup import Setup
from raygi.session.session import Session
from raygi.workflows.simulation import simulate

_WARM_UP, _MEASURED = 60, 60


def measure(setup: Setup) -> Table:
    routers = [f"spray-and-wait:{copies + 2}" for copies in range(_WARM_UP + _MEASURED)]
    rows = []
    with Session(setup.scenario, resources=setup.resources) as session:
        ways: dict[str, Callable[[str], float]] = {
            "Session.evaluate": lambda router: session.evaluate(router)["seconds"][0].as_py(),
            "simulate": lambda router: simulate(setup.scenario, router, resources=setup.resources).seconds,
        }
        for name, call in ways.items():
            times = []
            for router in routers:
                start = time.perf_counter()
                times.append((call(router), time.perf_counter() - start))
            engine, whole = (statistics.fmean(column[_WARM_UP:]) for column in zip(*times, strict=True))
            rows.append([name, f"{engine * 1000:.1f} ms", f"{whole * 1000:.1f} ms", f"{whole / engine:.2f}×"])
    note = f"Means of {_MEASURED} calls with one new router each, after {_WARM_UP} to warm up."
    return Table("session", setup.scenario.name, ["", "in the engine", "the whole call", "ratio"], rows, note, labels=1)
