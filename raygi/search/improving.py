"""Improves a router step by step. Moves race against the best program so far, and the tuner works on its numbers."""

import itertools
import math
import statistics
from collections import deque
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from raygi.genomes import Genome, Program, parse_program
from raygi.genomes.improvable import Improvable, Move, NumberSketch
from raygi.result import Result, relays
from raygi.search import plain
from raygi.search.agenda import Agenda
from raygi.search.breeding import Breeding
from raygi.search.individual import Individual, Trial
from raygi.search.objectives import WORST, Score
from raygi.search.rivals import Rivals
from raygi.search.tuner import Tuner
from raygi.search.tuning import TUNED

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

_ATTEMPTS = 60
_FAR = 0.1
"""The share of the better score by which a harmful move falls behind, or a leap gets ahead."""
_SCOUT = "scout"
_PAUSE = 4
"""After a silent scout, the tuner misses so many heats."""
_FINALISTS = 2
"""From the population, beside the leader and the original."""


class _Steps(NamedTuple):
    """How an offspring was made."""

    moves: list[str]
    programs: list[str]
    """Its parent, and the program after each move."""


class _Draft:
    """An offspring while its moves are being made."""

    def __init__(self, improver: Improvable, parent: Program, random: Random) -> None:
        self._improver, self._random = improver, random
        self.program, self.operator, self.steps = parent, "", _Steps([], [parent.text])

    def make(self, move: Move) -> bool:
        child = self._improver.moved(self.program, move, self._random)
        if child == self.program:
            return False
        self.program, self.operator = child, "several" if self.steps.moves else move.kind
        self.steps.moves.append(move.name)
        self.steps.programs.append(child.text)
        return True


class Improving(Breeding):
    """The *leader* is the program that it goes on from. Once a leader relays, all later ones must relay too."""

    def __init__(self, genome: Genome, config: "SearchConfig", random: Random) -> None:
        assert isinstance(genome, Improvable)
        super().__init__(genome, config, random)
        self._improver, self._objectives, settings = genome, config.make_objectives(), config.tuner_settings
        if all(each.program != genome.original for each in self._planned):
            self._planned.appendleft(Individual(0, 0, genome.original, "start:original"))
        self._agenda, self._sketch = Agenda(genome.moves()), NumberSketch(genome, parse_program)
        self._heat, self._heats = settings.heat, max(1, round((config.window or 0) / (2 * settings.heat)))
        self._tuner, self._first_step = Tuner(self._sketch, self._heats, random, settings), settings.first_step
        self._leader: Trial | None = None
        self._original: Trial | None = None
        self._steps: dict[int, _Steps] = {}
        """For each offspring under way."""
        self._to_rebase: deque[tuple[str, str]] = deque()
        """Children and parents whose difference is to be tried in the leader."""
        self._tried: set[str] = set()
        self._moves_due = genome.pace.opening_moves
        self._heats_due = 0
        """In this round of tuning."""
        self._is_tuning = False
        self._silent_probes = genome.pace.most_silent_probes if genome.pace.scouts_first else 0
        """In a row."""

    def ask(self) -> Individual | None:
        if not self._planned and self._leader:
            self._plan(self._leader)
        return self._next_planned() if self._planned else None

    def _plan(self, leader: Trial) -> None:
        while self._to_rebase:
            child, parent = map(parse_program, self._to_rebase.popleft())
            if self._plan_offspring(self._improver.rebased(child, parent, leader.canonical), "combine", leader):
                return
        if self._moves_due <= 0 and self._plan_tuning(leader):
            return
        self._moves_due -= 1
        draft = _Draft(self._improver, leader.canonical, self._random)
        for attempt in range(2 * _ATTEMPTS):
            # When the moves have run out, those that were tried are made one upon another.
            if attempt < _ATTEMPTS:
                draft = _Draft(self._improver, leader.canonical, self._random)
            self._agenda.draw(self._random, draft.make)
            if draft.steps.moves and self._plan_offspring(draft.program, draft.operator, leader, draft.steps):
                return

    def _plan_offspring(self, program: Program, operator: str, leader: Trial, steps: _Steps | None = None) -> bool:
        if program == leader.canonical or program.text in self._tried:
            return False
        self._tried.add(program.text)
        self._steps[self._asked] = steps or _Steps([], [leader.canonical.text])
        # Against a leader one part smaller, a program that merely equals it falls at the first hurdle.
        rivals = None if operator == TUNED else Rivals([(leader.results, leader.canonical.size - 1)])
        self._planned.append(Individual(0, 0, program, operator, (leader.individual.number,), rivals))
        return True

    def _plan_tuning(self, leader: Trial) -> bool:
        """The next step of a round: some heats, and then the tuned program."""
        pace = self._improver.pace
        if self._silent_probes >= pace.most_silent_probes:
            return self._plan_scout(leader)
        if self._is_tuning and not self._heats_due:
            self._is_tuning = False
            tuned = self._improver.rebased(self._sketch.settled(), self._sketch.start, leader.canonical)
            return self._plan_offspring(tuned, TUNED, leader)
        if not self._is_tuning:
            if leader.individual.operator != TUNED and leader.canonical != self._sketch.start:
                self._tuner.adopt(leader.canonical)
            if not self._sketch.parameters():
                return False
            self._is_tuning, self._heats_due = True, pace.heats_in_a_round
        self._heats_due -= 1
        self._moves_due = pace.moves_between_heats * self._heats
        first_heat = self._heats * self._tuner.begun
        for count, probe in enumerate(self._tuner.batch(())):
            case = first_heat + count // self._heat
            self._planned.append(Individual(0, 0, probe, "probe", (leader.individual.number,), case=case))
        return True

    def _plan_scout(self, leader: Trial) -> bool:
        """The tuner rests until one program, with small steps in all the numbers, shows that they matter."""
        self._is_tuning = False
        self._moves_due = _PAUSE * self._improver.pace.moves_between_heats * self._heats
        steps = {name: self._random.gauss(0, self._first_step) for name in self._improver.numbers(leader.canonical)}
        return self._plan_offspring(self._improver.tuned(leader.canonical, steps), _SCOUT, leader)

    def tell(self, trial: Trial) -> None:
        individual, leader = trial.individual, self._leader
        if individual.case is not None:
            assert leader
            is_barred = relays(leader.results) and not relays(trial.results)
            self._tuner.tell((WORST,) if is_barred else trial.score)
            is_silent = _are_alike(trial.results[0], leader.results[individual.case % len(leader.results)])
            if self._silent_probes < self._improver.pace.most_silent_probes:
                self._silent_probes = self._silent_probes + 1 if is_silent else 0
            return
        super().tell(trial)
        moves, programs = self._steps.pop(individual.number, _Steps([], [""]))
        parent = programs[0]
        if moves:
            self._agenda.learn(moves, self._outcome(trial))
        if individual.operator == _SCOUT and self._outcome(trial) != "silent":
            self._silent_probes = self._moves_due = 0
        if not trial.complete:
            return
        if trial.canonical == self._improver.original:
            self._original = trial
        follows = leader is None or self._follows(trial, leader)
        if leader and parent and parent != leader.canonical.text and self._outcome(trial) == "ahead":
            # The leader changed while this one was under way, so each has a gain that the other lacks.
            self._to_rebase.append(((leader if follows else trial).canonical.text, parent))
        if follows:
            self._leader, self._tried = trial, set()
            # Of several moves, most will have done nothing. Each is undone in turn.
            self._to_rebase += itertools.pairwise(programs) if len(moves) > 1 else ()
            if individual.operator != TUNED:
                self._agenda.forget_some(bool(leader and _is_far_ahead(trial.score, leader.score)))

    def _outcome(self, trial: Trial) -> str:
        """One of the agenda's lessons."""
        if any(result.metrics is None for result in trial.results):
            return "failed"
        if not trial.individual.rivals:
            return "behind"
        theirs, _ = trial.individual.rivals.members[0]
        if trial.complete:
            if all(map(_are_alike, trial.results, theirs)):
                return "silent"
            is_ahead = self._objectives.score(trial.results, 0) < self._objectives.score(theirs, 0)
            if relays(theirs) and not relays(trial.results):
                return "harmful"
            return "ahead" if is_ahead else "close"
        if len(trial.results) > 1:
            return "close"
        ours, its_parents = trial.results[0], theirs[trial.individual.number % len(theirs)]
        if _are_alike(ours, its_parents):
            return "silent"
        score, parents_score = (self._objectives.score([each], 0) for each in (ours, its_parents))
        return "harmful" if _is_far_ahead(parents_score, score) else "behind"

    def _follows(self, trial: Trial, leader: Trial) -> bool:
        """The leader owes part of its score to luck, and a tuned program does not. So that one may trail a little."""
        if relays(leader.results) and not relays(trial.results):
            return False
        if trial.score[0] != leader.score[0]:
            return trial.score[0] < leader.score[0]
        score = self._objectives.score
        leads = [score([a], 0)[1] - score([b], 0)[1] for a, b in zip(leader.results, trial.results, strict=True)]
        standard_error = statistics.pstdev(leads) / math.sqrt(len(leads))
        lead = leader.score[1] - trial.score[1]
        if trial.individual.operator == TUNED:
            return lead > -standard_error
        return lead > (standard_error / 2 if trial.canonical.size > leader.canonical.size else 0)

    def elite(self) -> list[Trial]:
        trials = [*self._population.members[:_FINALISTS], self._leader, self._original]
        distinct = {trial.canonical.text: trial for trial in trials if trial}
        return sorted(distinct.values(), key=lambda trial: trial.rank_key)

    def state(self) -> dict[str, Any]:
        return super().state() | {
            "leader": plain.pack_trials([self._leader] if self._leader else []),
            "original": plain.pack_trials([self._original] if self._original else []),
            "steps": list(self._steps.items()),
            "to_rebase": list(self._to_rebase),
            "tried": sorted(self._tried),
            "due": [self._moves_due, self._heats_due, self._is_tuning, self._silent_probes],
            "agenda": self._agenda.state(),
            "tuner": self._tuner.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._leader, self._original = (
            next(iter(plain.unpack_trials(state[name])), None) for name in ("leader", "original")
        )
        self._steps = {number: _Steps(*steps) for number, steps in state["steps"]}
        self._to_rebase = deque((child, parent) for child, parent in state["to_rebase"])
        self._tried = set(state["tried"])
        self._moves_due, self._heats_due, self._is_tuning, self._silent_probes = state["due"]
        self._agenda.restore(state["agenda"])
        self._tuner.restore(state["tuner"])


def _is_far_ahead(one: Score, other: Score) -> bool:
    return other[1] - one[1] > _FAR * abs(one[1])


def _are_alike(one: Result, other: Result) -> bool:
    return repr(one.metrics) == repr(other.metrics)
