"""The paired difference in delivery between two routers."""

import statistics
from typing import NamedTuple

from raygi.analysis import stats
from raygi.analysis.digest import Sample


class Lead(NamedTuple):
    """By how much one router delivers more than another, case by case."""

    router: Sample
    rival: Sample
    mean: float
    margin: float | None
    """Half the width of the 95% interval. With one case there is none."""

    @classmethod
    def of(cls, router: Sample, rival: Sample) -> "Lead":
        differences = [ours - theirs for ours, theirs in zip(*router.paired_with(rival), strict=True)] or [0.0]
        return cls(router, rival, statistics.fmean(differences), stats.margin(differences))

    @property
    def standing(self) -> str:
        if self.mean == 0 or (self.margin is not None and abs(self.mean) <= self.margin):
            return "level"
        return "ahead" if self.mean > 0 else "behind"

    def in_words(self) -> str:
        gain = f"{'gain' if self.mean >= 0 else 'loss'} of {abs(100 * self.mean):.1f} points"
        if self.margin is None:
            return f"a {gain}, from one run and so with no interval"
        size = abs(self.mean)
        span = f"95% interval {100 * (size - self.margin):.1f} to {100 * (size + self.margin):.1f}"
        return f"a mean {gain} ({span}){', which may be chance' if self.standing == 'level' else ''}"
