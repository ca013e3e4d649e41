"""The head's side of a search on islands. It orders epochs, passes on their rows and migrants, and shares out workers.

The log has the epochs in order, and within each the islands in order. The migrant that an island takes at the start of
an epoch left its neighbour LEAD epochs before, so nothing depends on timing.
"""

import asyncio
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from raygi.engines.jobs import Worker, WorkerLostError
from raygi.errors import RunError
from raygi.runlog.snapshot import Snapshot, next_one_due
from raygi.runlog.writer import LogWriter, encode
from raygi.search import plain
from raygi.search.config import SearchConfig
from raygi.search.driver import Place
from raygi.search.individual import Migrant, Trial
from raygi.session.evaluator import Evaluator
from raygi.session.island import Charter, Harvest, Order, Standing, epoch_length
from raygi.session.runner import first_to_end

LEAD = 3
"""How many epochs an island may be ahead of the log."""
_PULSE_SECONDS = 1.0
_MOST_PULSES_A_SECOND = 100
_MOST_DEATHS = 10
_FEW_WORKERS = 4
_TOTALS = ("done", "evaluations", "cache_hits", "failures", "simulations", "retries")


class Host(Protocol):
    """Where an Island lives."""

    async def call(self, method: str, *arguments: Any) -> Any: ...

    def close(self) -> None: ...


class Facilities(NamedTuple):
    """What the islands are given to live in and work with."""

    host: Callable[[], Host]
    workers: Callable[[], Sequence[Worker]]
    dismiss: Callable[[Any], None]


class _Member:
    """An island that is founded again from its last state, and the orders since, whenever it dies."""

    def __init__(self, facilities: Facilities, charter: Charter, place: Place, logged: int, state: bytes) -> None:
        self.place, self._facilities, self._charter, self._logged, self._state = (
            place,
            facilities,
            charter,
            logged,
            state,
        )
        self.standing: Standing | None = None
        self.simulations = 0
        """As of its latest harvest."""
        self.deaths = 0
        self.is_founded = asyncio.Event()
        self._since: list[Order] = []
        self._finished: dict[int, Harvest] = {}
        self._turn = asyncio.Lock()
        self._host: Host | None = None
        self._workers: Sequence[Worker] | None = None

    async def advance(self, order: Order) -> Harvest:
        """An epoch that it has finished is ordered again if another island's was cut short."""
        async with self._turn:
            if order.epoch in self._finished:
                return self._finished[order.epoch]
            harvest: Harvest = await self._call("advance", order)
        self.standing, self.simulations = harvest.standing, harvest.standing.progress.simulations
        self._logged = max(self._logged, harvest.standing.progress.done)
        if harvest.emigrants is not None:
            self._finished[order.epoch] = harvest._replace(rows=b"", state=b"")
            self._finished.pop(order.epoch - LEAD, None)
        if harvest.state:
            self._state, self._since = harvest.state, []
        else:
            self._since.append(
                order._replace(wants_state=False, recalled=[*order.recalled, *filter(None, [harvest.rows])])
            )
        return harvest

    async def finish(self) -> list[Trial]:
        async with self._turn:
            return plain.unpack_trials(await self._call("finish"))

    async def _call(self, method: str, *arguments: Any) -> Any:
        for _ in range(_MOST_DEATHS):
            try:
                return await (self._host or await self._found()).call(method, *arguments)
            except WorkerLostError as loss:
                self.deaths, reason = self.deaths + 1, loss
                self.close()
        raise RunError(f"Island {self.place.island} died {_MOST_DEATHS} times in a row. The last time: {reason}")

    async def _found(self) -> Host:
        host = self._host = self._facilities.host()
        await host.call("found", self._charter, self.place, self._logged, self._state)
        self._workers = None
        self.is_founded.set()
        for order in self._since:
            await host.call("advance", order._replace(is_repeated=True))
        return host

    async def pulse(self, workers: Sequence[Worker], seconds: float, stop: bool) -> None:
        changed, self._workers = workers != self._workers, workers
        try:
            assert self._host
            self.standing, lost = await self._host.call("pulse", workers if changed else None, seconds, stop)
        except WorkerLostError:
            self._workers = None
        else:
            for worker in lost:
                self._facilities.dismiss(worker)

    def close(self) -> None:
        self.is_founded.clear()
        if self._host:
            self._host.close()
            self._host = None


class Archipelago:
    def __init__(
        self,
        facilities: Facilities,
        charter: Charter,
        config: SearchConfig,
        evaluator: Evaluator,
        log: LogWriter,
        folder: Path,
        identity: str,
    ) -> None:
        assert config.islands
        self._facilities, self._config, self._evaluator, self._log = facilities, config, evaluator, log
        self._folder, self._identity, self._length = folder, identity, epoch_length(config)
        start = Snapshot.load(folder, identity, evaluator.history)
        self._members = [
            _Member(
                facilities, charter, Place(k, config.islands), evaluator.logged(k), start.states[k] if start else b""
            )
            for k in range(config.islands)
        ]
        self._epoch = start.taken[0] // self._length if start else 0
        """The first that the log may not have whole."""
        travelling = start.migrants if start else [[[]] * config.islands] * LEAD
        self._migrants = deque([[Migrant(*each) for each in own] for own in epoch] for epoch in travelling)
        """For each epoch from that one on, those that left each island."""
        self._snapshot_due = next_one_due()
        self._has_paused = False
        self._elite: list[Trial] = []
        self._workers: Sequence[Worker] = ()

    def elite(self) -> list[Trial]:
        return self._elite

    @property
    def standings(self) -> list[Standing]:
        return [member.standing for member in self._members if member.standing]

    @property
    def leader(self) -> Standing | None:
        return min((each for each in self.standings if each.best), key=lambda each: each.best or (), default=None)

    async def run(self, seconds_spent: float = 0.0) -> None:
        progress, config = self._evaluator.progress, self._config
        self._before = {name: getattr(progress, name) for name in ("evaluations", "cache_hits", "failures")}
        progress.total, progress.time_limit = config.evaluations, config.time_limit
        progress.most_simulations = config.simulations
        self._evaluator.start_clock(seconds_spent)
        try:
            await first_to_end(self._search(), self._watch(), *map(self._keep_in_touch, self._members))
        finally:
            self._tally()
            for member in self._members:
                member.close()
            progress.time_limit, progress.most_simulations, progress.islands = None, None, []

    async def _search(self) -> None:
        """Islands use simulations at different rates, so what is left when one has used its share is shared again."""
        budget, members = self._config.simulations, self._members
        limits = [budget and member.place.share(budget) for member in members]
        before = None
        while True:
            await self._take_epochs(limits)
            used = [member.simulations for member in members]
            if not budget or sum(used) >= budget or (used, self._epoch) == before:
                break
            limits = [own + math.ceil((budget - sum(used)) / len(used)) for own in used]
            before, self._has_paused = (used, self._epoch), True
        for elite in await asyncio.gather(*(member.finish() for member in members)):
            self._elite += elite

    async def _take_epochs(self, limits: Sequence[int | None]) -> None:
        """Until one is cut short, and those already ordered have come in."""
        ordered = deque(
            self._order(self._epoch + ahead, migrants, limits) for ahead, migrants in enumerate(self._migrants)
        )
        is_whole = True
        try:
            while ordered:
                harvests = []
                for advancing in ordered[0]:
                    harvests.append(await advancing)
                    if harvests[-1].rows:
                        self._log.add_file(harvests[-1].rows)
                ordered.popleft()
                is_whole &= all(harvest.emigrants is not None for harvest in harvests)
                if is_whole:
                    self._epoch += 1
                    self._migrants.popleft()
                    self._migrants.append([list(harvest.emigrants or ()) for harvest in harvests])
                    ordered.append(self._order(self._epoch + LEAD - 1, self._migrants[-1], limits))
                    self._keep(harvests)
        finally:
            for advancing in (each for epoch in ordered for each in epoch):
                advancing.cancel()
                advancing.add_done_callback(lambda task: task.cancelled() or task.exception())

    def _order(
        self, epoch: int, migrants: Sequence[Sequence[Migrant]], limits: Sequence[int | None]
    ) -> list["asyncio.Task[Harvest]"]:
        wants_state = time.monotonic() >= self._snapshot_due and not self._has_paused
        if wants_state:
            self._snapshot_due = math.inf
        start, tasks = epoch * self._length, []
        for k, member in enumerate(self._members):
            is_logged = start < self._evaluator.logged(k)
            recalled = [encode(self._evaluator.history.rows(k, start, start + self._length))] if is_logged else []
            tasks.append(
                asyncio.create_task(member.advance(Order(epoch, migrants[k - 1], limits[k], wants_state, recalled)))
            )
        return tasks

    def _keep(self, harvests: Sequence[Harvest]) -> None:
        if all(harvest.state for harvest in harvests):
            taken = [self._epoch * self._length] * len(harvests)
            states = [harvest.state for harvest in harvests]
            Snapshot(self._identity, taken, list(self._migrants), states).save(self._folder)
            self._snapshot_due = next_one_due(max(harvest.state_seconds for harvest in harvests))

    async def _watch(self) -> None:
        while True:
            self._workers = self._facilities.workers()
            self._tally()
            await asyncio.sleep(_PULSE_SECONDS / 2)

    async def _keep_in_touch(self, member: _Member) -> None:
        while True:
            await member.is_founded.wait()
            seconds, limit = self._evaluator.seconds(), self._config.time_limit or math.inf
            await member.pulse(share_of(self._workers, member.place), seconds, seconds >= limit)
            pause = max(_PULSE_SECONDS, len(self._members) / _MOST_PULSES_A_SECOND)
            await asyncio.sleep(pause if self._workers else pause / 10)

    def _tally(self) -> None:
        progress, standings = self._evaluator.progress, self.standings
        for name in _TOTALS:
            setattr(progress, name, self._before.get(name, 0) + sum(getattr(each.progress, name) for each in standings))
        progress.retries += sum(member.deaths for member in self._members)
        progress.workers = len(self._workers)
        progress.notes += {note for each in standings for note in each.progress.notes} - set(progress.notes)
        progress.islands = [
            {"workers": each.progress.workers, "individuals": each.progress.done, "cpu_seconds": each.cpu_seconds}
            | {"delivery": (each.progress.best or {}).get("delivery_prob", 0)}
            for each in standings
        ]
        if leader := self.leader:
            progress.best, progress.best_program = leader.progress.best, leader.progress.best_program


def share_of(workers: Sequence[Worker], place: Place) -> list[Worker]:
    """If they are few, those that do not divide evenly serve all islands. Among many, they would hold up the rest."""
    each, over = divmod(len(workers), place.islands)
    owned = len(workers) - over * (each < _FEW_WORKERS)
    return [*workers[place.island : owned : place.islands], *workers[owned:]]
