"""Keeps one actor for each CPU of the cluster, and supplies each with what its jobs need."""

import asyncio
import math
import pickle
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.exceptions import RayError

from raygi._moved import renamed_argument
from raygi.cluster.actor import Answer, SimulatorActor
from raygi.cluster.hosted import UNRECORDED, last_line
from raygi.cluster.startup import RayPlace
from raygi.engines import needs_recording
from raygi.engines.jobs import Job, Worker, WorkerLostError
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.result import Result
from raygi.store import Store

_BESIDE_THE_HEAP_MB = 250
"""The JVM's own needs, and the actor's Python."""
_MOST_FAILED_STARTS = 10


class Pool:
    kind: type = SimulatorActor

    @renamed_argument("venue", "place")
    def __init__(self, spec: JvmSpec, place: RayPlace, workers: int | None) -> None:
        self.spec, self.store = spec, Store()
        self._place, self._requested = place, workers
        self._bytes_each = (spec.heap_mb + _BESIDE_THE_HEAP_MB) * 2**20
        self._actors: dict[_Actor, asyncio.Task[None]] = {}
        self._failed_starts: list[Exception] = []
        self.ready: dict[_Actor, asyncio.Task[object] | None] = {}
        """Each with the task that stocks it for islands, if that has begun."""
        self._shared: dict[str, Any] = {}

    def size(self) -> int:
        """How many workers there should be now."""
        resources = ray.cluster_resources()
        if self._place.is_local and resources.get("memory", 0) < self._bytes_each:
            raise RunError(
                f"A worker needs {self._bytes_each >> 20} MB, more than is free. Free some, or lower --heap."
            )
        fitting = int(min(resources.get("CPU", 0), resources.get("memory", 0) // self._bytes_each))
        if self._place.is_local and fitting < (self._requested or 0) <= resources.get("CPU", 0):
            raise InputError(
                f"--workers {self._requested}: each needs {self._bytes_each >> 20} MB, so only {fitting} fit in memory."
                " Lower --workers or --heap."
            )
        return self._requested or fitting

    async def maintain(self, welcome: Callable[[Worker], None]) -> None:
        """Hands over each worker when it is ready, until it is cancelled."""
        remote: Any = ray.remote(num_cpus=1, memory=self._bytes_each, **UNRECORDED)(self.kind)
        # One actor more than fits stays pending, which is what makes an autoscaler add a node.
        spare = not self._place.is_local and not self._requested
        try:
            while True:
                self._check_starts()
                self._check_room()
                for _ in range(self.size() + spare - len(self._actors)):
                    actor = _Actor(self, remote.remote(self.spec, self.store.root if self._place.is_local else None))
                    self._actors[actor] = asyncio.create_task(self._enlist(actor, welcome))
                await asyncio.sleep(1)
        finally:
            for actor, enlisting in list(self._actors.items()):
                enlisting.cancel()
                self.dismiss(actor)

    async def _enlist(self, actor: "_Actor", welcome: Callable[[Worker], None]) -> None:
        try:
            await actor.run([])
        except Exception as error:
            self._failed_starts.append(error)
        else:
            self._failed_starts.clear()
            self.ready[actor] = None
            welcome(actor)

    def _check_room(self) -> None:
        """Ray would keep a worker that fits no node waiting for ever. An autoscaler may yet add one that has CPUs."""
        if not self.ready and not self._place.is_local:
            nodes = [node["Resources"] for node in ray.nodes() if node["Alive"]]  # type: ignore[no-untyped-call]
            largest = max((node.get("memory", 0) for node in nodes if node.get("CPU", 0) >= 1), default=math.inf)
            if largest < self._bytes_each:
                raise RunError(
                    f"A worker needs {self._bytes_each >> 20} MB, and the largest node of this Ray offers"
                    f" {int(largest) >> 20} MB. Lower --heap, or add a larger node."
                )

    def lend(self, jobs: Sequence[Job]) -> list["Lent"]:
        """The workers that have all that these jobs need. The others are sent it."""
        for actor, stocking in self.ready.items():
            self.ready[actor] = stocking or asyncio.create_task(actor.stock(jobs))
        return [
            actor.lent for actor, stocking in self.ready.items() if stocking and stocking.done() and stocking.result()
        ]

    def dismiss_lent(self, name: str) -> None:
        for actor in [actor for actor in self._actors if actor.lent.name == name]:
            self.dismiss(actor)

    def _check_starts(self) -> None:
        for error in self._failed_starts:
            if not isinstance(error, WorkerLostError):
                raise error
        if len(self._failed_starts) >= _MOST_FAILED_STARTS and not any(task.done() for task in self._actors.values()):
            raise RunError(f"No worker would start. The last said: {self._failed_starts[-1]}")

    def dismiss(self, actor: "_Actor") -> None:
        if actor in self._actors:
            del self._actors[actor]
            self.ready.pop(actor, None)
            ray.kill(actor.lent.handle)

    def shared(self, name: str) -> Any:
        """A reference to an entry of the driver's store, put into Ray's object store once."""
        if name not in self._shared:
            content = self.store.read(name)
            if content is None:
                raise RunError(f"{self.store.path(name)} was removed or damaged during the run. Resume it to rebuild.")
            self._shared[name] = ray.put(content)
        return self._shared[name]


@dataclass(frozen=True)
class Lent:
    """A worker as another process can use it, for jobs whose needs it has been sent."""

    name: str
    handle: Any = field(compare=False)

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        return (await self.ask(jobs)).results

    async def ask(self, jobs: Sequence[Job], *supplies: Any) -> Answer:
        keyed_jobs = pickle.dumps([(type(job), job.case.key, job[1:]) for job in jobs])
        try:
            answer: Answer = pickle.loads(await self.handle.run_pickled.remote(keyed_jobs, *supplies))
        except RayError as error:
            raise WorkerLostError(last_line(error)) from None
        if answer.fatal or answer.fault:
            raise answer.fatal or WorkerLostError(answer.fault)
        return answer


class _Actor:
    def __init__(self, pool: Pool, handle: Any) -> None:
        self._pool, self.lent = pool, Lent(uuid.uuid4().hex, handle)
        self._supplied: set[str] = set()

    async def stock(self, jobs: Sequence[Job]) -> bool:
        try:
            await self._ask([], jobs)
        except WorkerLostError:
            return False
        return True

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        return await self._ask(jobs, jobs)

    async def _ask(self, jobs: Sequence[Job], foreseen: Sequence[Job]) -> list[Result]:
        pool, toolkit = self._pool, self._pool.spec.toolkit
        cases = {job.case.key: job.case for job in foreseen if job.case.key not in self._supplied}
        needed = {*toolkit.jars, *(name for case in cases.values() for name in case.scenario.files)}
        needed |= {toolkit.recording_of(job.case) for job in foreseen if needs_recording(toolkit, job)}
        names = list(needed - self._supplied)
        contents = [pool.shared(name) for name in names]
        self._supplied.update(names, cases)
        try:
            answer = await self.lent.ask(jobs, list(cases.values()), names, *contents)
        except WorkerLostError:
            pool.dismiss(self)
            raise
        for name, content in answer.made:
            pool.store.install(name, content)
        return answer.results
