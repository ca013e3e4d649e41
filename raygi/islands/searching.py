"""Sets a search up in a session, and runs it."""

import dataclasses
from collections.abc import Mapping, Sequence
from random import Random

from raygi.cluster.head import fingerprint
from raygi.engines.jobs import Simulation
from raygi.files import digest, read_text
from raygi.genomes import Improvable, Program, Tunable, parse_program
from raygi.islands.actor import IslandActor
from raygi.islands.coordinator import Coordinator
from raygi.islands.messages import Plan
from raygi.islands.remote import Host, Hosting
from raygi.routers import Router
from raygi.scenario import Case
from raygi.search.baselines import show_baselines
from raygi.search.config import BUDGETS, SearchConfig, is_reference
from raygi.search.evaluation import Evaluating
from raygi.search.extensions import CARRIED
from raygi.search.finals import Elite
from raygi.session.session import Session
from raygi.session.threads import ThreadPool

_MOST_PROBED = 4
"""Cases."""


def typical(config: SearchConfig) -> Router:
    """A router that is simulated as the search's candidates will be."""
    return config.router_with(config.genome.random(Random(0)))


async def scaled(
    config: SearchConfig, baselines: Mapping[str, Router], cases: Sequence[Case], evaluator: Evaluating
) -> SearchConfig:
    """Runs each scenario's baseline, and keeps its scale if the search is to use it."""
    needs_scales = config.state.scaled_scenarios > 1
    scales = await show_baselines(baselines, cases, evaluator, config.make_objectives(), needs_scales)
    return config.with_state(scales=scales) if needs_scales else config


async def surveyed(config: SearchConfig, cases: Sequence[Case], evaluator: Evaluating) -> SearchConfig:
    """With what the genome wants to know of the first cases: what a policy's inputs come to, or which code runs."""
    if isinstance(config.genome, Improvable) and (sources := config.genome.probed()):
        evaluator.progress.phase, evaluator.progress.total = "probing the router", None
        router = Router(config.template, config.genome.original, "", tuple(sources.items()))
        count = min(_MOST_PROBED, max(2, len({case.scenario.name for case in cases})))
        return config.with_state(survey=await evaluator.probe(router, cases[:count]))
    if not isinstance(config.genome, Tunable):
        return config
    firsts = {case.scenario.name: case for case in reversed(cases) if not case.scenario.reason}
    return config.with_state(survey=await evaluator.survey(config.genome.survey(), list(firsts.values())))


class Searching:
    """`stored` has references where `config` has the user's own objects."""

    def __init__(self, session: Session, config: SearchConfig, stored: SearchConfig, cases: Sequence[Case]) -> None:
        assert session.folder
        self._session, self._config = session, config
        self._jobs = [Simulation(case, typical(config)) for case in cases]
        fixed = {name: value for name, value in fields_of(stored).items() if name not in (*BUDGETS, "confirm")}
        identity = digest(repr((fingerprint(), fixed, [case.key for case in cases])))
        pool = session.runner.pool
        assert not isinstance(pool, ThreadPool)
        self._pool = pool
        hosting = Hosting(_ray_host, lambda: pool.lend(self._jobs), lambda worker: pool.dismiss_lent(worker.name))
        carried = session.folder / CARRIED
        plan = Plan(_for_other_machines(config, stored), read_text(carried) if carried.is_file() else "", cases)
        self._coordinator = Coordinator(hosting, plan, config, session.evaluator, session.log, session.folder, identity)

    @property
    def best(self) -> Program | None:
        """So far."""
        leader = self._coordinator.leader
        return parse_program(leader.best_text) if leader else None

    async def run(self, seconds_spent: float) -> list[Elite]:
        await self._coordinator.run(seconds_spent)
        if (self._config.islands or 1) > 1:
            runner = self._session.runner
            runner.dispatcher.keep_to(self._pool.ready)
            runner.dispatcher.retries = self._session.progress.retries
        return [Elite(trials) for trials in self._coordinator.elites]


def _ray_host() -> Host:
    from raygi.cluster.hosted import Hosted  # Importing ray has to wait for ray_session's settings.

    return Hosted(IslandActor)


def _for_other_machines(config: SearchConfig, stored: SearchConfig) -> dict[str, object]:
    """What the run folder carries as source goes as source, because no other machine could import it."""

    def travelling(reference: object, own: object) -> object:
        return reference if is_reference(reference) and str(reference).startswith(CARRIED) else own

    fields = fields_of(config)
    fields["algorithm"] = travelling(stored.algorithm, config.algorithm)
    fields["objectives"] = list(map(travelling, stored.objectives, config.objectives))
    return fields


def fields_of(config: SearchConfig) -> dict[str, object]:
    """The arguments that would make it again."""
    return {field.name: getattr(config, field.name) for field in dataclasses.fields(config)} | config.state._asdict()
