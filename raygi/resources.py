"""Where and with what means the work is done. None of this changes a result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from raygi.errors import InputError
from raygi.jvm.build import build_toolkit
from raygi.jvm.one import HOW_TO_GET_ONE, find_one
from raygi.jvm.requests import engine_for
from raygi.jvm.simulator import FEWEST_STAGES_KEPT, JvmSpec, Simulator
from raygi.routers import Router
from raygi.scenario import Scenario
from raygi.store import Store

_MOST_STAGES_MB = 1536


@dataclass(frozen=True)
class Resources:
    workers: int | None = None
    """One for each CPU that Ray has, if None."""
    address: str | None = None
    """Of a running Ray cluster. If None, a Ray that the caller has started is used, else a local one."""
    one_home: str | Path | None = None
    heap_mb: int | None = None
    """For each JVM; estimated from the scenario if None."""
    timeout: float = 3600
    """Seconds after which a simulation counts as hung."""

    def __post_init__(self) -> None:
        for flag, value, least in (("workers", self.workers, 1), ("heap", self.heap_mb, 32)):
            if value is not None and value < least:
                raise InputError(f"--{flag} is {value}. Use {least} or more.")
        if not 0 < self.timeout < 1e9:
            raise InputError(f"--timeout is {self.timeout:g}. Use a positive number of seconds.")


def prepare_jvm(
    scenarios: Sequence[Scenario], routers: Iterable[Router], resources: Resources, seeds: int = 1
) -> JvmSpec:
    """Builds the classes for this work, and has ONE check whatever only it understands. `seeds` are used in turn."""
    pairs = [(scenario, router) for router in routers for scenario in scenarios]
    needs_one = [router for s, router in pairs if engine_for(s, router) == "one" or s.recorder != "fast"]
    home = find_one(resources.one_home) if needs_one else None
    if needs_one and home is None:
        raise InputError(f"The router {needs_one[0].name} runs only in The ONE. {HOW_TO_GET_ONE}")
    stages_mb = min(_MOST_STAGES_MB, seeds * sum(s.stage_mb for s in scenarios if s.engine == "fast"))
    heap_mb = resources.heap_mb or max(stages_mb, *(s.heap_mb[engine_for(s, router)] for s, router in pairs))
    store = Store()
    spec = JvmSpec(
        build_toolkit(store, home), heap_mb, resources.timeout, max(seeds, FEWEST_STAGES_KEPT) * len(scenarios)
    )
    doubtful = {(s.name, r.runs_fast or r.name): (s, r) for s, r in pairs if s.isolated or not r.runs_fast}
    for scenario, router in doubtful.values():
        with Simulator(JvmSpec(spec.toolkit, max(heap_mb, scenario.heap_mb["one"]), spec.timeout), store) as simulator:
            simulator.rehearse(scenario.case(), router)
    return spec
