"""Breeds one individual at a time from the population as it stands, and tunes a sketch if the genome has one."""

import math
import statistics
from collections import deque
from collections.abc import Sequence
from random import Random
from typing import Any

from raygi.genomes import Genome, Program, parse_program
from raygi.search import plain
from raygi.search.config import SearchConfig
from raygi.search.individual import Individual, Migrant, Trial
from raygi.search.population import Population, rivals_of
from raygi.search.tuner import HEAT, Tuner

TUNED = "tuned"
_BATCHES_A_WINDOW = 4
_PROBES_FOR_EACH_CASE = 20
"""Between two runs of the tuned program on all cases."""
_BATCHES_FOR_EACH_OFFSPRING = 2
_LENDERS = _FINALISTS = 4
_STANDARD_ERRORS = 2
"""The lead that makes the tuner leave its own line for another program."""


class SteadyState:
    breeds = True

    def __init__(self, genome: Genome, config: SearchConfig, random: Random) -> None:
        assert config.population
        self._genome, self._size, self._random = genome, config.population, random
        self._objectives, self._cases = config.make_objectives(), config.train_seeds or 1
        self._population = Population(self._size)
        self._asked = config.inherited
        self._planned = deque(Individual(0, 0, program, operator) for operator, program in config.first_programs())
        sketch = genome.sketch(self._objectives.most_size) if self.breeds else None
        self._heats = max(1, round((config.window or 0) / (_BATCHES_A_WINDOW * HEAT)))
        self._tuner = sketch and Tuner(sketch, self._heats, random)
        self._line: tuple[int, ...] = ()
        """The individual that the tuner's sketch last was."""
        self._settle_at = 0
        self._adopted = -1
        if self._tuner and config.start_from:
            self._tuner.adopt(self._planned[0].program)
            self._line, self._adopted = (self._asked,), self._asked

    def ask(self) -> Individual:
        if not self._planned:
            self._planned += self._tuning(self._tuner) if self._tuner else [self._bred()]
        planned, number = self._planned.popleft(), self._asked
        self._asked += 1
        if planned.operator == TUNED:
            self._line = (number,)
        rivals = planned.rivals if self._tuner else self._population.rivals
        return Individual(number, number // self._size, *planned[2:5], rivals, *planned[6:])

    def _bred(self) -> Individual:
        population, random = self._population, self._random
        if (self._asked < self._size and not self._tuner) or not (self.breeds and population.members):
            return Individual(0, 0, self._genome.random(random), "random")
        parent, mate = population.select(random).individual, population.select(random).individual
        program, operator, used = self._genome.offspring(parent.program, mate.program, random)
        rivals = population.rivals if self._is_after_a_front else rivals_of(population.members[:1])
        return Individual(0, 0, program, operator, (parent.number, mate.number)[:used], rivals)

    @property
    def _is_after_a_front(self) -> bool:
        return len(self._objectives.names) > 1

    def _tuning(self, tuner: Tuner) -> list[Individual]:
        """A batch of probes, with offspring, and now and then the sketch as it stands. A front needs more offspring."""
        members, size = self._population.members, HEAT * self._heats
        planned, probes = [], size * tuner.begun
        if probes >= self._settle_at:
            self._settle_at = probes + min(_PROBES_FOR_EACH_CASE * self._cases, max(probes, 2 * size))
            planned.append(Individual(0, 0, tuner.sketch.settled(), TUNED, self._line))
        lenders: list[Program] = [member.canonical for member in members[:_LENDERS]]
        for count, probe in enumerate(tuner.batch(lenders), probes):
            planned.append(Individual(0, 0, probe, "probe", self._line, case=count // HEAT))
        # A race of several stages holds up the whole window, so a wider window gets no more of them.
        each = 1 if self._is_after_a_front else _BATCHES_FOR_EACH_OFFSPRING * size
        return planned + [self._bred() for _ in range((probes + size) // each - probes // each) if members]

    def tell(self, trial: Trial) -> None:
        if self._tuner and trial.individual.case is not None:
            self._tuner.tell(trial.score)
            return
        self._population.offer(trial)
        if self._tuner and trial.individual.operator == TUNED and self._population.members:
            best = min(self._population.members, key=lambda member: member.rank_key)
            is_new = best.individual.operator != TUNED and best.individual.number != self._adopted
            if is_new and self._clearly_beats(best, trial):
                self._tuner.adopt(best.canonical)
                self._line, self._adopted = (best.individual.number,), best.individual.number

    def _clearly_beats(self, best: Trial, tuned: Trial) -> bool:
        if not tuned.complete or best.score[0] < tuned.score[0]:
            return True
        score = self._objectives.score
        leads = [score([b], 0)[1] - score([a], 0)[1] for a, b in zip(best.results, tuned.results, strict=True)]
        return statistics.fmean(leads) > _STANDARD_ERRORS * statistics.pstdev(leads) / math.sqrt(len(leads))

    def elite(self) -> list[Trial]:
        """A tuned program's earlier selves would only give luck more chances in the validation."""
        return self._population.members[: _FINALISTS if self._tuner and not self._is_after_a_front else None]

    def adopt(self, migrants: Sequence[Migrant]) -> None:
        known = {member.canonical.text for member in self._population.members}
        for text, origin in migrants if self.breeds else ():
            if text not in known:
                self._planned.append(Individual(0, 0, parse_program(text), "migrant", origin=origin))

    def state(self) -> dict[str, Any]:
        return {
            "random": self._random.getstate(),
            "counts": [self._asked, self._line, self._settle_at, self._adopted],
            "members": plain.pack_trials(self._population.members),
            "planned": plain.pack_individuals(self._planned),
            "tuner": self._tuner and self._tuner.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        version, numbers, spare = state["random"]
        self._random.setstate((version, tuple(numbers), spare))
        self._asked, line, self._settle_at, self._adopted = state["counts"]
        self._line = tuple(line)
        self._population.restore(plain.unpack_trials(state["members"]))
        self._planned = deque(plain.unpack_individuals(state["planned"]))
        if self._tuner:
            self._tuner.restore(state["tuner"])


class RandomSearch(SteadyState):
    """Every individual is random, which shows what breeding adds."""

    breeds = False
