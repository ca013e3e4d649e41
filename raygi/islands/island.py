"""One island: the searches of one driver, which advance an epoch at a time."""

import asyncio
import contextlib
import dataclasses
import time
from collections.abc import Sequence

from raygi.islands.messages import EpochRequest, EpochResult, Status, epoch_length
from raygi.runlog import snapshot
from raygi.scenario import Case
from raygi.search.config import SearchConfig
from raygi.search.driver import ALONE, Driver, Place
from raygi.search.evaluation import Evaluating
from raygi.search.individual import Migrant, Portable, Trial
from raygi.search.strategies import make_searches


class Island:
    def __init__(
        self, config: SearchConfig, cases: Sequence[Case], evaluator: Evaluating, state: bytes, place: Place = ALONE
    ) -> None:
        self.place = place
        self._progress = evaluator.progress
        self._length = epoch_length(config)
        self._searches = make_searches(config, place.island)
        self._driver = Driver(self._searches, config, cases, evaluator, place)
        if state:
            self._driver.restore(snapshot.unpack(state))
        self.logged = sum(max(config.state.inherited, evaluator.logged(lane)) for lane in range(config.searches))
        """So many individuals are taken from the log, whatever the time."""
        self._adopted_in = -1
        self._is_stopped = False
        self._deadline: asyncio.Timeout | None = None
        self._one_at_a_time = asyncio.Lock()

    @property
    def status(self) -> Status:
        best = self._driver.best
        progress = dataclasses.replace(self._progress)
        return Status(progress, best.score if best else None, best.canonical.text if best else "", time.process_time())

    async def advance(self, request: EpochRequest) -> EpochResult:
        """An epoch that was cut short may be requested again."""
        start, end = request.epoch * self._length, (request.epoch + 1) * self._length
        async with self._one_at_a_time:
            if self._progress.done == start and request.epoch > self._adopted_in:
                self._adopted_in = request.epoch
                self._adopt(request.migrants)
            if start <= self._progress.done < end:
                self._progress.most_simulations = request.most_simulations
                await self._driver.take_until(min(end, self.logged))
                if not request.is_repeated:
                    await self._search_until(end)
            return self._result(end, request.wants_state)

    def _adopt(self, migrants: Sequence[Migrant]) -> None:
        if migrants and isinstance(self._searches[0], Portable):
            self._searches[0].adopt(migrants)

    async def _search_until(self, end: int) -> None:
        if not self._is_stopped:
            with contextlib.suppress(TimeoutError):
                try:
                    async with asyncio.timeout(None) as self._deadline:
                        await self._driver.take_until(end)
                finally:
                    self._deadline = None
        if self._is_stopped and self._progress.done < self._length // 2:
            await self._driver.find_something()

    def _result(self, end: int, wants_state: bool) -> EpochResult:
        if self._progress.done < end:
            return EpochResult(b"", None, self.status)
        best = self._elites()[0][:1] if self.place.islands > 1 else []
        emigrants = [Migrant(each.canonical.text, each.individual.number) for each in best]
        began = time.monotonic()
        has_state = wants_state and self._progress.done == end and self._driver.is_portable
        state = snapshot.pack(self._driver.state()) if has_state else b""
        return EpochResult(b"", emigrants, self.status, state, time.monotonic() - began, self._driver.taken)

    def stop(self) -> None:
        """The time is up."""
        if self._deadline and not self._is_stopped:
            self._deadline.reschedule(0)
        self._is_stopped = True

    async def finish(self) -> list[list[Trial]]:
        """The elite of each search."""
        self.close()
        return self._elites()

    def close(self) -> None:
        self._driver.withdraw()

    def _elites(self) -> list[list[Trial]]:
        def numbered_as_in_the_log(trial: Trial) -> Trial:
            number = self.place.in_the_run(trial.individual.number)
            return dataclasses.replace(trial, individual=trial.individual._replace(number=number))

        return [[numbered_as_in_the_log(trial) for trial in search.elite()] for search in self._searches]
