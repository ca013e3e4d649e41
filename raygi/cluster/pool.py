"""Keeps one actor for each CPU of the cluster, and supplies each with what its jobs need."""

import asyncio
from collections.abc import Sequence
from typing import Any

import ray
from ray.exceptions import RayError

from raygi.cluster.actor import Answer, Order, SimulatorActor
from raygi.cluster.dispatch import Dispatcher, Job, WorkerLostError
from raygi.cluster.startup import Venue
from raygi.errors import RunError
from raygi.jvm.requests import engine_for
from raygi.jvm.simulator import JvmSpec
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case
from raygi.store import Store

_BESIDE_THE_HEAP_MB = 250
"""The JVM's own needs, and the actor's Python."""
_MOST_FAILED_STARTS = 10


class Pool:
    def __init__(self, spec: JvmSpec, venue: Venue, workers: int | None) -> None:
        self.dispatcher = Dispatcher()
        self.spec, self.store = spec, Store()
        self._venue, self._requested = venue, workers
        self._bytes_each = (spec.heap_mb + _BESIDE_THE_HEAP_MB) * 2**20
        self._actors: dict[_Actor, asyncio.Task[None]] = {}
        self._failed_starts = 0
        self._shared: dict[str, Any] = {}
        self._recordings: dict[str, asyncio.Future[Result]] = {}

    def size(self) -> int:
        """How many workers there should be now."""
        resources = ray.cluster_resources()
        if self._venue.is_local and resources.get("memory", 0) < self._bytes_each:
            raise RunError(
                f"A worker needs {self._bytes_each >> 20} MB, more than is free. Free some, or lower --heap."
            )
        return self._requested or int(min(resources.get("CPU", 0), resources.get("memory", 0) // self._bytes_each))

    async def maintain(self) -> None:
        remote: Any = ray.remote(num_cpus=1, memory=self._bytes_each)(SimulatorActor)
        # One actor more than fits stays pending, which is what makes an autoscaler add a node.
        spare = not self._venue.is_local and not self._requested
        try:
            while True:
                for _ in range(self.size() + spare - len(self._actors)):
                    actor = _Actor(self, remote.remote(self.spec, self.store.root if self._venue.is_local else None))
                    self._actors[actor] = asyncio.create_task(self._enlist(actor))
                await asyncio.sleep(0.5)
        finally:
            for actor in list(self._actors):
                self.dismiss(actor)

    async def _enlist(self, actor: "_Actor") -> None:
        try:
            await actor.run([])
        except WorkerLostError as loss:
            self._failed_starts += 1
            if self._failed_starts >= _MOST_FAILED_STARTS and not self.dispatcher.workers:
                self.dispatcher.fail(RunError(f"No worker would start. The last said: {loss}"))
        except Exception as error:
            self.dispatcher.fail(error)
        else:
            self._failed_starts = 0
            self.dispatcher.add_worker(actor)

    def dismiss(self, actor: "_Actor") -> None:
        if actor in self._actors:
            del self._actors[actor]
            ray.kill(actor.handle)

    def shared(self, name: str) -> Any:
        """A reference to an entry of the driver's store, put into Ray's object store once."""
        if name not in self._shared:
            content = self.store.read(name)
            if content is None:
                raise RunError(f"{self.store.path(name)} was removed or damaged during the run. Resume it to rebuild.")
            self._shared[name] = ray.put(content)
        return self._shared[name]

    def record(self, case: Case) -> "asyncio.Future[Result]":
        """Done once the driver has the case's contacts. One worker makes them for the whole cluster."""
        name = self.spec.toolkit.recording_of(case)
        if name not in self._recordings:
            if self.store.read(name) is None:
                self._recordings[name] = self.dispatcher.submit(case, None, priority=-1)
            else:
                self._recordings[name] = asyncio.get_running_loop().create_future()
                self._recordings[name].set_result(Result("ok"))
        return self._recordings[name]

    def submit(self, case: Case, router: Router, priority: float) -> "asyncio.Future[Result]":
        if engine_for(case.scenario, router) == "one" or self.record(case).done():
            return self.dispatcher.submit(case, router, priority)

        async def once_recorded() -> Result:
            await asyncio.shield(self.record(case))
            return await self.dispatcher.submit(case, router, priority)

        return asyncio.ensure_future(once_recorded())


class _Actor:
    def __init__(self, pool: Pool, handle: Any) -> None:
        self._pool, self.handle = pool, handle
        self._supplied: set[str] = set()

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        pool, toolkit = self._pool, self._pool.spec.toolkit
        cases = {job.case.key: job.case for job in jobs if job.case.key not in self._supplied}
        needed = {*toolkit.jars, *(name for case in cases.values() for name in case.scenario.files)}
        needed |= {
            toolkit.recording_of(j.case) for j in jobs if j.router and engine_for(j.case.scenario, j.router) == "fast"
        }
        names = list(needed - self._supplied)
        self._supplied.update(names, cases)
        orders = [_order(job) for job in jobs]
        try:
            answer: Answer = await self.handle.run.remote(orders, list(cases.values()), names, *map(pool.shared, names))
        except RayError as error:
            answer = Answer([], fault=str(error).strip().rpartition("\n")[2])
        if answer.fatal:
            raise RunError(answer.fatal)
        if answer.fault:
            pool.dismiss(self)
            raise WorkerLostError(answer.fault)
        if answer.recording:
            pool.store.install(toolkit.recording_of(jobs[0].case), answer.recording)
        return answer.results


def _order(job: Job) -> Order:
    router = job.router
    return Order(
        job.case.key, router.name if router else None, router.program.text if router and router.program else None
    )
