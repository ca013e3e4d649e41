"""Runs a search's islands: requests their epochs, passes on migrants, and keeps the budgets and the snapshot.

The log has the epochs in order, and within each the islands in order. The migrant that an island takes at the start of
an epoch left its neighbour EPOCHS_AHEAD epochs before, so nothing depends on timing.
"""

import asyncio
import math
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from raygi.islands.island import Island
from raygi.islands.messages import EPOCHS_AHEAD, EpochRequest, EpochResult, Plan, Status, epoch_length
from raygi.islands.remote import Hosting, RemoteIsland
from raygi.islands.supervisor import Supervisor
from raygi.runlog.snapshot import Snapshot, next_one_due
from raygi.runlog.writer import LogWriter
from raygi.search.config import SearchConfig
from raygi.search.driver import Place
from raygi.search.individual import Migrant, Trial
from raygi.session.evaluator import Evaluator
from raygi.session.runner import first_to_end


class Coordinator:
    """A lone island runs in this process, with the evaluator that it is given. Several run where `hosting` says."""

    def __init__(
        self,
        hosting: Hosting,
        plan: Plan,
        config: SearchConfig,
        evaluator: Evaluator,
        log: LogWriter,
        folder: Path,
        identity: str,
    ) -> None:
        self._config, self._evaluator, self._log = config, evaluator, log
        self._folder, self._identity = folder, identity
        self._length = epoch_length(config)
        count = config.islands or 1
        start = Snapshot.load(folder, identity, evaluator.history)
        states = start.states if start else [b""] * count
        remote = [
            RemoteIsland(hosting, plan, Place(number, count), evaluator.history, self._length, states[number])
            for number in range(count if count > 1 else 0)
        ]
        self._islands: Sequence[Island | RemoteIsland] = remote or [Island(config, plan.cases, evaluator, states[0])]
        self._supervisor = Supervisor(remote, hosting, evaluator)
        self._epoch = sum(start.taken) // (self._length * count) if start else 0
        """The first that the log may not have whole."""
        travelling = start.migrants if start else [[[]] * count] * EPOCHS_AHEAD
        self._migrants = deque([[Migrant(*each) for each in own] for own in epoch] for epoch in travelling)
        """For each epoch from that one on, those that left each island."""
        self._simulations = [0] * count
        self._snapshot_due = next_one_due()
        self._seconds_spent = 0.0
        self.elites: list[list[Trial]] = [[] for _ in range(config.searches)]
        """Of each search, from all its islands."""

    @property
    def leader(self) -> Status | None:
        statuses = (status for island in self._islands if (status := island.status) and status.best)
        return min(statuses, key=lambda status: status.best or (), default=None)

    async def run(self, seconds_spent: float = 0.0) -> None:
        progress, config = self._evaluator.progress, self._config
        progress.total = config.evaluations and config.evaluations * config.searches
        progress.time_limit = config.time_limit
        progress.most_simulations = config.simulations
        self._seconds_spent = seconds_spent
        self._evaluator.start_clock(seconds_spent)
        try:
            await first_to_end(self._search(), self._stop_in_time(), *self._supervisor.tasks())
        finally:
            self._supervisor.add_up_progress()
            for island in self._islands:
                island.close()
            progress.time_limit = progress.most_simulations = None
            progress.islands = []

    async def _stop_in_time(self) -> None:
        while (left := (self._config.time_limit or math.inf) - self._evaluator.seconds()) > 0:
            await asyncio.sleep(min(left, 60))
        for island in self._islands:
            island.stop()
        await asyncio.Event().wait()

    async def _search(self) -> None:
        """Islands use simulations at different rates, so what is left when one has used its share is shared again."""
        budget = self._config.simulations
        limits = [budget and island.place.share(budget) for island in self._islands]
        before = None
        while True:
            await self._take_epochs(limits)
            used = list(self._simulations)
            if not budget or sum(used) >= budget or (used, self._epoch) == before:
                break
            limits = [own + math.ceil((budget - sum(used)) / len(used)) for own in used]
            before = (used, self._epoch)
            # The islands are now in different epochs.
            self._snapshot_due = math.inf
        for elites in await asyncio.gather(*(island.finish() for island in self._islands)):
            for whole, part in zip(self.elites, elites, strict=True):
                whole += part

    async def _take_epochs(self, limits: Sequence[int | None]) -> None:
        """Until one is cut short, and those already requested have come in."""
        requested = deque(
            self._request(self._epoch + ahead, migrants, limits) for ahead, migrants in enumerate(self._migrants)
        )
        is_whole = True
        try:
            while requested:
                results = [await self._take(number, task) for number, task in enumerate(requested[0])]
                requested.popleft()
                is_whole &= all(result.emigrants is not None for result in results)
                if is_whole:
                    self._end_epoch(results)
                    requested.append(self._request(self._epoch + EPOCHS_AHEAD - 1, self._migrants[-1], limits))
        finally:
            for task in (each for epoch in requested for each in epoch):
                task.cancel()
                task.add_done_callback(lambda ended: ended.cancelled() or ended.exception())

    def _request(
        self, epoch: int, migrants: Sequence[Sequence[Migrant]], limits: Sequence[int | None]
    ) -> list["asyncio.Task[EpochResult]"]:
        wants_state = time.monotonic() >= self._snapshot_due
        if wants_state:
            self._snapshot_due = math.inf
        return [
            asyncio.create_task(island.advance(EpochRequest(epoch, migrants[number - 1], limits[number], wants_state)))
            for number, island in enumerate(self._islands)
        ]

    async def _take(self, number: int, task: "asyncio.Task[EpochResult]") -> EpochResult:
        result = await task
        self._simulations[number] = result.status.progress.simulations
        if result.rows:
            self._log.add_file(result.rows)
        return result

    def _end_epoch(self, results: Sequence[EpochResult]) -> None:
        self._epoch += 1
        self._migrants.popleft()
        self._migrants.append([list(result.emigrants or ()) for result in results])
        if self._epoch * self._length * len(results) <= sum(self._evaluator.history.individuals.values()):
            # What was only read from the log costs none of the time limit.
            self._evaluator.start_clock(self._seconds_spent)
        if all(result.state for result in results):
            self._log.flush()
            taken = [count for result in results for count in result.taken]
            states = [result.state for result in results]
            Snapshot(self._identity, taken, list(self._migrants), states).save(self._folder)
            self._snapshot_due = next_one_due(max(result.state_seconds for result in results))
