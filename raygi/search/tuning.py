"""Tunes a sketch by probes, beside a small population that may find it a better start."""

import math
import statistics
from random import Random
from typing import TYPE_CHECKING, Any

from raygi.genomes import Genome
from raygi.genomes.tunable import Sketch
from raygi.search.breeding import Breeding
from raygi.search.gains import gains
from raygi.search.individual import Individual, Trial
from raygi.search.population import rivals_of
from raygi.search.tuner import Tuner

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

TUNED = "tuned"


class Tuning(Breeding):
    def __init__(self, genome: Genome, config: "SearchConfig", random: Random, sketch: Sketch) -> None:
        super().__init__(genome, config, random)
        self._settings = settings = config.tuner
        self._objectives = config.make_objectives()
        self._wants_a_front = len(self._objectives.names) > 1
        self._cases = (config.train_seeds or 1) * config.state.scaled_scenarios
        self._lagging: list[int] = []
        """The cases of the scenarios in which the sketch last gained least."""
        heats = max(1, round((config.window or 0) / (settings.batches_a_window * settings.heat)))
        self._batch_size = heats * settings.heat
        self._tuner = Tuner(sketch, heats, random, settings)
        self._parents: tuple[int, ...] = ()
        """The individual that the sketch last was."""
        self._adopted = -1
        self._settle_at = 0
        """After so many probes, the sketch runs on all cases again."""
        if config.start_from:
            self._tuner.adopt(self._planned[0].program)
            self._note_adoption(self._asked)

    def _note_adoption(self, number: int) -> None:
        self._parents = (number,)
        self._adopted = number

    def ask(self) -> Individual:
        if not self._planned:
            self._plan_batch()
        individual = self._next_planned()
        if individual.operator == TUNED:
            self._parents = (individual.number,)
        return individual

    def _plan_batch(self) -> None:
        """A batch of probes, with offspring, and now and then the sketch as it stands."""
        settings, members, size = self._settings, self._population.members, self._batch_size
        probes = size * self._tuner.begun
        if probes >= self._settle_at:
            self._settle_at = probes + min(settings.probes_for_each_case * self._cases, max(probes, 2 * size))
            self._planned.append(Individual(0, 0, self._tuner.sketch.settled(), TUNED, self._parents))
        lenders = [member.canonical for member in members[: settings.lenders]]
        for count, probe in enumerate(self._tuner.batch(lenders), probes):
            self._planned.append(
                Individual(0, 0, probe, "probe", self._parents, case=self._case_of(count // settings.heat))
            )
        # A race of several stages holds up the whole window, so a wider window gets no more of them.
        probes_for_each = 1 if self._wants_a_front else settings.batches_for_each_offspring * size
        offspring = (probes + size) // probes_for_each - probes // probes_for_each
        for _ in range(offspring if members else 0):
            rivals = self._population.rivals if self._wants_a_front else rivals_of(members[:1])
            self._planned.append(self._offspring()._replace(rivals=rivals))

    def _case_of(self, heat: int) -> int:
        """When the aim is the worst, two heats in three go to the scenarios that lag."""
        if not self._lagging:
            return heat
        return self._lagging[(heat - heat // 3) % len(self._lagging)] if heat % 3 else heat // 3

    def _note_lagging(self, tuned: Trial) -> None:
        gained = gains(tuned.results, self._objectives.scales)
        lagging = sorted(gained, key=gained.__getitem__)[: math.ceil(len(gained) / 4)]
        self._lagging = [case for case, result in enumerate(tuned.results) if result.scenario in lagging]

    def tell(self, trial: Trial) -> None:
        if trial.individual.case is not None:
            self._tuner.tell(trial.score)
            return
        super().tell(trial)
        if trial.individual.operator == TUNED and trial.complete and self._objectives.aims_at_worst:
            self._note_lagging(trial)
        if trial.individual.operator == TUNED and self._population.members:
            best = min(self._population.members, key=lambda member: member.rank_key)
            # Each slight change of the adopted program would else undo all the tuning since.
            adopted = [each for each in self._population.members if each.individual.number == self._adopted]
            if best.individual.operator != TUNED and all(self._clearly_beats(best, each) for each in (trial, *adopted)):
                self._tuner.adopt(best.canonical)
                self._note_adoption(best.individual.number)

    def _clearly_beats(self, best: Trial, tuned: Trial) -> bool:
        if not tuned.complete or best.score[0] < tuned.score[0]:
            return True
        score = self._objectives.score
        leads = [score([b], 0)[1] - score([a], 0)[1] for a, b in zip(best.results, tuned.results, strict=True)]
        standard_error = statistics.pstdev(leads) / math.sqrt(len(leads))
        return statistics.fmean(leads) > self._settings.standard_errors * standard_error

    def elite(self) -> list[Trial]:
        """A tuned program's earlier selves would only give luck more chances in the validation."""
        return super().elite() if self._wants_a_front else super().elite()[: self._settings.finalists]

    def state(self) -> dict[str, Any]:
        return super().state() | {
            "counts": [self._parents, self._settle_at, self._adopted],
            "tuner": self._tuner.state(),
            "lagging": self._lagging,
        }

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        parents, self._settle_at, self._adopted = state["counts"]
        self._parents, self._lagging = tuple(parents), state["lagging"]
        self._tuner.restore(state["tuner"])
