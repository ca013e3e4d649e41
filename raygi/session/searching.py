"""The search itself: in this process or on islands, from its snapshot or from its log."""

import asyncio
import dataclasses
import time
from collections.abc import Sequence
from random import Random

from raygi.cluster.head import fingerprint
from raygi.engines.jobs import Simulation
from raygi.files import digest, read_text
from raygi.genomes import Program, parse_program
from raygi.routers import Router
from raygi.runlog import snapshot
from raygi.runlog.snapshot import Snapshot
from raygi.scenario import Case
from raygi.search.config import BUDGETS, SearchConfig, is_reference
from raygi.search.driver import Driver
from raygi.search.evaluation import Evaluating
from raygi.search.extensions import CARRIED
from raygi.search.finals import HasElite
from raygi.search.strategies import make_searches
from raygi.session.archipelago import Archipelago, Facilities
from raygi.session.island import Charter, Island
from raygi.session.runner import first_to_end
from raygi.session.session import Session

_LOOK_SECONDS = 0.5


def typical(config: SearchConfig) -> Router:
    """A router that is simulated as the search's candidates will be."""
    return Router(config.template, config.genome.random(Random(0)))


async def surveyed(config: SearchConfig, cases: Sequence[Case], evaluator: Evaluating) -> SearchConfig:
    """With what its inputs come to on the first case of each scenario that raygi's own routing can run."""
    router = config.genome.survey()
    firsts = {case.scenario.name: case for case in reversed(cases) if not case.scenario.reason}
    return dataclasses.replace(config, survey=await evaluator.survey(router, [*firsts.values()])) if router else config


class Searching:
    """`stored` has references where `config` has the user's own objects."""

    def __init__(self, session: Session, config: SearchConfig, stored: SearchConfig, cases: Sequence[Case]) -> None:
        assert session.folder
        self._session, self._folder, self._config, self._stored, self._cases = (
            session,
            session.folder,
            config,
            stored,
            cases,
        )
        fixed = {name: value for name, value in fields_of(stored).items() if name not in (*BUDGETS, "confirm")}
        self._identity = digest(repr((fingerprint(), fixed, [case.key for case in cases])))
        self._driver: Driver | None = None
        self.archipelago: Archipelago | None = None

    @property
    def best(self) -> Program | None:
        """So far."""
        if self.archipelago:
            return parse_program(best.best_text) if (best := self.archipelago.leader) else None
        return self._driver.best.canonical if self._driver and self._driver.best else None

    async def run(self, seconds_spent: float) -> Sequence[HasElite]:
        return await (self._on_islands if (self._config.islands or 1) > 1 else self._here)(seconds_spent)

    async def _here(self, seconds_spent: float) -> Sequence[HasElite]:
        config, evaluator = self._config, self._session.evaluator
        searches = make_searches(config)
        driver = self._driver = Driver(searches, config, self._cases, evaluator)
        if start := Snapshot.load(self._folder, self._identity, evaluator.history):
            driver.restore(snapshot.unpack(start.states[0]))
        logged = sum(max(config.inherited, evaluator.logged(lane)) for lane in range(config.searches))
        await first_to_end(driver.run(seconds_spent, logged), self._keep_snapshots(driver))
        return searches

    async def _keep_snapshots(self, driver: Driver) -> None:
        due = snapshot.next_one_due()
        while True:
            await asyncio.sleep(_LOOK_SECONDS)
            if (began := time.monotonic()) >= due and driver.is_portable:
                self._session.flush()
                Snapshot(self._identity, driver.taken, None, [snapshot.pack(driver.state())]).save(self._folder)
                due = snapshot.next_one_due(time.monotonic() - began)

    async def _on_islands(self, seconds_spent: float) -> Sequence[HasElite]:
        from raygi.cluster.hosted import Hosted  # Importing ray has to wait for ray_session's settings.

        session, runner = self._session, self._session.runner
        jobs = [Simulation(case, typical(self._config)) for case in self._cases]
        facilities = Facilities(
            lambda: Hosted(Island), lambda: runner.pool.lend(jobs), lambda worker: runner.pool.dismiss_lent(worker.name)
        )
        self.archipelago = Archipelago(
            facilities, self._charter(), self._config, session.evaluator, session.log, self._folder, self._identity
        )
        await self.archipelago.run(seconds_spent)
        runner.dispatcher.keep_to(runner.pool.ready)
        runner.dispatcher.retries = session.progress.retries
        return [self.archipelago]

    def _charter(self) -> Charter:
        """What the run folder carries as source goes as source, because no other machine could import it."""

        def travelling(stored: object, own: object) -> object:
            return stored if is_reference(stored) and str(stored).startswith(CARRIED) else own

        config, stored, carried = self._config, self._stored, self._folder / CARRIED
        fields = fields_of(config) | {"algorithm": travelling(stored.algorithm, config.algorithm)}
        fields["objectives"] = list(map(travelling, stored.objectives, config.objectives))
        return Charter(fields, read_text(carried) if carried.is_file() else "", self._cases)


def fields_of(config: SearchConfig) -> dict[str, object]:
    return {field.name: getattr(config, field.name) for field in dataclasses.fields(config)}
