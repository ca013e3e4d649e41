"""Workers without Ray: a thread and a JVM each. They start at once, which matters if there is little to do."""

import asyncio
import concurrent.futures
import os
import socket
from collections.abc import Callable, Sequence

import psutil

from raygi.engines.jobs import Job, Worker
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.result import Result
from raygi.store import Store

_BESIDE_THE_HEAP_MB = 150


class ThreadPool:
    def __init__(self, spec: JvmSpec, workers: int | None) -> None:
        self.spec, self.store = spec, Store()
        fitting = (psutil.virtual_memory().available >> 20) // (spec.heap_mb + _BESIDE_THE_HEAP_MB)
        self._size = workers or max(1, min(usable_cpus(), fitting))

    def size(self) -> int:
        return self._size

    async def maintain(self, welcome: Callable[[Worker], None]) -> None:
        """Hands over the workers, and ends them when it is cancelled."""
        workers = [_ThreadWorker(self.spec, self.store, number) for number in range(self._size)]
        try:
            for worker in workers:
                welcome(worker)
            await asyncio.Event().wait()
        finally:
            for worker in workers:
                worker.end()


def usable_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _ThreadWorker:
    def __init__(self, spec: JvmSpec, store: Store, number: int) -> None:
        self._simulator = Simulator(spec, store)
        self._thread = concurrent.futures.ThreadPoolExecutor(1, "raygi-worker")
        self._name = f"{socket.gethostname()}:{os.getpid()}/{number}"

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        def work() -> list[Result]:
            return [self._simulator.do(job)._replace(worker=self._name) for job in jobs]

        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    def end(self) -> None:
        self._simulator.abandon()
        self._thread.shutdown(cancel_futures=True)
        self._simulator.close()
