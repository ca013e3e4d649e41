"""The default strategy: tuning where the genome has a sketch, and plain breeding where it has none."""

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from raygi._moved import lent_by
from raygi.genomes import Genome, Tunable
from raygi.search.breeding import Breeding
from raygi.search.individual import Individual, Migrant, Strategy, Trial
from raygi.search.tuning import Tuning

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

__getattr__ = lent_by(__name__, "search.breeding search.tuning")


class SteadyState(Strategy):
    name = "steady-state"
    divides_on_a_cluster = True

    def __init__(self, genome: Genome, config: "SearchConfig", random: Random) -> None:
        most_size = config.make_objectives().most_size
        sketch = genome.sketch(most_size, config.tuner) if isinstance(genome, Tunable) else None
        self._search = Tuning(genome, config, random, sketch) if sketch else Breeding(genome, config, random)

    def ask(self) -> Individual:
        return self._search.ask()

    def tell(self, trial: Trial) -> None:
        self._search.tell(trial)

    def elite(self) -> list[Trial]:
        return self._search.elite()

    def adopt(self, migrants: Sequence[Migrant]) -> None:
        self._search.adopt(migrants)

    def state(self) -> dict[str, Any]:
        return self._search.state()

    def restore(self, state: dict[str, Any]) -> None:
        self._search.restore(state)
