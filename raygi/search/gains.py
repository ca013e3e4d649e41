"""Puts the deliveries of unlike scenarios on one scale."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.result import Result

PLAIN_MEAN = "delivery"
"""The aim that scales nothing."""
AIMS = ("mean", "worst", PLAIN_MEAN)
_LEAST_ROOM = 0.1
"""As a share of the ceiling. Where the rival is all but perfect, luck would otherwise count as a large gain."""


class Scale(NamedTuple):
    """A scenario's mean deliveries on its training cases."""

    rival: float = 0.0
    ceiling: float = 1.0

    @classmethod
    def of(cls, results: Sequence[Result]) -> "Scale":
        """From the rival's results. A ceiling that is not known is taken to be 1."""
        ceilings = [1.0 if result.ceiling is None else result.ceiling for result in results]
        return cls(statistics.fmean(result.delivery for result in results), statistics.fmean(ceilings))

    def gain(self, delivery: float) -> float:
        """0 at the rival's delivery, and 1 at the ceiling."""
        return (delivery - self.rival) / (max(self.ceiling - self.rival, _LEAST_ROOM * self.ceiling) or 1)


def gains(results: Sequence[Result], scales: Mapping[str, Scale]) -> dict[str, float]:
    """For each scenario that has results."""
    deliveries: dict[str, list[float]] = {}
    for result in results:
        deliveries.setdefault(result.scenario, []).append(result.delivery)
    return {name: scales.get(name, Scale()).gain(sum(own) / len(own)) for name, own in deliveries.items()}
