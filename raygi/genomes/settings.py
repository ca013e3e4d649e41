"""The settings genome: other values for a few of a router's own settings."""

import functools
import re
from collections.abc import Mapping
from random import Random
from typing import NamedTuple

from raygi.errors import InputError, quote
from raygi.genomes.base import Genome, Offspring, Options, Program, Traits
from raygi.genomes.improvable import Improvable, Move, Pace
from raygi.genomes.ranges import KEY, REAL, Range, is_of_the_scenario, parse_wishes, value_of
from raygi.genomes.roles import Reduction, Simplifiable

_LINE = re.compile(rf"\s*\(\s*({KEY.pattern})\s+([^\s()]+)\s*\)", re.ASCII)
_EVERY_SETTING = "all settings"
_MANY = 1000
_LEAST_WEIGHT = 0.1


class Values(NamedTuple):
    pairs: tuple[tuple[str, str], ...] = ()
    """Keys and values, in the order of the keys."""

    def __str__(self) -> str:
        return self.text

    @property
    def text(self) -> str:
        return f"(settings{''.join(f' ({key} {value})' for key, value in self.pairs)})"

    @property
    def size(self) -> int:
        return len(self.pairs)

    def without(self, key: str) -> "Values":
        return Values(tuple(pair for pair in self.pairs if pair[0] != key))


class Settings(Genome, Simplifiable, Improvable):
    name = "settings"
    traits = Traits(
        population=10,
        train_seeds=6,
        validation_seeds=6,
        parsimony=0.0005,
        evaluations=300,
        window_per_worker=3,
        unit="settings",
        takes=("tune",),
        needs_ranges=True,
        tuner={"heat": 8, "first_step": 0.7, "half_step_after": 10, "decay": 0.01},
    )
    pace = Pace(opening_moves=30, moves_between_heats=1, heats_in_a_round=5, most_silent_probes=8, scouts_first=False)

    def __init__(self, options: Options) -> None:
        """The options' ranges are those of `tune`, once it is known how the router reads each setting."""
        super().__init__(options)
        self.baselines = [Values()]
        written = [wish.as_range() for wish in parse_wishes(options.tune) if wish.ends and not options.ranges]
        self._ranges = {each.key: each for each in (*map(Range._make, options.ranges), *written)}

    @property
    def original(self) -> Values:
        return Values()

    def starters(self) -> dict[str, Program]:
        return {"original": self.original}

    def _with(self, program: Values, changes: Mapping[str, str]) -> Values:
        """A value that the router has anyway is left out."""
        starts = {key: each.start for key, each in self._ranges.items()}
        values = dict(program.pairs) | dict(changes)
        return Values(tuple(sorted(pair for pair in values.items() if value_of(pair[1]) != starts.get(pair[0]))))

    def random(self, random: Random) -> Values:
        return self._with(Values(), {key: each.value_at(random.random()) for key, each in self._ranges.items()})

    def offspring(self, parent: Values, mate: Values, random: Random) -> Offspring:
        mixed = self._with(parent, dict(pair for pair in mate.pairs if random.random() < 0.5))
        return Offspring(self.tuned(mixed, {key: random.gauss(0, 1) for key in self._ranges}), "crossover", 2)

    def moves(self) -> list[Move]:
        counts = {key: _MANY if each.kind == REAL else int(each.high - each.low) for key, each in self._ranges.items()}
        singles = [Move(key, "draw", 1, count) for key, count in counts.items()]
        return [*singles, Move(_EVERY_SETTING, "random", 2 * len(singles), _MANY)]

    def moved(self, program: Values, move: Move, random: Random) -> Values:
        if move.name == _EVERY_SETTING:
            return self.random(random)
        return self._with(program, {move.name: self._ranges[move.name].value_at(random.random())})

    def rebased(self, child: Values, parent: Values, onto: Values) -> Values:
        kept = Values(tuple(pair for pair in onto.pairs if pair[0] in dict(child.pairs) or pair not in parent.pairs))
        return self._with(kept, dict(pair for pair in child.pairs if pair not in parent.pairs))

    def numbers(self, program: Values) -> dict[str, float]:
        return dict.fromkeys(self._ranges, _LEAST_WEIGHT)

    def tuned(self, program: Values, weights: Mapping[str, float]) -> Values:
        changes, values = {}, dict(program.pairs)
        for key, weight in weights.items():
            span = self._ranges[key]
            value = value_of(values[key]) if key in values else span.start
            changes[key] = span.value_at((0.5 if value is None else span.place_of(value)) + weight * span.step)
        return self._with(program, changes)

    @staticmethod
    def owns(program: Program) -> bool:
        return isinstance(program, Values)

    @staticmethod
    def parse(text: str, source: str) -> Values | None:
        text = re.sub(r";.*", "", text)
        if not (match := re.match(r"\s*\(\s*settings(?![^\s()])", text)):
            return None
        pairs = {}
        while (line := _LINE.match(text, match.end())) and value_of(line[2]) is not None:
            if is_of_the_scenario(line[1]):
                raise InputError(f"{source}: {line[1]} belongs to the scenario, not to its router. Give it with --set.")
            pairs[line[1]] = line[2]
            match = line
        if (rest := text[match.end() :].strip()) != ")":
            raise InputError(f"{source}: {quote(rest)} is no setting. Write (KEY NUMBER), and end with a bracket.")
        return Values(tuple(sorted(pairs.items())))

    @staticmethod
    def reductions(program: Values) -> list[Reduction]:
        return [Reduction(f"{k} = {value}", functools.partial(Values.without, key=k)) for k, value in program.pairs]

    @staticmethod
    def readable(program: Values) -> str:
        return "\n".join(f"{key} = {value}" for key, value in program.pairs) or "the settings as they are"

    @staticmethod
    def settings(program: Values) -> Mapping[str, str]:
        return dict(program.pairs)
