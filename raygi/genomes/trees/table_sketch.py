"""The numbers of a policy's tables, as parameters for the tuner."""

from collections.abc import Mapping, Sequence

import numpy as np

from raygi.genomes.trees.primitives import TABLES
from raygi.genomes.trees.tables import Table
from raygi.genomes.trees.variant import BLANK
from raygi.genomes.tunable import Parameter, Vector

FIRST_TABLES = (
    Table(halfLife=0.5, rise=0.1, forget=0.01, take=0.01, closeness=0.2),
    Table(halfLife=0.5, rise=0.1, forget=0.1, take=0.1, firstHand=0.5),
)
"""One mostly counts the host's own meetings, and the other mostly averages what its peers say."""
_EDGE = 1e-4


class TableSketch:
    """A half-life is tuned as its logarithm, and a share as the logarithm of its odds. A default stays as it is."""

    def __init__(self, step: float, tables: Sequence[Table] = FIRST_TABLES) -> None:
        self._step = step
        self.origins = (*tables, *FIRST_TABLES[len(tables) :])
        self.parameters = {name: Parameter() for place in range(len(TABLES)) for name in self._names(place).values()}

    def _names(self, place: int) -> dict[str, str]:
        return {field: f"{TABLES[place]} {field}" for field in self.origins[place].numbers}

    def models(self) -> list[Table]:
        return [Table(**dict.fromkeys(table.numbers, float(BLANK.text))) for table in self.origins]

    def columns(self, count: int, weights: Mapping[str, Vector]) -> list[Vector]:
        """What fills the blanks of the first so many tables."""
        return [
            _moved(field, getattr(self.origins[place], field), self._step * weights[name])
            for place in range(count)
            for field, name in self._names(place).items()
        ]


def _moved(field: str, origin: float, distance: Vector) -> Vector:
    if field == "halfLife":
        return np.clip(origin * np.exp(distance), 1e-6, 1e6)
    share = min(max(origin, _EDGE), 1 - _EDGE)
    odds: Vector = share / (1 - share) * np.exp(distance)
    return odds / (1 + odds)
