"""The asynchronous driver: keeps a window of individuals under way, and takes their results in breeding order.

Individual i is therefore bred after exactly the results 0 … i−W, whatever the workers and their timing.
"""

import asyncio
import itertools
import statistics
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from raygi._moved import released_method
from raygi.errors import InputError, RunError
from raygi.genomes import readable
from raygi.result import Result
from raygi.scenario import Case
from raygi.search import plain
from raygi.search.config import SearchConfig
from raygi.search.evaluation import Evaluating, Subject
from raygi.search.individual import Individual, Portable, Search, Trial
from raygi.search.race import Race, Racer, Started

_RECALLED_AT_A_STRETCH = 256


class Place(NamedTuple):
    """Which island of how many. Their individuals are numbered in turn."""

    island: int = 0
    islands: int = 1

    def in_the_run(self, number: int) -> int:
        return number * self.islands + self.island

    def share(self, budget: int) -> int:
        return (budget + self.islands - 1 - self.island) // self.islands


ALONE = Place()


@dataclass
class _Lane:
    number: int
    search: Search
    taken: int
    under_way: deque[Individual] = field(default_factory=deque)
    races: dict[int, Started] = field(default_factory=dict)
    """None for what the log has, or what lies beyond the budget."""


class Driver:
    """Several searches take turns, one result each, so that the log has one order too.

    The window is kept full even beyond the budget, so that the state is that of a longer run at the same point.
    """

    def __init__(
        self,
        searches: Sequence[Search],
        config: SearchConfig,
        cases: Sequence[Case],
        evaluator: Evaluating,
        place: Place = ALONE,
    ) -> None:
        self.best: Trial | None = None
        self._lanes = [_Lane(number, search, config.state.inherited) for number, search in enumerate(searches)]
        self._config, self._evaluator, self._place = config, evaluator, place
        self._budget = config.evaluations and place.share(config.evaluations)
        self._objectives = config.make_objectives()
        may_thrash = config.genome.traits.may_thrash
        self._racer = Racer(config.router_with(None), cases, self._objectives, evaluator, may_thrash)
        self._priorities = itertools.count(1)
        evaluator.progress.done = sum(self.taken)
        evaluator.progress.simulations = 0

    run = released_method("run_driver")

    async def find_something(self) -> None:
        """However short the time limit, there must be something to show."""
        done = self._evaluator.progress.done
        for count in range(done, done + (self._config.window or 1)):
            if self.best is None:
                await self.take_until(count + 1)

    def withdraw(self) -> None:
        for lane in self._lanes:
            for race in lane.races.values():
                race.ending.cancel()
        self._evaluator.withdraw_all()

    async def take_until(self, count: int | None) -> None:
        """Until so many individuals are done in all, the budget is spent or the searches end. It may be cancelled."""
        progress = self._evaluator.progress
        for lane in self._lanes:
            self._fill(lane)
            for individual in lane.under_way:
                self._start(lane, individual)
        turns = deque(sorted(self._lanes, key=lambda lane: lane.taken))
        while turns and (count is None or progress.done < count) and not progress.is_spent:
            lane = turns[0]
            if not lane.under_way or not self._is_within_budget(lane.taken):
                turns.popleft()
                continue
            started = lane.races.get(lane.taken)
            if started and not started.ending.done():
                await asyncio.shield(started.ending)
            race = started.outcome() if started else await self._recall(lane)
            lane.races.pop(lane.under_way.popleft().number, None)
            lane.taken += 1
            progress.done += 1
            self._take_in(lane, race)
            self._fill(lane)
            turns.rotate(-1)

    def _is_within_budget(self, number: int) -> bool:
        return self._budget is None or number < self._budget

    def _fill(self, lane: _Lane) -> None:
        while len(lane.under_way) < (self._config.window or 1) and (individual := lane.search.ask()):
            number = lane.taken + len(lane.under_way)
            if not isinstance(individual, Individual) or individual.number != number:
                raise InputError(f"--algorithm: ask must give raygi.Individual number {number} next, or None.")
            lane.under_way.append(individual)
            self._start(lane, individual)

    def _start(self, lane: _Lane, individual: Individual) -> None:
        number = individual.number
        if (
            number not in lane.races
            and number >= self._evaluator.logged(lane.number)
            and self._is_within_budget(number)
        ):
            lane.races[number] = self._racer.start(individual, next(self._priorities))

    async def _recall(self, lane: _Lane) -> Race:
        if lane.taken % _RECALLED_AT_A_STRETCH == 0:
            await asyncio.sleep(0)
        text, results = self._evaluator.recall(lane.number, lane.taken)
        mismatch = RunError(
            f"Individual {self._place.in_the_run(lane.taken)} is not the one in the log, so this raygi or Python breeds"
            " differently from the one that began the run. Resume with the versions in run.json."
        )

        def recalled() -> Iterator[Result]:
            yield from results
            raise mismatch

        race = await self._racer.race(lane.under_way[0], 0, recalled())
        if race.trial.canonical.text != text:
            raise mismatch
        return race

    def _take_in(self, lane: _Lane, race: Race) -> None:
        trial, individual, in_the_run = race.trial, race.trial.individual, self._place.in_the_run
        raced_out = not trial.complete and all(result.metrics for result in trial.results)
        subject = Subject(
            "search",
            "candidate",
            self._config.template,
            in_the_run(individual.number),
            tuple(map(in_the_run, individual.parents)) if individual.origin is None else (individual.origin,),
            individual.program.text,
            trial.canonical.text,
            trial.canonical.size,
            lane.number,
            individual.generation,
            individual.operator,
            None if raced_out else trial.fitness,
        )
        self._evaluator.log(subject, race.cases, race.evaluations)
        lane.search.tell(trial)
        if trial.complete and (self.best is None or trial.rank_key < self.best.rank_key):
            self._show(trial)

    def _show(self, best: Trial) -> None:
        self.best = best
        self._evaluator.progress.best = self._objectives.summary(best.results, statistics.fmean)
        self._evaluator.progress.best_program = readable(best.canonical)

    @property
    def is_portable(self) -> bool:
        return isinstance(self._lanes[0].search, Portable)

    @property
    def taken(self) -> list[int]:
        return [lane.taken for lane in self._lanes]

    def state(self) -> dict[str, Any]:
        lanes = [
            [lane.taken, plain.pack_individuals(lane.under_way), cast(Portable, lane.search).state()]
            for lane in self._lanes
        ]
        best = plain.pack_trials([self.best] if self.best else [])
        return {"lanes": lanes, "best": best, "evaluator": self._evaluator.state()}

    def restore(self, state: dict[str, Any]) -> None:
        for lane, (taken, under_way, search) in zip(self._lanes, state["lanes"], strict=True):
            lane.taken = taken
            lane.under_way = deque(plain.unpack_individuals(under_way))
            cast(Portable, lane.search).restore(search)
        for best in plain.unpack_trials(state["best"]):
            self._show(best)
        self._evaluator.restore(state["evaluator"])
        self._evaluator.progress.done = sum(self.taken)
