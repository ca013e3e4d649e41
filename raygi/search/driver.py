"""The asynchronous driver: keeps a window of individuals under way, and takes their results in breeding order.

Individual i is therefore bred after exactly the results 0 … i−W, whatever the workers and their timing.
"""

import asyncio
import contextlib
import itertools
import statistics
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from raygi.errors import InputError
from raygi.genomes import readable
from raygi.scenario import Case
from raygi.search.config import SearchConfig
from raygi.search.evaluation import Evaluating, Subject
from raygi.search.individual import Individual, Search, Trial
from raygi.search.race import Race, Racer


@dataclass
class _Lane:
    number: int
    search: Search
    asked: int = 0
    under_way: deque["asyncio.Task[Race]"] = field(default_factory=deque)


class Driver:
    """Several searches take turns, one result each, so that the log has one order too."""

    def __init__(
        self, searches: Sequence[Search], config: SearchConfig, cases: Sequence[Case], evaluator: Evaluating
    ) -> None:
        self.best: Trial | None = None
        self._lanes = [_Lane(number, search) for number, search in enumerate(searches)]
        self._config, self._evaluator = config, evaluator
        self._objectives = config.make_objectives()
        self._racer = Racer(config.template, cases, self._objectives, evaluator)
        self._priorities = itertools.count(1)

    async def run(self, seconds_spent: float = 0.0, logged: int = 0) -> None:
        """Until the searches end or a limit is reached. The `logged` individuals are replayed first, for free."""
        config, progress = self._config, self._evaluator.progress
        progress.done, progress.time_limit = 0, config.time_limit
        progress.total = config.evaluations and config.evaluations * len(self._lanes)
        progress.simulations, progress.most_simulations = 0, config.simulations
        turns = deque(self._lanes)
        try:
            await self._take_turns(turns, logged)
            self._evaluator.start_clock(seconds_spent)
            # However short the time limit, there must be something to show.
            while turns and self.best is None and progress.done < (config.window or 1) and not progress.is_spent:
                await self._take_turns(turns, progress.done + 1)
            time_left = config.time_limit and config.time_limit - self._evaluator.seconds()
            if time_left is None or time_left > 0:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(time_left):
                        await self._take_turns(turns, None)
        finally:
            for lane in self._lanes:
                for race in lane.under_way:
                    race.cancel()
            self._evaluator.withdraw_all()
            progress.time_limit = progress.most_simulations = None

    async def _take_turns(self, turns: deque[_Lane], until: int | None) -> None:
        progress = self._evaluator.progress
        for lane in turns:
            self._fill(lane)
        while turns and progress.done != until and not progress.is_spent:
            lane = turns[0]
            if lane.under_way:
                self._take_in(lane, await lane.under_way[0])
                lane.under_way.popleft()
                progress.done += 1
                self._fill(lane)
                turns.rotate(-1)
            else:
                turns.popleft()

    def _fill(self, lane: _Lane) -> None:
        window, budget = self._config.window or 1, self._config.evaluations
        while len(lane.under_way) < window and lane.asked != budget and (individual := lane.search.ask()):
            if not isinstance(individual, Individual) or individual.number != lane.asked:
                raise InputError(f"--algorithm: ask must give raygi.Individual number {lane.asked} next, or None.")
            lane.asked += 1
            lane.under_way.append(asyncio.create_task(self._racer.race(individual, next(self._priorities))))

    def _take_in(self, lane: _Lane, race: Race) -> None:
        trial, individual = race.trial, race.trial.individual
        raced_out = not trial.complete and all(result.metrics for result in trial.results)
        subject = Subject(
            "search",
            "candidate",
            self._config.template,
            individual.number,
            individual.parents,
            individual.program.text,
            trial.canonical.text,
            trial.canonical.size,
            lane.number,
            individual.generation,
            individual.operator,
            None if raced_out else trial.fitness,
        )
        self._evaluator.progress.simulations += sum(not each.logged for each in race.evaluations)
        self._evaluator.log(subject, race.cases, race.evaluations)
        lane.search.tell(trial)
        if trial.complete and (self.best is None or trial.rank_key < self.best.rank_key):
            self.best = trial
            self._evaluator.progress.best = self._objectives.summary(trial.results, statistics.fmean)
            self._evaluator.progress.best_program = readable(trial.canonical)
