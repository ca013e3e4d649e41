"""One island: a steady-state search with a driver and workers of its own, which advances an epoch at a time."""

import asyncio
import contextlib
import dataclasses
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from raygi.engines.jobs import Worker
from raygi.genomes import Simplifier
from raygi.progress import Progress
from raygi.runlog import snapshot
from raygi.runlog.history import History
from raygi.runlog.reader import decode
from raygi.runlog.schema import SCHEMA
from raygi.runlog.writer import LogWriter, encode
from raygi.scenario import Case
from raygi.search import plain
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver, Place
from raygi.search.extensions import CARRIED
from raygi.search.individual import Migrant, Portable, Trial
from raygi.search.objectives import Score
from raygi.search.strategies import make_searches
from raygi.session.dispatch import Dispatcher
from raygi.session.evaluator import Evaluator

_WINDOWS_AN_EPOCH = 8


def epoch_length(config: SearchConfig) -> int:
    return max(config.genome.epoch, _WINDOWS_AN_EPOCH * (config.window or 1))


class Charter(NamedTuple):
    """What every island is founded on."""

    fields: dict[str, Any]
    """Of the configuration."""
    extensions: str
    cases: Sequence[Case]


class Order(NamedTuple):
    epoch: int
    migrants: Sequence[Migrant]
    most_simulations: int | None
    wants_state: bool
    recalled: Sequence[bytes] = ()
    """The epoch's rows that the log already has."""
    is_repeated: bool = False
    """It is only to get as far as those."""


class Standing(NamedTuple):
    progress: Progress
    best: Score | None
    best_text: str
    cpu_seconds: float


class Harvest(NamedTuple):
    rows: bytes
    """An Arrow file of the new ones, or nothing."""
    emigrants: Sequence[Migrant] | None
    """None if the epoch was cut short."""
    standing: Standing
    state: bytes = b""
    state_seconds: float = 0.0


class _Recalled(History):
    """The log as an island sees it: a count, and the rows that came with the latest order."""

    def __init__(self, place: Place, logged: int) -> None:
        super().__init__(None, place.islands)
        self.individuals = dict.fromkeys((0, place.island), logged)
        self.table = SCHEMA.empty_table()

    def rows(self, lane: int, start: int, end: int) -> pa.Table:
        numbers = self.table["individual"].to_numpy() // self.islands
        return self.table.filter(pa.array((start <= numbers) & (numbers < end)))


class Island:
    async def found(self, charter: Charter, place: Place, logged: int, state: bytes) -> None:
        with tempfile.TemporaryDirectory(prefix="raygi-") as folder:
            Path(folder, CARRIED).write_text(charter.extensions, "utf-8")
            config = SearchConfig(**charter.fields).loaded(Path(folder))
        self._place, self._length = place, epoch_length(config)
        self._lost: set[Worker] = set()
        self._dispatcher, self._progress = Dispatcher(self._lost.add), Progress()
        self._history, self._log = _Recalled(place, logged), LogWriter(None, place.island)
        simplifier = Simplifier(any(case.scenario.instant_sends for case in charter.cases))
        self._evaluator = Evaluator(self._dispatcher.submit, simplifier, self._log, self._history, self._progress)
        (self._search,) = make_searches(config, place.island)
        self._driver = Driver([self._search], config, charter.cases, self._evaluator, place)
        if state:
            self._driver.restore(snapshot.unpack(state))
        self._adopted_in = -1
        self._is_stopped = False
        self._deadline: asyncio.Timeout | None = None

    async def pulse(
        self, workers: Sequence[Worker] | None, seconds: float, stop: bool
    ) -> tuple[Standing, Sequence[Worker]]:
        """Takes its workers, if they have changed, and the run's clock. Gives its standing, and the workers lost."""
        if workers is not None:
            self._lost.intersection_update(workers)
            self._dispatcher.keep_to([worker for worker in workers if worker not in self._lost])
        self._evaluator.start_clock(seconds)
        if stop and self._deadline and not self._is_stopped:
            self._deadline.reschedule(0)
        self._is_stopped |= stop
        return self._standing(), list(self._lost)

    async def advance(self, order: Order) -> Harvest:
        """An epoch that was cut short may be ordered again."""
        start, end, progress = order.epoch * self._length, (order.epoch + 1) * self._length, self._progress
        if progress.done == start and order.epoch > self._adopted_in and isinstance(self._search, Portable):
            self._adopted_in = order.epoch
            self._search.adopt(order.migrants)
        rows, emigrants = b"", None
        if start <= progress.done < end:
            self._history.table = pa.concat_tables([SCHEMA.empty_table(), *map(decode, order.recalled)])
            progress.most_simulations = order.most_simulations
            with self._log.collecting() as collected:
                await self._take_until(end, order)
                rows = encode(table) if (table := collected()).num_rows else b""
            if progress.done == end:
                emigrants = [Migrant(each.canonical.text, each.individual.number) for each in self._elite()[:1]]
        began = time.monotonic()
        has_state = order.wants_state and emigrants is not None and self._driver.is_portable
        state = snapshot.pack(self._driver.state()) if has_state else b""
        return Harvest(rows, emigrants, self._standing(), state, time.monotonic() - began)

    async def _take_until(self, end: int, order: Order) -> None:
        numbers = self._history.table["individual"]
        await self._driver.take_until(numbers[-1].as_py() // self._place.islands + 1 if len(numbers) else 0)
        if order.is_repeated:
            return
        if not self._is_stopped:
            with contextlib.suppress(TimeoutError):
                try:
                    async with asyncio.timeout(None) as self._deadline:
                        await self._driver.take_until(end)
                finally:
                    self._deadline = None
        if self._is_stopped and self._progress.done < self._length // 2:
            await self._driver.find_something()

    async def finish(self) -> dict[str, Any]:
        self._driver.withdraw()
        return plain.pack_trials(self._elite())

    def _elite(self) -> list[Trial]:
        """Numbered as in the log."""
        in_the_run = self._place.in_the_run
        return [
            dataclasses.replace(each, individual=each.individual._replace(number=in_the_run(each.individual.number)))
            for each in self._search.elite()
        ]

    def _standing(self) -> Standing:
        progress = dataclasses.replace(
            self._progress, workers=self._dispatcher.workers, retries=self._dispatcher.retries
        )
        best = self._driver.best
        return Standing(
            progress, best.score if best else None, best.canonical.text if best else "", time.process_time()
        )
