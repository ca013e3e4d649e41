"""Everything that decides what a search does. With the scenarios, it fixes the whole run."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from raygi._moved import lent_by
from raygi.errors import InputError, as_list, bounded, quote, suggest
from raygi.genomes import GENOMES, Genome, Input, Options, Program, TunerSettings
from raygi.genomes.base import AS_CONFIGURED
from raygi.genomes.tunable import DEFAULT_TUNER
from raygi.notes import log
from raygi.routers import Router, choose_router
from raygi.scenario import Scenario
from raygi.search import extensions
from raygi.search.baselines import options_for
from raygi.search.gains import AIMS, PLAIN_MEAN, Scale
from raygi.search.individual import Strategy
from raygi.search.objectives import Objective, Objectives
from raygi.search.strategies import STRATEGIES

__getattr__ = lent_by(__name__)

VALIDATION_OFFSET, TEST_OFFSET = 5000, 9000
WORKERS_AN_ISLAND = 32
BUDGETS = ("evaluations", "simulations", "time_limit", "generations")

_BOUNDS = {
    "seed": (-(2**63), 2**63),
    "evaluations": (1, 10**12),
    "simulations": (1, 10**12),
    "time_limit": (0.001, 10**9),
    "window": (1, 10**7),
    "searches": (1, 1000),
    "islands": (1, 10**4),
    "population": (2, 10**5),
    "generations": (1, 10**9),
    "stall": (1, 10**9),
    "train_seeds": (1, 1000),
    "validation_seeds": (0, 1000),
    "test_seeds": (0, 1000),
    "parsimony": (0.0, 1),
}
_LISTS: dict[str, Any] = {
    "test_on": object,
    "objectives": str | Objective,
    "constraints": str,
    "without": str,
    "only": str,
    "tune": str,
    "start_from": object,
    "inputs": str | Input | dict,
}

_FROM_THE_GENOME = ("population", "parsimony", "evaluations")


class RunState(NamedTuple):
    """What a run has found out, and the user did not choose."""

    anatomy: str = ""
    """For the source grammar, the router's source and its sites."""
    survey: str = ""
    """What a policy's inputs come to in the scenarios."""
    inherited: int = 0
    """How many individuals of each search or island were logged by a breeder that raygi no longer has."""
    scales: Mapping[str, Sequence[float]] = {}
    """The Scale of each scenario, if they are scored against their rivals."""
    island: int = 0
    scaled_scenarios: int = 1
    """How many are scored against their rivals, and so share the default seeds."""
    ranges: Sequence[Sequence[Any]] = ()
    """For the settings grammar, the Range of each setting."""
    router_file: Sequence[Any] = ()
    """If the router whose settings are tuned was given as a Java file, its name and its sources."""


@dataclass(frozen=True)
class SearchConfig:
    """The fields are the flags of `launch`, with plural names for those that repeat.

    None stands for a default that depends on the other fields. The constructor also takes the parts of a RunState.
    """

    grammar: str = "paper"
    algorithm: str | Callable[..., Any] = "steady-state"
    """A built-in one's name, or the user's: a class or function of (genome, config, random), or its `module:name`."""
    router: str | None = None
    """The template and baseline. For a policy it is only the baseline, and None is `known`."""
    seed: int = 0
    evaluations: int | None = None
    """Individuals in each search, over all its islands."""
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
    objectives: Sequence[str | Objective] = ("delivery",)
    constraints: Sequence[str] = ()
    parsimony: float | None = None
    without: Sequence[str] = ()
    start_from: Sequence[str] = ()
    starters: bool = True
    confirm: bool = True
    """Whether the exported winner is run once in stock ONE, if there is a ONE."""
    inputs: Sequence[Input] = ()
    """Added to the policy grammar. Each may also be given as `module:name`."""
    simulations: int | None = None
    """Search rows that were not cached, in all searches together."""
    only: Sequence[str] = ()
    """The methods that the source grammar may edit; by default, all."""
    anatomy: InitVar[str] = ""
    islands: int | None = None
    survey: InitVar[str] = ""
    inherited: InitVar[int] = 0
    tuner: TunerSettings = DEFAULT_TUNER
    aim: str | None = None
    """Over several scenarios: the `mean` or the `worst` of their scaled gains, or their plain mean `delivery`."""
    scales: InitVar[Mapping[str, Sequence[float]] | None] = None
    island: InitVar[int] = 0
    scaled_scenarios: InitVar[int] = 1
    tune: Sequence[str] = ()
    """The settings for the settings grammar, each like `KEY=LOW:HIGH`; by default, the router's own numbers."""
    own_code: bool = False
    """Whether the source grammar adds no hooks."""
    ranges: InitVar[Sequence[Sequence[Any]]] = ()
    router_file: InitVar[Sequence[Any]] = ()

    def __post_init__(self, *found: Any) -> None:
        state = RunState._make(found)
        state = state._replace(scales=state.scales or {})
        # As attributes, they are kept by dataclasses.replace.
        for name, value in (self._checked() | state._asdict()).items():
            object.__setattr__(self, name, value)
        for option in ("without", "inputs", "only", "own_code", "tune"):
            if getattr(self, option) and option not in GENOMES[self.grammar].traits.takes:
                takers = " or ".join(name for name, genome in GENOMES.items() if option in genome.traits.takes)
                raise InputError(f"{flag(option)} is not for this grammar. Use --grammar {takers}, or leave it out.")
        self.strategy.check(self)
        if (self.islands or 1) > 1 and self.searches > 1:
            raise InputError("--islands divides one steady-state search. Leave out --searches, or it.")
        if not any(map(is_reference, self.objectives)):
            self.make_objectives()
        self.first_programs()

    def _checked(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, options in (("grammar", sorted(GENOMES)), ("algorithm", list(STRATEGIES))):
            value = getattr(self, name)
            if value not in options and not (name == "algorithm" and (callable(value) or is_reference(value))):
                raise InputError(f"--{name}: there is no {quote(str(value))}. {suggest(str(value), options)}")
        if self.aim not in (None, *AIMS):
            raise InputError(f"--aim: there is no {quote(str(self.aim))}. {suggest(str(self.aim), AIMS)}")
        for name, (low, high) in _BOUNDS.items():
            if (value := getattr(self, name)) is not None or getattr(SearchConfig, name) is not None:
                values[name] = bounded(flag(name), value, low, high)
        for name, kind in _LISTS.items():
            values[name] = tuple(as_list(getattr(self, name)))
            if wrong := [each for each in values[name] if not isinstance(each, kind)]:
                raise InputError(f"{flag(name)} cannot be {quote(repr(wrong[0]))}. See `raygi launch --help`.")
        for name in ("starters", "confirm", "own_code"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} is {quote(repr(getattr(self, name)))}. Use True or False.")
        values["test_on"] = tuple(bounded("test_on", seed, -(2**31), 2**31 - 1) for seed in values["test_on"])
        values["inputs"] = tuple(each for given in values["inputs"] for each in _inputs(given))
        values["tuner"] = TunerSettings(**self.tuner) if isinstance(self.tuner, dict) else self.tuner
        if not isinstance(values["tuner"], TunerSettings):
            raise InputError(f"tuner is {quote(repr(self.tuner))}. Give a raygi.TunerSettings.")
        is_file = str(self.router).endswith(".java")
        return values | {"router": self.router and str(Path(self.router).absolute() if is_file else self.router)}

    @property
    def state(self) -> RunState:
        return RunState._make(getattr(self, name) for name in RunState._fields)

    def with_state(self, **changes: Any) -> "SearchConfig":
        return dataclasses.replace(self, **self.state._replace(**changes)._asdict())

    @functools.cached_property
    def genome(self) -> Genome:
        state = self.state
        options = Options(
            router=state.router_file[0] if state.router_file else self.router,
            without=self.without,
            inputs=self.inputs,
            only=self.only,
            anatomy=state.anatomy,
            survey=state.survey,
            has_many_scenarios=state.scaled_scenarios > 1,
            island=state.island,
            own_code=self.own_code,
            tune=self.tune,
            ranges=state.ranges,
        )
        return GENOMES[self.grammar](options)

    @property
    def strategy(self) -> type[Strategy]:
        """A strategy of the user's is taken to be a usual one."""
        return STRATEGIES.get(self.algorithm, Strategy) if isinstance(self.algorithm, str) else Strategy

    @property
    def is_policy(self) -> bool:
        return self.template == "policy"

    @property
    def template(self) -> str:
        return self.genome.template

    def template_name(self, scenarios: Sequence[Scenario]) -> str:
        """As the user knows it. If no router was chosen, that is by the classes that the scenarios name."""
        classes = dict.fromkeys(name for scenario in scenarios for name in scenario.routers)
        return "+".join(classes) if classes and self.template == AS_CONFIGURED else self.template

    @property
    def tuner_settings(self) -> TunerSettings:
        """With the genome's defaults for what the user has left alone."""
        own: Mapping[str, Any] = self.genome.traits.tuner
        untouched = {name: own[name] for name in own if getattr(self.tuner, name) == getattr(DEFAULT_TUNER, name)}
        return dataclasses.replace(self.tuner, **untouched)

    def router_with(self, program: Program | None, title: str = "") -> Router:
        """A program in this search's template."""
        if not self.state.router_file:
            return Router(self.template, program, title)
        name, sources = self.state.router_file
        return Router(name, program, title, tuple((path, text) for path, text in sources), (name,))

    def baselines(self, scenarios: Sequence[Scenario] = ()) -> list[Router]:
        """The one that delivers most is what the winner is set against."""
        routers, name = [], self.template_name(scenarios)
        for each in self.genome.baselines:
            routers += options_for(each, scenarios) if isinstance(each, str) else [self.router_with(each, name)]
        return routers

    def make_objectives(self) -> Objectives:
        scales = {name: Scale(*numbers) for name, numbers in self.state.scales.items()}
        return Objectives(self.loaded().objectives, self.constraints, self.parsimony or 0.0, scales, self.aim)

    def first_programs(self) -> list[tuple[str, Program]]:
        """The programs that a search starts from, each with the operator that the log gives it."""
        genome, programs = self.genome, []
        for text in self.start_from:
            program = choose_router(program=text, inputs=self.inputs).program
            if program is None or not genome.allows(program):
                raise InputError(
                    f"--start-from {quote(str(text))} is outside this grammar. Check --grammar, --input and --without."
                )
            programs.append(("start:given", program))
        if self.starters and self.strategy.uses_starters:
            programs += [(f"start:{name}", program) for name, program in genome.starters().items()]
        return programs

    def with_defaults(self) -> "SearchConfig":
        """The same search with every choice written out, except the window and the islands."""
        defaults: dict[str, Any] = {name: getattr(self.genome.traits, name) for name in _FROM_THE_GENOME}
        defaults |= self._default_seeds()
        if self.time_limit or self.simulations or self.strategy.ends_by_itself:
            del defaults["evaluations"]
        chosen = {name: value for name, value in defaults.items() if getattr(self, name) is None}
        texts = [choose_router(program=text, inputs=self.inputs).logic.text for text in self.start_from]
        return dataclasses.replace(self, **chosen, start_from=texts)

    def default_window(self, workers: int) -> int:
        return math.ceil(self.genome.traits.window_per_worker * max(workers / self.searches / (self.islands or 1), 1))

    def _default_seeds(self) -> dict[str, int]:
        traits, count = self.genome.traits, self.state.scaled_scenarios
        train = max(min(2, traits.train_seeds), math.ceil(traits.train_seeds / count))
        return {"train_seeds": train, "validation_seeds": math.ceil(traits.validation_seeds / count)}

    def for_scenarios(self, count: int) -> "SearchConfig":
        """Several scenarios get the genome's aim."""
        aim = self.aim or self.genome.traits.aim
        if count == 1 or aim in (None, PLAIN_MEAN):
            return self
        return dataclasses.replace(self, aim=aim).with_state(scaled_scenarios=count)

    def awaiting_workers(self) -> "SearchConfig":
        """With the defaults written out, but for those that `sized_for` will choose."""
        open_ones = () if self.window else ("population", "train_seeds", "validation_seeds")
        return dataclasses.replace(self.with_defaults(), **{name: getattr(self, name) for name in open_ones})

    def sized_for(self, workers: int, is_cluster: bool) -> "SearchConfig":
        """Fills in what grows with the workers. With a window, a run is the same anywhere, and so has one island."""
        if self.window:
            return dataclasses.replace(self.with_defaults(), islands=self.islands or 1)
        divides = is_cluster and self.searches == 1 and self.strategy.divides_on_a_cluster
        islands = max(1, math.ceil(workers / WORKERS_AN_ISLAND)) if divides else 1
        config = dataclasses.replace(self, islands=self.islands or islands)
        window, traits = config.default_window(workers), self.genome.traits
        if not self.strategy.grows_with_workers:
            return dataclasses.replace(config.with_defaults(), window=window)
        grown: dict[str, Any] = {"population": max(traits.population, window // 8)}
        if window >= WORKERS_AN_ISLAND // 2 * traits.window_per_worker and traits.fresh_traffic:
            usual = self._default_seeds()
            grown |= {"train_seeds": 2 * usual["train_seeds"], "validation_seeds": 4 * usual["validation_seeds"]}
        chosen = {name: value for name, value in grown.items() if getattr(self, name) is None}
        return dataclasses.replace(config, window=window, **chosen).with_defaults()

    def loaded(self, folder: Path | None = None) -> "SearchConfig":
        """With the user's objects in place of their references, which runs the user's code."""
        if not any(map(is_reference, (self.algorithm, *self.objectives))):
            return self

        def load(field: str, given: Any, fits: Callable[[object], bool], wanted: str) -> Any:
            if is_reference(given) and not fits(loaded := extensions.load(given, folder)):
                raise InputError(f"{flag(field)} {given} is {quote(repr(loaded))}. Name {wanted}.")
            return loaded if is_reference(given) else given

        objectives = [
            load("objectives", each, lambda value: isinstance(value, Objective), "a raygi.Objective")
            for each in self.objectives
        ]
        algorithm = load("algorithm", self.algorithm, callable, "a class or function that makes a search")
        return dataclasses.replace(self, objectives=objectives, algorithm=algorithm)

    def carried(self) -> tuple["SearchConfig", str]:
        """With references in place of the user's objects, and the source of the module that those refer to."""
        carrier, loaded = extensions.Carrier(), self.loaded()

        def carry(given: Any, value: Any, name: str) -> str:
            try:
                return value if isinstance(value, str) else carrier.add(name, value)
            except extensions.NotCarriedError as error:
                if is_reference(given):
                    return str(given)
                log.warning(f"{name} uses {error}, which cannot be saved as source. To resume, pass it again.")
                return f":{name}"

        objectives = [
            carry(given, value, f"objective_{getattr(value, 'name', '')}")
            for given, value in zip(self.objectives, loaded.objectives, strict=True)
        ]
        algorithm = carry(self.algorithm, loaded.algorithm, "strategy")
        return dataclasses.replace(self, objectives=objectives, algorithm=algorithm), carrier.source()


def is_reference(value: object) -> bool:
    return isinstance(value, str) and ":" in value


def _inputs(given: Any) -> list[Input]:
    found = (
        as_list(extensions.load(given)) if is_reference(given) else [Input(**given) if type(given) is dict else given]
    )
    if not all(isinstance(each, Input) for each in found):
        raise InputError(f"--input {quote(str(given))} is no raygi.Input. Name one, or a list, as module:name.")
    return found


def flag(field: str) -> str:
    singular = field.removesuffix("s") if field in ("objectives", "constraints", "inputs") else field
    return "--" + singular.replace("_", "-")
