"""Keeps Ray, its workers and an event loop running, and does work on them with an orderly end, whatever ends it."""

import asyncio
import concurrent.futures
import contextlib
import signal
import threading
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from raygi.cluster.startup import RayPlace, check_workers, ray_is_running, ray_session
from raygi.engines import needs_recording, recordings
from raygi.engines.copies import with_copies
from raygi.engines.jobs import Job, Recording
from raygi.engines.toolkit import JvmSpec
from raygi.resources import Resources
from raygi.result import Result
from raygi.scenario import Case
from raygi.session.dispatch import Dispatcher, settled
from raygi.session.threads import ThreadPool
from raygi.store import Store

if TYPE_CHECKING:
    from raygi.cluster.pool import Pool

T = TypeVar("T")

_REPORT_SECONDS = 0.25


class Runner:
    """The loop has its own thread, so that it also runs under a notebook's loop, and no signal lands inside it."""

    def __init__(self, spec: JvmSpec, resources: Resources) -> None:
        self._resources = resources
        with contextlib.ExitStack() as stack:
            self._uses_threads = spec.needs_no_ray and resources.address in (None, "local") and not ray_is_running()
            if self._uses_threads:
                check_workers(resources.workers)
                self.place = RayPlace("this machine", True)
            else:
                self.place = stack.enter_context(ray_session(resources.address, resources.workers))
            self._loop = stack.enter_context(_loop_in_a_thread())
            self.equip(spec)
            self.close = stack.pop_all().close

    def equip(self, spec: JvmSpec) -> None:
        """Starts workers of this kind, in place of any that there are."""

        async def start() -> None:
            await _end(asyncio.all_tasks() - {asyncio.current_task()})
            self.dispatcher = Dispatcher()
            self._maintaining = asyncio.create_task(self.pool.maintain(self.dispatcher.add_worker))

        self.pool = self._pool_for(spec if self.place.is_local else with_copies(spec, Store()))
        self._recordings: dict[str, asyncio.Future[Result]] = {}
        asyncio.run_coroutine_threadsafe(start(), self._loop).result()

    def _pool_for(self, spec: JvmSpec) -> "Pool | ThreadPool":
        if self._uses_threads:
            return ThreadPool(spec, self._resources.workers)
        from raygi.cluster.pool import Pool  # Importing ray has to wait for ray_session's settings.

        return Pool(spec, self.place, self._resources.workers)

    def record(self, case: Case, priority: float = -1) -> "asyncio.Future[Result]":
        """Done once the driver has the case's contacts. One worker makes them for the whole cluster."""
        name = self.pool.spec.toolkit.recording_of(case)
        recording = self._recordings.get(name)
        if recording is None or (recording.done() and (recording.cancelled() or recording.exception())):
            is_known = recordings.find(self.pool.store, name) is not None
            recording = settled(Result("ok")) if is_known else self.dispatcher.submit(Recording(case), priority)
            self._recordings[name] = recording
        return recording

    def submit(self, job: Job, priority: float) -> "asyncio.Future[Result]":
        # A thread records what it turns out to need, and with few runs that is often nothing.
        records_itself = self._uses_threads and self.pool.spec.has_few_runs
        if (
            records_itself
            or not needs_recording(self.pool.spec.toolkit, job)
            or (recording := self.record(job.case)).done()
        ):
            return self.dispatcher.submit(job, priority)

        async def once_recorded() -> Result:
            await asyncio.shield(recording)
            return await self.dispatcher.submit(job, priority)

        return asyncio.ensure_future(once_recorded())

    def run(self, work: Coroutine[Any, Any, T], report: Callable[[], None]) -> T:
        """Ctrl-C and SIGTERM both raise KeyboardInterrupt, once the work has wound up."""
        interrupted, stop = threading.Event(), asyncio.Event()

        async def watch() -> None:
            await asyncio.shield(self._maintaining)

        async def until_stopped() -> None:
            await stop.wait()
            raise asyncio.CancelledError

        with _signals_set(interrupted):
            running = asyncio.run_coroutine_threadsafe(first_to_end(work, watch(), until_stopped()), self._loop)
            try:
                # Handlers run only when this thread wakes, whichever thread the system gave the signal to.
                while concurrent.futures.wait([running], _REPORT_SECONDS).not_done:
                    if interrupted.is_set():
                        raise KeyboardInterrupt
                    report()
                return running.result()
            finally:
                if not running.done():
                    self._loop.call_soon_threadsafe(stop.set)
                    with contextlib.suppress(concurrent.futures.CancelledError):
                        running.exception()


async def first_to_end(work: Awaitable[T], *background: Awaitable[None]) -> T:
    """The work's result. The background tasks never return, but an error in one ends the work."""
    main = asyncio.ensure_future(work)
    tasks: set[asyncio.Future[Any]] = {main, *map(asyncio.ensure_future, background)}
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in done:
            task.result()
        return main.result()
    finally:
        await _end(tasks)


async def _end(tasks: set[Any]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


@contextlib.contextmanager
def _loop_in_a_thread() -> Iterator[asyncio.AbstractEventLoop]:
    async def wind_up() -> None:
        await _end(asyncio.all_tasks() - {asyncio.current_task()})

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, name="raygi", daemon=True)
    thread.start()
    try:
        yield loop
    finally:
        asyncio.run_coroutine_threadsafe(wind_up(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@contextlib.contextmanager
def _signals_set(event: threading.Event) -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: event.set()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
