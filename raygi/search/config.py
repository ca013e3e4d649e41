"""Everything that decides what a search does. With the scenarios, it fixes the whole run."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

from raygi.errors import InputError, quote, suggest
from raygi.gp.grammar import Grammar, Program, paper_grammar, policy_grammar, restrict
from raygi.gp.starters import STARTERS
from raygi.routers import choose_router
from raygi.routers.catalog import PROPHETS, TEMPLATES
from raygi.search.objectives import Objectives

GRAMMARS = ("paper", "policy")
ALGORITHMS = ("steady-state", "generational", "random")
VALIDATION_OFFSET, TEST_OFFSET = 5000, 9000

_DEFAULTS = {
    "paper": {"population": 150, "train_seeds": 1, "validation_seeds": 0, "parsimony": 0.0, "evaluations": 3000},
    "policy": {"population": 16, "train_seeds": 6, "validation_seeds": 4, "parsimony": 2e-5, "evaluations": 3000},
}
# Most programs of the paper's grammar are cache hits, so more must be under way to keep a worker busy.
_WINDOW_PER_WORKER = {"paper": 64, "policy": 16}
_BOUNDS = {
    "evaluations": (1, 10**12),
    "time_limit": (0.001, 10**9),
    "window": (1, 10**7),
    "searches": (1, 1000),
    "population": (2, 10**5),
    "generations": (1, 10**9),
    "stall": (1, 10**9),
    "train_seeds": (1, 1000),
    "validation_seeds": (0, 1000),
    "test_seeds": (0, 1000),
    "parsimony": (0, 1),
}


@dataclass(frozen=True)
class SearchConfig:
    """Each field is the `launch` flag of that name. None stands for a default that depends on the other fields."""

    grammar: str = "paper"
    algorithm: str = "steady-state"
    router: str | None = None
    """The template and baseline. For a policy it is only the baseline, and None is tuned Spray-and-Wait."""
    seed: int = 0
    evaluations: int | None = None
    """Individuals in each search."""
    time_limit: float | None = None
    window: int | None = None
    searches: int = 1
    population: int | None = None
    generations: int = 100
    stall: int = 50
    train_seeds: int | None = None
    validation_seeds: int | None = None
    test_seeds: int = 10
    test_on: Sequence[int] = ()
    """Movement seeds to report the winner on, in place of `test_seeds` unseen ones."""
    objectives: Sequence[str] = ("delivery",)
    constraints: Sequence[str] = ()
    parsimony: float | None = None
    without: Sequence[str] = ()
    start_from: Sequence[str] = ()
    starters: bool = True

    def __post_init__(self) -> None:
        for name, options in (("grammar", GRAMMARS), ("algorithm", ALGORITHMS)):
            if (value := getattr(self, name)) not in options:
                raise InputError(f"--{name}: there is no {quote(value)}. {suggest(value, options)}")
        for name, (low, high) in _BOUNDS.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(f"{flag(name)} is {value}. Use a value from {low} to {high:,}.")
        choose_router(self.router)
        if not self.is_policy and self.template not in TEMPLATES:
            raise InputError(f"--router {self.router} is no template to evolve. Choose from: {', '.join(TEMPLATES)}.")
        if self.algorithm == "generational" and (self.is_policy or len(self.objectives) > 1 or self.start_from):
            raise InputError(
                "--algorithm generational is the paper's: its grammar, one objective and a random start."
                " Use --algorithm steady-state."
            )
        self.make_objectives()
        self.first_programs()

    @property
    def is_policy(self) -> bool:
        return self.grammar == "policy"

    @property
    def template(self) -> str:
        return "policy" if self.is_policy else self.router or "epidemic"

    def make_grammar(self) -> Grammar:
        return restrict(policy_grammar() if self.is_policy else paper_grammar(self.template in PROPHETS), self.without)

    def make_objectives(self) -> Objectives:
        return Objectives(self.objectives, self.constraints, self.parsimony or 0.0)

    def first_programs(self) -> list[tuple[str, Program]]:
        """The programs that a search starts from, each with the operator that the log gives it."""
        grammar = self.make_grammar()

        def is_spoken(program: Program) -> bool:
            return len(program.trees) == len(grammar) and all(g.speaks(program.trees[i]) for i, g in enumerate(grammar))

        programs = []
        for text in self.start_from:
            program = choose_router(program=text).program
            if program is None or not is_spoken(program):
                raise InputError(f"--start-from {quote(text)} is outside this grammar. Check --grammar and --without.")
            programs.append(("start:given", program))
        if self.is_policy and self.starters and self.algorithm != "random":
            programs += [(f"start:{name}", program) for name, program in STARTERS.items() if is_spoken(program)]
        return programs

    def with_defaults(self) -> "SearchConfig":
        """The same search with every choice written out, except the window, which waits for the worker count."""
        defaults = dict(_DEFAULTS[self.grammar])
        if self.time_limit or self.algorithm == "generational":
            del defaults["evaluations"]
        chosen = {name: value for name, value in defaults.items() if getattr(self, name) is None}
        texts = [str(choose_router(program=text).program) for text in self.start_from]
        return SearchConfig(**dataclasses.asdict(self) | chosen | {"start_from": texts})

    def default_window(self, workers: int) -> int:
        return math.ceil(_WINDOW_PER_WORKER[self.grammar] * max(workers / self.searches, 1))


def flag(field: str) -> str:
    return "--" + {"objectives": "objective", "constraints": "constraint"}.get(field, field).replace("_", "-")
