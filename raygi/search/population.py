"""The best distinct programs so far, in order."""

import bisect
from random import Random

from raygi.search import pareto
from raygi.search.individual import Trial
from raygi.search.rivals import Rivals

TOURNAMENT = 3


class Population:
    def __init__(self, capacity: int) -> None:
        self.members: list[Trial] = []
        self._capacity = capacity
        self._by_outcome: dict[object, Trial] = {}
        self.rivals: Rivals | None = None
        """There are none until it is full."""

    def offer(self, trial: Trial) -> None:
        """Programs with the same counts on every case hold one place between them, which goes to the smallest."""
        if not trial.complete:
            return
        twin = self._by_outcome.get(_outcome(trial))
        if twin and (twin.canonical.size, twin.individual.program.size) <= (
            trial.canonical.size,
            trial.individual.program.size,
        ):
            return
        if twin:
            self.members = [member for member in self.members if member is not twin]
        self._by_outcome[_outcome(trial)] = trial
        if _is_multi_objective(trial):
            self.members.append(trial)
            self.members = [self.members[i] for i in pareto.best_first([m.score for m in self.members])]
        else:
            bisect.insort(self.members, trial, key=lambda member: member.rank_key)
        if len(self.members) > self._capacity:
            loser = self.members.pop()
            del self._by_outcome[_outcome(loser)]
            if loser is trial:
                return
        self._take_stock()

    def restore(self, members: list[Trial]) -> None:
        self.members, self._by_outcome = members, {_outcome(member): member for member in members}
        self._take_stock()

    def _take_stock(self) -> None:
        if len(self.members) == self._capacity:
            self.rivals = rivals_of(self.members)

    def select(self, random: Random) -> Trial:
        return self.members[int(min([random.random() for _ in range(TOURNAMENT)]) * len(self.members))]


def rivals_of(members: list[Trial]) -> Rivals:
    return Rivals([(member.results, member.canonical.size) for member in members])


def _outcome(trial: Trial) -> object:
    return tuple([result.metrics[:7] for result in trial.results if result.metrics])


def _is_multi_objective(trial: Trial) -> bool:
    return len(trial.score) > 2
