"""Keeps remote islands supplied with workers and the clock, and adds up their progress."""

import asyncio
from collections.abc import Awaitable, Sequence

from raygi.engines.jobs import Worker
from raygi.islands.remote import Hosting, RemoteIsland
from raygi.search.evaluation import Evaluating

_PULSE_SECONDS = 1.0
_MOST_PULSES_A_SECOND = 100
_COUNTED_BEFORE = ("evaluations", "cache_hits", "failures", "cut_off")
_TOTALS = ("done", "simulations", "retries", *_COUNTED_BEFORE)


class Supervisor:
    def __init__(self, islands: Sequence[RemoteIsland], hosting: Hosting, evaluator: Evaluating) -> None:
        self._islands, self._hosting, self._evaluator = islands, hosting, evaluator
        self._before = {name: getattr(evaluator.progress, name) for name in _COUNTED_BEFORE}
        self._workers: Sequence[Worker] = ()

    def tasks(self) -> list[Awaitable[None]]:
        """They never end."""
        return [self._watch(), *map(self._keep_in_touch, self._islands)] if self._islands else []

    async def _watch(self) -> None:
        while True:
            self._workers = self._hosting.workers()
            self.add_up_progress()
            await asyncio.sleep(_PULSE_SECONDS / 2)

    async def _keep_in_touch(self, island: RemoteIsland) -> None:
        pause = max(_PULSE_SECONDS, len(self._islands) / _MOST_PULSES_A_SECOND)
        while True:
            await island.is_started.wait()
            await island.pulse(self._workers, self._evaluator.seconds())
            await asyncio.sleep(pause if self._workers else pause / 10)

    def add_up_progress(self) -> None:
        statuses = [island.status for island in self._islands if island.status]
        if not statuses:
            return
        progress = self._evaluator.progress
        for name in _TOTALS:
            setattr(progress, name, self._before.get(name, 0) + sum(getattr(each.progress, name) for each in statuses))
        progress.retries += sum(island.deaths for island in self._islands)
        progress.workers = len(self._workers)
        progress.notes += {note for each in statuses for note in each.progress.notes} - set(progress.notes)
        progress.islands = [
            {
                "workers": each.progress.workers,
                "individuals": each.progress.done,
                "cpu_seconds": each.cpu_seconds,
                "delivery": (each.progress.best or {}).get("delivery_prob", 0),
            }
            for each in statuses
        ]
        if leader := min((each for each in statuses if each.best), key=lambda each: each.best or (), default=None):
            progress.best = leader.progress.best
            progress.best_program = leader.progress.best_program
