"""Stands for an island in another process, and starts it again from its last state whenever it dies."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from raygi.engines.jobs import Worker, WorkerLostError
from raygi.errors import RunError
from raygi.islands.messages import EPOCHS_AHEAD, EpochRequest, EpochResult, Plan, Status
from raygi.runlog.history import History
from raygi.runlog.writer import encode
from raygi.search import plain
from raygi.search.driver import Place
from raygi.search.individual import Trial

_MOST_DEATHS = 10
_FEW_WORKERS = 4


class Host(Protocol):
    """Where an IslandActor lives."""

    async def call(self, method: str, *arguments: Any) -> Any: ...

    def close(self) -> None: ...


class Hosting(NamedTuple):
    """Gives remote islands their processes and workers."""

    host: Callable[[], Host]
    workers: Callable[[], Sequence[Worker]]
    dismiss: Callable[[Any], None]


class RemoteIsland:
    def __init__(self, hosting: Hosting, plan: Plan, place: Place, history: History, length: int, state: bytes) -> None:
        self.place = place
        self.status: Status | None = None
        self.deaths = 0
        self.is_started = asyncio.Event()
        self._hosting, self._plan, self._history, self._length = hosting, plan, history, length
        self._state = state
        self._logged = history.individuals.get(place.island, 0)
        self._since_state: list[EpochRequest] = []
        self._finished: dict[int, EpochResult] = {}
        self._one_at_a_time = asyncio.Lock()
        self._host: Host | None = None
        self._workers: Sequence[Worker] | None = None
        self._is_stopped = False

    async def advance(self, request: EpochRequest) -> EpochResult:
        """An epoch that it has finished is requested again if another island's was cut short."""
        start, island = request.epoch * self._length, self.place.island
        if start < self._history.individuals.get(island, 0):
            request = request._replace(recalled=[encode(self._history.rows(island, start, start + self._length))])
        async with self._one_at_a_time:
            if request.epoch in self._finished:
                assert self.status
                return self._finished[request.epoch]._replace(status=self.status)
            result: EpochResult = await self._call("advance", request)
        self.status = result.status
        self._logged = max(self._logged, result.status.progress.done)
        if result.emigrants is not None:
            self._finished[request.epoch] = result._replace(rows=b"", state=b"")
            self._finished.pop(request.epoch - EPOCHS_AHEAD, None)
        if result.state:
            self._state = result.state
            self._since_state = []
        else:
            rows = [*request.recalled, result.rows] if result.rows else request.recalled
            self._since_state.append(request._replace(wants_state=False, recalled=rows, is_repeated=True))
        return result

    async def finish(self) -> list[list[Trial]]:
        async with self._one_at_a_time:
            return [plain.unpack_trials(await self._call("finish"))]

    async def _call(self, method: str, *arguments: Any) -> Any:
        for _ in range(_MOST_DEATHS):
            try:
                return await (self._host or await self._start()).call(method, *arguments)
            except WorkerLostError as loss:
                reason = loss
                self.deaths += 1
                self.close()
        raise RunError(f"Island {self.place.island} died {_MOST_DEATHS} times in a row. The last time: {reason}")

    async def _start(self) -> Host:
        host = self._host = self._hosting.host()
        await host.call("start", self._plan, self.place, self._logged, self._state)
        self._workers = None
        self.is_started.set()
        for request in self._since_state:
            await host.call("advance", request)
        return host

    async def pulse(self, all_workers: Sequence[Worker], seconds: float) -> None:
        workers = share_of(all_workers, self.place)
        changed = workers if workers != self._workers else None
        self._workers = workers
        try:
            assert self._host
            self.status, lost = await self._host.call("pulse", changed, seconds, self._is_stopped)
        except WorkerLostError:
            self._workers = None
        else:
            for worker in lost:
                self._hosting.dismiss(worker)

    def stop(self) -> None:
        """It learns of this with the next pulse."""
        self._is_stopped = True

    def close(self) -> None:
        self.is_started.clear()
        if self._host:
            self._host.close()
            self._host = None


def share_of(workers: Sequence[Worker], place: Place) -> list[Worker]:
    """If they are few, those that do not divide evenly serve all islands. Among many, they would hold up the rest."""
    each, left_over = divmod(len(workers), place.islands)
    owned = len(workers) - left_over if each < _FEW_WORKERS else len(workers)
    return [*workers[place.island : owned : place.islands], *workers[owned:]]
