"""One worker against two, on the same policy search."""

import dataclasses
import statistics
import tempfile
from pathlib import Path

from raygi.analysis.table import Table
from raygi.bench.setup import Setup
from raygi.engines.prepare import prepare_jvm
from raygi.routers import router_from
from raygi.runlog.folder import create_folder
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.strategies import make_searches
from raygi.session.session import Session

_WARM_UP = SearchConfig(grammar="policy", seed=1, evaluations=60, window=16).with_defaults()
_SEARCH = SearchConfig(grammar="policy", evaluations=250, window=16).with_defaults()


def measure(setup: Setup) -> Table:
    runs: dict[int, list[tuple[float, float]]] = {1: [], 2: []}
    for _ in range(setup.repeats):
        for workers, results in runs.items():
            results.append(_search(setup, workers))
    rates, busy = ({n: statistics.median(run[i] for run in runs[n]) for n in runs} for i in (0, 1))
    rows = [[str(n), f"{rates[n]:.1f}", f"{rates[n] / rates[1]:.2f}×", f"{busy[n]:.1%}"] for n in runs]
    note = "Busy is the time between a request to the JVM and its report, over the search's wall time."
    return Table(
        "workers",
        f"A policy search on {setup.scenario.name}",
        ["workers", "simulations/s", "ratio", "busy"],
        rows,
        note,
        labels=0,
    )


def _search(setup: Setup, workers: int) -> tuple[float, float]:
    """Simulations a second, and the share of time that workers were busy."""
    cases = Cases.of([setup.scenario], _SEARCH).training

    async def work(session: Session) -> tuple[float, float]:
        dispatcher, evaluator = session.runner.dispatcher, session.evaluator
        await session.record(cases, router_from("policy-general"))
        await Driver(make_searches(_WARM_UP), _WARM_UP, cases, evaluator).take_until(None)
        dispatcher.simulations, dispatcher.busy_seconds = 0, 0.0
        evaluator.start_clock()
        await Driver(make_searches(_SEARCH), _SEARCH, cases, evaluator).take_until(None)
        return dispatcher.simulations / evaluator.seconds(), dispatcher.busy_seconds / evaluator.seconds() / workers

    resources = dataclasses.replace(setup.resources, workers=workers)
    spec = prepare_jvm([setup.scenario], [router_from("policy-general")], resources, len(cases))
    with (
        tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder,
        Session.on(create_folder(Path(folder), ""), [setup.scenario], spec, resources, None) as session,
    ):
        return session.run(work(session))
