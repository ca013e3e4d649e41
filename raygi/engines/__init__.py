"""How a router is simulated, and the choice of the quickest way that is exact."""

from typing import NamedTuple

from raygi.engines.base import Engine
from raygi.engines.fast import Fast
from raygi.engines.hybrid import Hybrid
from raygi.engines.jobs import Job, Simulation, Survey
from raygi.engines.one import One
from raygi.engines.stock import Stock
from raygi.engines.toolkit import Toolkit, router_key
from raygi.routers import Router
from raygi.scenario import Scenario

ENGINES: tuple[Engine, ...] = (Fast(), Hybrid(), One(), Stock())
"""The quickest first."""


class Choice(NamedTuple):
    engine: Engine
    reason: str
    """What rules out the next quicker one."""


def choose_engine(toolkit: Toolkit, scenario: Scenario, router: Router) -> Choice:
    """The scenario names the quickest that its settings and the user allow."""
    reason = f"--engine {scenario.engine}" if scenario.engine == scenario.origin["engine"] else scenario.reason
    names = [engine.name for engine in ENGINES]
    first = names.index(scenario.engine)
    slower = toolkit.slower.get(router_key(scenario, router)) if toolkit.slower else None
    if slower and names.index(slower) > first:
        first, reason = names.index(slower), "a quicker engine once gave other files than stock ONE"
    for engine in ENGINES[first:]:
        obstacle = engine.obstacle(toolkit, scenario, router)
        if obstacle is None:
            break
        reason = obstacle
    return Choice(engine, reason if engine is not ENGINES[0] else "")


def needs_recording(toolkit: Toolkit, job: Job) -> bool:
    if isinstance(job, Survey):
        return True
    return isinstance(job, Simulation) and choose_engine(toolkit, job.case.scenario, job.router).engine.needs_recording
