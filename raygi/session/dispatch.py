"""Hands queued jobs to workers in batches, and queues them again when a worker is lost."""

import asyncio
import heapq
import itertools
import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from raygi.engines.jobs import Confirmation, Job, Recording, Worker, WorkerLostError
from raygi.errors import RunError
from raygi.result import Result

_BATCH_SECONDS = 1.0
_CALLS_A_SECOND = 700
"""A call costs the caller as much as several simulations do, so beyond this rate jobs wait for company."""
_LARGEST_BATCH = 200
_FEW_WORKERS = 8
_MOST_LOSSES = 10
_LONG_JOBS = (Recording, Confirmation)
"""Each takes as long as many simulations, so it goes alone, and nothing waits behind it."""


@dataclass(slots=True)
class _Ticket:
    job: Job
    result: "asyncio.Future[Result]"
    losses: int = 0

    def fail(self, error: BaseException) -> None:
        if not self.result.done():
            self.result.set_exception(error)
            # Only the first failure of a batch is awaited. The others need no line on standard error.
            self.result.exception()


_Queued = tuple[float, int, _Ticket]


def settled(result: Result) -> "asyncio.Future[Result]":
    future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
    future.set_result(result)
    return future


class Dispatcher:
    def __init__(self, on_loss: Callable[[Worker], None] = lambda _: None) -> None:
        self._on_loss = on_loss
        self.retries = 0
        self.busy_seconds = 0.0
        """Spent in simulations, over all workers."""
        self.simulations = 0
        self._loop = asyncio.get_running_loop()
        self._queue: list[_Queued] = []
        self._serial = itertools.count()
        self._calls: dict[Worker, int] = {}
        # Workers with no call under way, and with one. A second call hides the round trip after the first.
        self._with_calls: tuple[dict[Worker, None], ...] = ({}, {}, {})
        self._tasks: set[asyncio.Task[None]] = set()
        self._in_calls = 0
        self._typical_seconds = 1.0
        self._pump_is_due = False

    @property
    def workers(self) -> int:
        return len(self._calls)

    def add_worker(self, worker: Worker) -> None:
        self._calls[worker] = 0
        self._with_calls[0][worker] = None
        self._pump_soon()

    def keep_to(self, workers: Collection[Worker]) -> None:
        """These from now on. Any other finishes what it has."""
        for worker in self._calls.keys() - set(workers):
            del self._with_calls[self._calls.pop(worker)][worker]
        for worker in workers:
            if worker not in self._calls:
                self.add_worker(worker)

    def submit(self, job: Job, priority: float) -> "asyncio.Future[Result]":
        """Lower priorities go first. Cancelling the future withdraws the job."""
        ticket = _Ticket(job, self._loop.create_future())
        heapq.heappush(self._queue, (priority, next(self._serial), ticket))
        self._pump_soon()
        return ticket.result

    def _pump_soon(self) -> None:
        if not self._pump_is_due:
            self._pump_is_due = True
            self._loop.call_soon(self._pump)

    def _pump(self) -> None:
        self._pump_is_due = False
        idle, single, _ = self._with_calls
        fewest = self._fewest_in_a_batch()
        while len(self._queue) >= fewest and (idle or (single and self._is_worth_a_second_call())):
            if batch := self._take_batch(fewest):
                worker = next(iter(idle or single))
                self._in_calls += len(batch)
                calls = 2 if isinstance(batch[0][2].job, _LONG_JOBS) else 1
                self._count_call(worker, calls)
                task = self._loop.create_task(self._call(worker, batch, calls))
                self._tasks.add(task)
                task.add_done_callback(self._tasks.discard)
            fewest = fewest if self._in_calls else 1

    def _fewest_in_a_batch(self) -> int:
        """Never so many that the work in hand would not go round."""
        affordable = (len(self._queue) + self._in_calls) / (self.workers or 1)
        return max(1, int(min(affordable, self.workers / (self._typical_seconds * _CALLS_A_SECOND))))

    def _is_worth_a_second_call(self) -> bool:
        """A job must not wait behind another while some other worker comes free, as one of many soon will."""
        is_short = self._typical_seconds < 1 and not isinstance(self._queue[0][2].job, _LONG_JOBS)
        return is_short and self.workers <= _FEW_WORKERS

    def _take_batch(self, fewest: int) -> list[_Queued]:
        fair_share = max(fewest, math.ceil(len(self._queue) / (self.workers + 1)))
        size = min(fair_share, _LARGEST_BATCH, max(1, int(_BATCH_SECONDS / self._typical_seconds)))
        batch: list[_Queued] = []
        while self._queue and len(batch) < size:
            if batch and any(isinstance(queued[2].job, _LONG_JOBS) for queued in (batch[0], self._queue[0])):
                break
            queued = heapq.heappop(self._queue)
            if not queued[2].result.done():
                batch.append(queued)
        return batch

    def _count_call(self, worker: Worker, change: int) -> None:
        if worker in self._calls and self._calls[worker] + change >= 0:
            del self._with_calls[self._calls[worker]][worker]
            self._calls[worker] = min(2, self._calls[worker] + change)
            self._with_calls[self._calls[worker]][worker] = None

    async def _call(self, worker: Worker, batch: list[_Queued], calls: int) -> None:
        tickets = [ticket for _, _, ticket in batch]
        try:
            results = await worker.run([ticket.job for ticket in tickets])
        except WorkerLostError as loss:
            self._requeue(worker, batch, loss)
        except Exception as error:
            self._count_call(worker, -calls)
            for ticket in tickets:
                ticket.fail(error)
        else:
            self._count_call(worker, -calls)
            for ticket, result in zip(tickets, results, strict=True):
                if not isinstance(ticket.job, _LONG_JOBS):
                    self.simulations += 1
                    self.busy_seconds += result.seconds
                    weight = max(0.05, 1 / self.simulations)
                    self._typical_seconds += weight * (max(result.seconds, 1e-6) - self._typical_seconds)
                if not ticket.result.done():
                    ticket.result.set_result(result)
        self._in_calls -= len(batch)
        self._pump_soon()

    def _requeue(self, worker: Worker, batch: list[_Queued], loss: WorkerLostError) -> None:
        if worker in self._calls:
            del self._with_calls[self._calls.pop(worker)][worker]
            self.retries += 1
            self._on_loss(worker)
        for queued in batch:
            queued[2].losses += 1
            heapq.heappush(self._queue, queued)
            if queued[2].losses == _MOST_LOSSES:
                queued[2].fail(
                    RunError(f"{_MOST_LOSSES} workers in a row were lost on the same job. The last said: {loss}")
                )
