"""Breeds one individual at a time from the population as it stands."""

from random import Random

from raygi.genomes import Genome
from raygi.search.config import SearchConfig
from raygi.search.individual import Individual, Trial
from raygi.search.population import Population


class SteadyState:
    breeds = True

    def __init__(self, genome: Genome, config: SearchConfig, random: Random) -> None:
        assert config.population
        self._genome, self._size, self._random, self._first = genome, config.population, random, config.first_programs()
        self._population = Population(self._size)
        self._asked = 0

    def ask(self) -> Individual:
        number, population, random = self._asked, self._population, self._random
        self._asked += 1
        parents: tuple[int, ...] = ()
        if number < len(self._first):
            operator, program = self._first[number]
        elif number < self._size or not (self.breeds and population.members):
            operator, program = "random", self._genome.random(random)
        else:
            parent, mate = population.select(random).individual, population.select(random).individual
            program, operator, used = self._genome.offspring(parent.program, mate.program, random)
            parents = (parent.number, mate.number)[:used]
        return Individual(number, number // self._size, program, operator, parents, population.rivals)

    def tell(self, trial: Trial) -> None:
        self._population.offer(trial)

    def elite(self) -> list[Trial]:
        return self._population.members


class RandomSearch(SteadyState):
    """Every individual is random, which shows what breeding adds."""

    breeds = False
