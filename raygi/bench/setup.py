"""What the benchmarks share."""

import contextlib
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.resources import Resources
from raygi.routers import Router
from raygi.scenario import Case, Scenario
from raygi.scenario.load import overridden
from raygi.store import Store

_WARM_UP_SECONDS = 5
_WARM_RUNS = 15


@dataclass(frozen=True)
class Setup:
    scenario: Scenario
    routers: list[Router]
    repeats: int
    resources: Resources

    def __post_init__(self) -> None:
        if self.repeats < 1:
            raise InputError(f"--repeats is {self.repeats}. Use 1 or more.")

    def variant(self, overrides: Mapping[str, object], engine: str = "fast") -> Scenario:
        return overridden(self.scenario, overrides, engine=engine)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def checked_report(simulator: Simulator, case: Case, router: Router) -> str:
    result, text = simulator.report(case, router)
    if result.status != "ok":
        raise RunError(f"{router.name} ended with status {result.status}: {result.reason}")
    return text


def warm_seconds(simulator: Simulator, case: Case, router: Router) -> float:
    """The median time from request to parsed report, once the JIT has settled."""
    settled = time.perf_counter() + _WARM_UP_SECONDS
    seconds = timed(lambda: checked_report(simulator, case, router))
    while time.perf_counter() < settled:
        seconds = timed(lambda: simulator.report(case, router))
    runs = _WARM_RUNS if seconds < 0.3 else 3 if seconds < 10 else 1
    return statistics.median(timed(lambda: simulator.report(case, router)) for _ in range(runs))


@contextlib.contextmanager
def store_without_recordings(spec: JvmSpec, scenario: Scenario) -> Iterator[Store]:
    with tempfile.TemporaryDirectory(prefix="raygi-bench-") as folder:
        store = Store(Path(folder))
        for name in [*spec.toolkit.jars, *scenario.files]:
            store.install(name, Store().path(name).read_bytes())
        yield store


def peak_megabytes(pid: int | str) -> float:
    """A process's highest resident memory so far. Only Linux tells; elsewhere it is NaN."""
    status = Path(f"/proc/{pid}/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith("VmHWM")), float("nan"))
