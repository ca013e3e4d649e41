"""An island in a process of its own, with its own cache and share of the workers. Its rows go back with each result."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from raygi.engines.jobs import Worker
from raygi.genomes import Simplifier
from raygi.islands.island import Island
from raygi.islands.messages import EpochRequest, EpochResult, Plan, Status
from raygi.progress import Progress
from raygi.runlog.history import History
from raygi.runlog.reader import decode
from raygi.runlog.schema import SCHEMA
from raygi.runlog.writer import LogWriter, encode
from raygi.search import plain
from raygi.search.config import SearchConfig
from raygi.search.driver import Place
from raygi.search.extensions import CARRIED
from raygi.session.dispatch import Dispatcher
from raygi.session.evaluator import Evaluator


class _Recalled(History):
    """The log as an island sees it: a count, and the rows that came with the latest request."""

    def __init__(self, place: Place, logged: int) -> None:
        super().__init__(None, place.islands)
        self.individuals = dict.fromkeys((0, place.island), logged)
        self.table = SCHEMA.empty_table()

    def rows(self, lane: int, start: int, end: int) -> pa.Table:
        numbers = self.table["individual"].to_numpy() // self.islands
        return self.table.filter(pa.array((start <= numbers) & (numbers < end)))


class IslandActor:
    async def start(self, plan: Plan, place: Place, logged: int, state: bytes) -> None:
        with tempfile.TemporaryDirectory(prefix="raygi-") as folder:
            Path(folder, CARRIED).write_text(plan.extensions, "utf-8")
            config = SearchConfig(**plan.fields).loaded(Path(folder))
        self._lost: set[Worker] = set()
        self._dispatcher = Dispatcher(self._lost.add)
        self._history = _Recalled(place, logged)
        self._log = LogWriter(None, place.island)
        simplifier = Simplifier(any(case.scenario.instant_sends for case in plan.cases))
        self._evaluator = Evaluator(self._dispatcher.submit, simplifier, self._log, self._history, Progress())
        self._island = Island(config, plan.cases, self._evaluator, state, place)

    async def pulse(
        self, workers: Sequence[Worker] | None, seconds: float, stop: bool
    ) -> tuple[Status, Sequence[Worker]]:
        """Takes its workers, if they have changed, and the run's clock. Gives its status, and the workers lost."""
        if workers is not None:
            self._lost.intersection_update(workers)
            self._dispatcher.keep_to([worker for worker in workers if worker not in self._lost])
        self._evaluator.start_clock(seconds)
        self._evaluator.progress.workers = self._dispatcher.workers
        self._evaluator.progress.retries = self._dispatcher.retries
        if stop:
            self._island.stop()
        return self._island.status, list(self._lost)

    async def advance(self, request: EpochRequest) -> EpochResult:
        self._history.table = pa.concat_tables([SCHEMA.empty_table(), *map(decode, request.recalled)])
        numbers = self._history.table["individual"]
        self._island.logged = numbers[-1].as_py() // self._history.islands + 1 if len(numbers) else 0
        with self._log.collecting() as collected:
            result = await self._island.advance(request)
            table = collected()
        return result._replace(rows=encode(table)) if table.num_rows else result

    async def finish(self) -> dict[str, Any]:
        (elite,) = await self._island.finish()
        return plain.pack_trials(elite)
