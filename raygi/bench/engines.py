"""An engine against stock ONE."""

import statistics
from pathlib import Path

from raygi.analysis.table import Table
from raygi.bench.setup import Setup, checked_report, store_without_recordings, timed, warm_seconds
from raygi.engines.prepare import prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.engines.stock import run_stock_one
from raygi.jvm.one import find_one
from raygi.routers import Router


def measure(setup: Setup) -> Table:
    home = find_one(setup.resources.one_home)
    columns = [_measure_router(setup, router, home) for router in setup.routers]
    rows = [[name, *(column.get(name, "") for column in columns)] for name in columns[0]]
    note = "Stock ONE is a new JVM, with hashes that repeat. A first evaluation also starts a JVM."
    headers = ["", *(router.name for router in setup.routers)]
    return Table(
        "engines", setup.scenario.name, headers, rows, note if home else "No ONE was found to compare with.", labels=1
    )


def _measure_router(setup: Setup, router: Router, home: Path | None) -> dict[str, str]:
    case = setup.scenario.case()
    spec = prepare_jvm([case.scenario], [router], setup.resources)
    recordings, firsts, warms, stocks = [], [], [], []
    # The engines take turns, so that a machine whose speed drifts treats both alike.
    for _ in range(setup.repeats):
        with store_without_recordings(spec, case.scenario) as store, Simulator(spec, store) as simulator:
            recordings.append(timed(lambda: simulator.record(case)))
            firsts.append(recordings[-1] + timed(lambda: checked_report(simulator, case, router)))
            result, report = simulator.report(case, router)
            warms.append(warm_seconds(simulator, case, router))
        if home:
            stocks.append(run_stock_one(home, case, router, repeatable=True))
    first, warm = statistics.median(firsts), statistics.median(warms)
    column = {
        "engine": str(result.engine),
        "warm": f"{warm * 1000:.1f} ms",
        "one-off recording": f"{statistics.median(recordings):.2f} s",
        "first evaluation, with recording": f"{first:.2f} s",
    }
    if home:
        stock = statistics.median(run.seconds for run in stocks)
        column["stock ONE"] = f"{stock:.1f} s"
        column["warm speed-up"] = f"{stock / warm:,.0f}×"
        column["first-evaluation speed-up"] = f"{stock / first:.1f}×"
        column["same report"] = "yes" if all(run.report == report for run in stocks) else "no"
    return column
