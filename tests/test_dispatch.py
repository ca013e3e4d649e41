"""Batching, on a virtual clock, with jobs of made-up lengths."""

import asyncio
from collections import deque
from random import Random

import pytest

from raygi.bench import virtual
from raygi.result import Result
from raygi.session.dispatch import Dispatcher


def through_a_window(workers, typical, count=8000):
    """The share of the workers' time that went into jobs, and the mean size of a batch."""
    random, sizes = Random(1), []

    class Counted:
        def __init__(self, worker):
            self.worker = worker

        async def run(self, jobs):
            sizes.append(len(jobs))
            return await self.worker.run(jobs)

    def do(_):
        return Result("ok", seconds=typical * random.lognormvariate(0, 0.3) * (3 if random.random() < 0.1 else 1))

    async def run():
        dispatcher, window = Dispatcher(), deque()
        dispatcher.keep_to([*map(Counted, virtual.workers(do, workers, 1))])
        for number in range(count):
            window.append(dispatcher.submit(None, number))
            if number % 50 == 0:
                dispatcher.submit(None, number).cancel()
            if len(window) == 8 * workers:
                await window.popleft()
        await asyncio.wait_for(asyncio.gather(*window), 1000)
        return dispatcher.busy_seconds / workers / virtual.now()

    with asyncio.Runner(loop_factory=virtual.Loop) as runner:
        return runner.run(run()), count / len(sizes)


@pytest.mark.parametrize(("workers", "typical"), [(2, 0.01), (2, 0.06), (32, 0.06), (32, 5)])
def test_workers_are_kept_busy(workers, typical):
    assert through_a_window(workers, typical)[0] > 0.95


def test_short_jobs_for_many_workers_wait_for_company():
    assert through_a_window(32, 0.001)[1] > 4
