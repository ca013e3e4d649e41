"""The best distinct programs so far, in order."""

import bisect
from random import Random

from raygi.search import pareto
from raygi.search.individual import Hurdle, Trial

TOURNAMENT = 3


class Population:
    def __init__(self, capacity: int) -> None:
        self.members: list[Trial] = []
        self._capacity = capacity
        self._by_outcome: dict[object, Trial] = {}
        self._hurdles: list[Hurdle] | None = None

    @property
    def is_full(self) -> bool:
        return len(self.members) >= self._capacity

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
            self.members = [self.members[i] for i in pareto.best_first([m.scores[-1] for m in self.members])]
        else:
            bisect.insort(self.members, trial, key=lambda member: member.rank_key)
        if len(self.members) > self._capacity:
            del self._by_outcome[_outcome(self.members.pop())]
        self._hurdles = None

    def select(self, random: Random) -> Trial:
        return self.members[int(min([random.random() for _ in range(TOURNAMENT)]) * len(self.members))]

    def hurdles(self) -> list[Hurdle]:
        """With one objective a program must keep up with the median; with several, be beaten by one at most."""
        if self._hurdles is None:
            self._hurdles = []
            for stage in range(len(self.members[0].scores) - 1 if self.is_full else 0):
                scores = sorted(member.scores[stage] for member in self.members)
                several = _is_multi_objective(self.members[0])
                self._hurdles.append(Hurdle(scores, 2) if several else Hurdle([scores[len(scores) // 2]], 1))
        return self._hurdles


def _outcome(trial: Trial) -> object:
    return tuple([result.metrics[:7] for result in trial.results if result.metrics])


def _is_multi_objective(trial: Trial) -> bool:
    return len(trial.scores[-1]) > 2
