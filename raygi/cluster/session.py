"""Runs a piece of work on Ray with a log, progress reports and an orderly end, whatever ends it."""

import asyncio
import concurrent.futures
import contextlib
import signal
import threading
import time
from collections.abc import Awaitable, Callable, Coroutine, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from raygi.cluster.evaluator import Evaluator
from raygi.cluster.startup import Venue, ray_session
from raygi.gp.simplify import Simplifier
from raygi.jvm.simulator import JvmSpec
from raygi.progress import Observer, Progress
from raygi.resources import Resources
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case, Scenario

if TYPE_CHECKING:
    from raygi.cluster.pool import Pool

T = TypeVar("T")

_REPORT_SECONDS = 0.25
_FLUSH_SECONDS = 1.0


@dataclass
class Session:
    pool: "Pool"
    evaluator: Evaluator

    async def record(self, cases: Sequence[Case]) -> None:
        progress = self.evaluator.progress
        recordings = [self.pool.record(case) for case in cases if case.scenario.engine == "fast"]
        progress.phase, progress.done, progress.total = "recording contacts", 0, len(recordings)
        for recording in recordings:
            await recording
            progress.done += 1


def run_session(
    work: Callable[[Session], Awaitable[T]],
    folder: Path,
    scenarios: Sequence[Scenario],
    spec: JvmSpec,
    resources: Resources,
    title: str,
    observer: Observer | None,
) -> T:
    """The caller holds the folder's lock. Ctrl-C and SIGTERM both raise KeyboardInterrupt, after the log is written."""
    history, log = History(folder), LogWriter(folder)
    simplifier = Simplifier(any(scenario.instant_sends for scenario in scenarios))
    progress = Progress(title)

    async def main(venue: Venue) -> T:
        from raygi.cluster.pool import Pool  # Importing ray has to wait for ray_session's settings.

        pool = Pool(spec, venue, resources.workers)
        evaluator = Evaluator(pool.submit, simplifier, log, history, progress)

        def report() -> None:
            progress.workers, progress.retries = pool.dispatcher.workers, pool.dispatcher.retries
            progress.seconds = evaluator.seconds()
            if observer:
                observer(progress)

        try:
            background = [pool.maintain(), pool.dispatcher.watch(), keep_flushing(log), _repeat(report)]
            outcome = await first_to_end(work(Session(pool, evaluator)), *background)
            report()
            return outcome
        finally:
            log.flush()

    if observer:
        observer(progress)
    with ray_session(resources.address, resources.workers) as venue:
        progress.place = venue.description
        return _run_interruptibly(main(venue))


async def keep_flushing(log: LogWriter) -> None:
    """Once a second, or less often if that would take more than a twentieth of the driver's time."""
    while True:
        start = time.monotonic()
        log.flush()
        await asyncio.sleep(max(_FLUSH_SECONDS, 20 * (time.monotonic() - start)))


async def _repeat(report: Callable[[], None]) -> None:
    while True:
        report()
        await asyncio.sleep(_REPORT_SECONDS)


async def first_to_end(work: Awaitable[T], *background: Awaitable[None]) -> T:
    """The work's result. The background tasks never return, but an error in one ends the work."""
    main = asyncio.ensure_future(work)
    tasks: list[asyncio.Future[Any]] = [main, *map(asyncio.ensure_future, background)]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in done:
            task.result()
        return main.result()
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


def _run_interruptibly(main: Coroutine[Any, Any, T]) -> T:
    """The loop has its own thread, so that it also runs under a notebook's loop, and no signal lands inside it."""
    stop = threading.Event()

    async def until_stopped() -> None:
        while not stop.is_set():
            await asyncio.sleep(0.05)
        raise asyncio.CancelledError

    with concurrent.futures.ThreadPoolExecutor(1) as thread, _signals_set(stop):
        try:
            running = thread.submit(asyncio.run, first_to_end(main, until_stopped()))
            # Handlers run only when this thread wakes, whichever thread the system gave the signal to.
            while not running.done():
                concurrent.futures.wait([running], timeout=0.1)
            return running.result()
        except (asyncio.CancelledError, concurrent.futures.CancelledError):
            raise KeyboardInterrupt from None
        finally:
            stop.set()


@contextlib.contextmanager
def _signals_set(stop: threading.Event) -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)
