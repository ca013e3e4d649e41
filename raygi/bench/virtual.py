"""Any number of workers on a virtual clock. Their jobs are really done, one at a time."""

import asyncio
import selectors
from collections.abc import Callable, Sequence
from typing import Any

from raygi.engines.jobs import Job, Worker
from raygi.result import Result

_ROUND_TRIP_MS, _DRIVER_MS_A_CALL, _DRIVER_MS_A_JOB = 2, 0.7, 0.15
METHOD = (
    f"A simulation takes its real time and {_DRIVER_MS_A_JOB} ms of its driver's; a call takes {_ROUND_TRIP_MS} ms,"
    f" and {_DRIVER_MS_A_CALL} ms of its driver's."
)


class Loop(asyncio.SelectorEventLoop):
    """Jumps to the next timer instead of waiting for it."""

    def __init__(self) -> None:
        self._now = 0.0
        loop = self

        class Jumping(selectors.SelectSelector):
            def select(self, timeout: float | None = None) -> list[Any]:
                loop._now += timeout or 0
                return []

        super().__init__(Jumping())

    def time(self) -> float:
        return self._now


def now() -> float:
    return asyncio.get_running_loop().time()


class _Core:
    """Does one thing at a time."""

    def __init__(self) -> None:
        self._free_at = 0.0

    async def spend(self, seconds: float) -> None:
        self._free_at = max(self._free_at, now()) + seconds
        await asyncio.sleep(self._free_at - now())


class _Worker:
    def __init__(self, do: Callable[[Job], Result], driver: _Core) -> None:
        self._do, self._driver, self._core = do, driver, _Core()

    async def run(self, jobs: Sequence[Job]) -> list[Result]:
        await asyncio.sleep(_ROUND_TRIP_MS / 1000)
        results = [self._do(job) for job in jobs]
        await self._core.spend(sum(result.seconds for result in results))
        await self._driver.spend((_DRIVER_MS_A_CALL + _DRIVER_MS_A_JOB * len(jobs)) / 1000)
        return results


def workers(do: Callable[[Job], Result], count: int, islands: int) -> list[Worker]:
    drivers = [_Core() for _ in range(islands)]
    return [_Worker(do, drivers[number % islands]) for number in range(count)]
