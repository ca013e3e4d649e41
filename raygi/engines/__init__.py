"""How a router is simulated, and the choice of the quickest way that is exact."""

from pkgutil import resolve_name
from typing import NamedTuple

from raygi.engines.base import Engine
from raygi.engines.jobs import Job, Listing, Simulation, Surveying
from raygi.engines.toolkit import Toolkit, router_key
from raygi.errors import InputError, quote, suggest
from raygi.routers import Router
from raygi.scenario import Scenario

_LISTED = (
    "raygi.engines.fast:Fast",
    "raygi.engines.hybrid:Hybrid",
    "raygi.engines.one:One",
    "raygi.engines.stock:Stock",
)
ENGINES: tuple[Engine, ...] = tuple(resolve_name(name)() for name in _LISTED)
"""The quickest first."""


def place_of(name: str) -> int:
    """In ENGINES."""
    names = [engine.name for engine in ENGINES]
    if name not in names:
        raise InputError(f"--engine: there is no {quote(name)}. {suggest(name, names)}")
    return names.index(name)


class Choice(NamedTuple):
    engine: Engine
    reason: str
    """What rules out the next quicker one."""


def choose_engine(toolkit: Toolkit, scenario: Scenario, router: Router) -> Choice:
    """The scenario names the quickest that its settings and the user allow."""
    starts = [(place_of(scenario.needs), scenario.reason), (place_of(scenario.engine), f"--engine {scenario.engine}")]
    if toolkit.slower and (slower := toolkit.slower.get(router_key(scenario, router))):
        starts.append((place_of(slower), "a quicker engine once gave other files than stock ONE"))
    first, reason = max(starts, key=lambda start: start[0])
    for engine in ENGINES[first:]:
        obstacle = engine.obstacle(toolkit, scenario, router.without_settings)
        if obstacle is None:
            break
        reason = obstacle
    return Choice(engine, reason if engine is not ENGINES[0] else "")


def needs_recording(toolkit: Toolkit, job: Job) -> bool:
    if isinstance(job, Surveying | Listing):
        return True
    return isinstance(job, Simulation) and choose_engine(toolkit, job.case.scenario, job.router).engine.needs_recording
