"""Breeds one individual at a time from the population as it stands."""

from collections.abc import Sequence
from random import Random

from raygi.gp.breed import CROSSOVERS, Breeder
from raygi.gp.grammar import Grammar, Program
from raygi.search.individual import Individual, Trial
from raygi.search.population import Population


class SteadyState:
    """With `breeds` off every individual is random, which is the yardstick for what breeding adds."""

    def __init__(
        self, grammar: Grammar, size: int, random: Random, first: Sequence[tuple[str, Program]], breeds: bool = True
    ) -> None:
        self._size, self._random, self._first, self._breeds = size, random, first, breeds
        self._breeder = Breeder(grammar, random)
        self._population = Population(size)
        self._asked = 0

    def ask(self) -> Individual:
        number, population = self._asked, self._population
        self._asked += 1
        parents: tuple[int, ...] = ()
        if number < len(self._first):
            operator, program = self._first[number]
        elif number < self._size or not (self._breeds and population.members):
            operator, program = "random", self._breeder.random_program()
        else:
            parent, mate = population.select(self._random).individual, population.select(self._random).individual
            program, operator = self._breeder.offspring(parent.program, mate.program)
            if operator != "random":
                parents = (parent.number, mate.number) if operator in CROSSOVERS else (parent.number,)
        return Individual(number, number // self._size, program, operator, parents, population.rivals)

    def tell(self, trial: Trial) -> None:
        self._population.offer(trial)

    def elite(self) -> list[Trial]:
        return self._population.members
