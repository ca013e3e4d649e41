"""Steady-state genetic programming: breeds one individual at a time from the population as it stands."""

from collections import deque
from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING, Any

from raygi.genomes import Genome, parse_program
from raygi.search import plain
from raygi.search.individual import Individual, Migrant, Strategy, Trial
from raygi.search.population import Population

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig


class Breeding(Strategy):
    """Individuals are planned with the number 0, and get their own when they are asked for."""

    def __init__(self, genome: Genome, config: "SearchConfig", random: Random) -> None:
        assert config.population
        self._genome, self._size, self._random = genome, config.population, random
        self._population = Population(self._size)
        self._asked = config.state.inherited
        self._planned = deque(Individual(0, 0, program, operator) for operator, program in config.first_programs())

    def ask(self) -> Individual | None:
        if not self._planned:
            is_full = self._asked >= self._size and self._population.members
            self._planned.append(self._offspring() if is_full else self._newcomer())
        return self._next_planned()._replace(rivals=self._population.rivals)

    def _next_planned(self) -> Individual:
        number = self._asked
        self._asked += 1
        return self._planned.popleft()._replace(number=number, generation=number // self._size)

    def _newcomer(self) -> Individual:
        return Individual(0, 0, self._genome.random(self._random), "random")

    def _offspring(self) -> Individual:
        parent = self._population.select(self._random).individual
        mate = self._population.select(self._random).individual
        program, operator, used = self._genome.offspring(parent.program, mate.program, self._random)
        return Individual(0, 0, program, operator, (parent.number, mate.number)[:used])

    def tell(self, trial: Trial) -> None:
        self._population.offer(trial)

    def elite(self) -> list[Trial]:
        return list(self._population.members)

    def adopt(self, migrants: Sequence[Migrant]) -> None:
        known = {member.canonical.text for member in self._population.members}
        for text, origin in migrants:
            if text not in known:
                self._planned.append(Individual(0, 0, parse_program(text), "migrant", origin=origin))

    def state(self) -> dict[str, Any]:
        return {
            "random": self._random.getstate(),
            "asked": self._asked,
            "members": plain.pack_trials(self._population.members),
            "planned": plain.pack_individuals(self._planned),
        }

    def restore(self, state: dict[str, Any]) -> None:
        version, numbers, spare = state["random"]
        self._random.setstate((version, tuple(numbers), spare))
        self._asked = state["asked"]
        self._population.restore(plain.unpack_trials(state["members"]))
        self._planned = deque(plain.unpack_individuals(state["planned"]))


class RandomSearch(Breeding):
    """Every individual is random, which shows what breeding adds."""

    name = "random"
    uses_starters = False
    divides_on_a_cluster = True

    def _offspring(self) -> Individual:
        return self._newcomer()

    def adopt(self, migrants: Sequence[Migrant]) -> None:
        """They would be of no use."""
