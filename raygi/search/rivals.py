"""A population as it stood, for a race to be judged against."""

from collections.abc import Sequence
from typing import TypeVar

from raygi.result import Result
from raygi.search.objectives import Objectives, Score, dominates

T = TypeVar("T")


def starting_at(first: int, items: Sequence[T]) -> list[T]:
    return [*items[first:], *items[:first]]


class Rivals:
    """The results and sizes of a population as it stood, so that a race does not depend on timing."""

    def __init__(self, members: Sequence[tuple[Sequence[Result], int]]) -> None:
        self.members = members
        self._scores: dict[tuple[int, int], list[Score]] = {}

    def outrun(self, score: Score, first: int, count: int, objectives: Objectives) -> bool:
        """With one objective a program must keep up with the median; with several, be beaten by one at most."""
        if (first, count) not in self._scores:
            self._scores[first, count] = sorted(
                objectives.score(starting_at(first, results)[:count], size) for results, size in self.members
            )
        scores = self._scores[first, count]
        if len(objectives.names) == 1:
            return scores[len(scores) // 2] < score
        return sum([dominates(rival, score) for rival in scores]) >= 2
