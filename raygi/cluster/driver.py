"""The asynchronous driver: keeps a window of individuals under way, and takes their results in breeding order.

Individual i is therefore bred after exactly the results 0 … i−W, whatever the workers and their timing.
"""

import asyncio
import contextlib
import itertools
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from raygi.cluster.evaluator import Evaluation, Evaluator, settled
from raygi.errors import RunError
from raygi.gp.formulas import readable
from raygi.progress import means
from raygi.result import Result
from raygi.routers import Router
from raygi.runlog.schema import Subject
from raygi.scenario import Case
from raygi.search.config import SearchConfig
from raygi.search.individual import Individual, Search, Trial
from raygi.search.objectives import WORST
from raygi.search.race import stage_ends, starting_at

_BEYOND_REPAIR = Result("invalid", reason="ill-typed or too large, and beyond repair")

_Race = tuple[Trial, Sequence[Case], list[Evaluation]]


@dataclass
class _Lane:
    number: int
    search: Search
    asked: int = 0
    under_way: deque["asyncio.Task[_Race]"] = field(default_factory=deque)


class Driver:
    """Several searches take turns, one result each, so that the log has one order too."""

    def __init__(
        self, searches: Sequence[Search], config: SearchConfig, cases: Sequence[Case], evaluator: Evaluator
    ) -> None:
        self.best: Trial | None = None
        self._lanes = [_Lane(number, search) for number, search in enumerate(searches)]
        self._config, self._cases, self._evaluator = config, cases, evaluator
        self._objectives = config.make_objectives()
        self._stage_ends = stage_ends(len(cases))
        self._priorities = itertools.count(1)

    async def run(self, seconds_spent: float = 0.0) -> None:
        """Until the searches end or a limit is reached. Individuals that the log holds are replayed first, for free."""
        config, progress = self._config, self._evaluator.progress
        progress.done, progress.time_limit = 0, config.time_limit
        progress.total = config.evaluations and config.evaluations * len(self._lanes)
        logged = sum(self._evaluator.history.individuals.values())
        turns = deque(self._lanes)
        try:
            await self._take_turns(turns, logged)
            self._evaluator.start_clock(seconds_spent)
            # However short the time limit, there must be something to show.
            while turns and self.best is None and progress.done < (config.window or 1):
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
            progress.time_limit = None

    async def _take_turns(self, turns: deque[_Lane], until: int | None) -> None:
        progress = self._evaluator.progress
        for lane in turns:
            self._fill(lane)
        while turns and progress.done != until:
            lane = turns[0]
            if lane.under_way:
                self._take_in(lane, *await lane.under_way[0])
                lane.under_way.popleft()
                progress.done += 1
                self._fill(lane)
                turns.rotate(-1)
            else:
                turns.popleft()

    def _fill(self, lane: _Lane) -> None:
        window, budget = self._config.window or 1, self._config.evaluations
        while len(lane.under_way) < window and lane.asked != budget and (individual := lane.search.ask()):
            lane.asked += 1
            lane.under_way.append(asyncio.create_task(self._race(individual, next(self._priorities))))

    async def _race(self, individual: Individual, priority: int) -> _Race:
        """Runs the cases stage by stage, until it falls behind or fails."""
        if not individual.valid:
            trial = Trial(individual, individual.program, [_BEYOND_REPAIR], (WORST,), complete=False)
            return trial, self._cases, [Evaluation(settled(_BEYOND_REPAIR))]
        canonical = self._evaluator.simplifier.canonical(individual.program)
        router, rivals = Router(self._config.template, canonical), individual.rivals
        # Were one case always first, the population's luck on it would grow until nothing new could keep up.
        first = individual.number % len(self._cases)
        cases = starting_at(first, self._cases)
        results: list[Result] = []
        evaluations: list[Evaluation] = []
        for end in self._stage_ends:
            for evaluation in self._evaluator.request(router, cases[len(evaluations) : end], priority):
                evaluations.append(evaluation)
                results.append(await evaluation.result)
            if end == len(cases):
                results = starting_at(-first, results)
            score = self._objectives.score(results, canonical.size)
            failed = any(result.metrics is None for result in results)
            if failed or (end < len(cases) and rivals and rivals.outrun(score, first, end, self._objectives)):
                return Trial(individual, canonical, results, score, complete=False), cases, evaluations
        return Trial(individual, canonical, results, score, complete=True), cases, evaluations

    def _take_in(self, lane: _Lane, trial: Trial, cases: Sequence[Case], evaluations: list[Evaluation]) -> None:
        individual, template, history = trial.individual, self._config.template, self._evaluator.history
        raced_out = not trial.complete and all(result.metrics for result in trial.results)
        subject = Subject(
            "search",
            "candidate",
            template,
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
        if history.has(subject, cases[0]) and not history.result(template, subject.canonical, cases[0]):
            raise RunError(
                f"Individual {individual.number} is not the one in the log, so this raygi or Python breeds differently"
                " from the one that began the run. Resume with the versions in run.json."
            )
        self._evaluator.log(subject, cases, evaluations)
        lane.search.tell(trial)
        if trial.complete and (self.best is None or trial.rank_key < self.best.rank_key):
            self.best = trial
            self._evaluator.progress.best = means(trial.results)
            self._evaluator.progress.best_program = (
                readable(trial.canonical) if trial.canonical.is_policy else trial.canonical.text
            )
