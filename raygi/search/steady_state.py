"""The default strategy, which picks the algorithm that suits the genome."""

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from raygi._moved import lent_by
from raygi.genomes import Genome, Improvable, Tunable
from raygi.search.breeding import Breeding
from raygi.search.improving import Improving
from raygi.search.individual import Individual, Migrant, Strategy, Trial
from raygi.search.tuning import Tuning

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

__getattr__ = lent_by(__name__, "search.breeding search.tuning")


class SteadyState(Strategy):
    name = "steady-state"
    divides_on_a_cluster = True

    def __init__(self, genome: Genome, config: "SearchConfig", random: Random) -> None:
        objectives = config.make_objectives()
        self._search: Breeding
        if isinstance(genome, Improvable) and len(objectives.names) == 1:
            self._search = Improving(genome, config, random)
        elif isinstance(genome, Tunable) and (sketch := genome.sketch(objectives.most_size, config.tuner)):
            self._search = Tuning(genome, config, random, sketch)
        else:
            self._search = Breeding(genome, config, random)

    def ask(self) -> Individual | None:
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
