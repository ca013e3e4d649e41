"""What the benchmarks share."""

import contextlib
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from raygi.errors import InputError, RunError
from raygi.jvm.simulator import JvmSpec, Simulator
from raygi.resources import Resources
from raygi.routers import Router
from raygi.scenario import Case, Scenario, load_scenario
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
        origin = self.scenario.origin
        changes = [*origin["overrides"], *(f"{key}={value}" for key, value in overrides.items())]
        return load_scenario(origin["layers"], changes, engine=engine, one_home=self.resources.one_home)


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
    checked_report(simulator, case, router)
    settled = time.perf_counter() + _WARM_UP_SECONDS
    while time.perf_counter() < settled:
        simulator.report(case, router)
    return statistics.median(timed(lambda: simulator.report(case, router)) for _ in range(_WARM_RUNS))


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
