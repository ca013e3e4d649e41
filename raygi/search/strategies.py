"""Makes the searches that a configuration describes."""

from collections.abc import Callable
from random import Random

from raygi.errors import InputError
from raygi.genomes import Genome
from raygi.search.config import SearchConfig
from raygi.search.generational import Generational
from raygi.search.individual import Search
from raygi.search.steady_state import RandomSearch, SteadyState

Strategy = Callable[[Genome, SearchConfig, Random], Search]

STRATEGIES: dict[str, Strategy] = {"steady-state": SteadyState, "generational": Generational, "random": RandomSearch}


def make_searches(config: SearchConfig, island: int = 0) -> list[Search]:
    """Search k is the one that seed + k would give alone."""
    algorithm = config.loaded().algorithm
    strategy = STRATEGIES[algorithm] if isinstance(algorithm, str) else algorithm
    try:
        # Random treats an integer and its negative alike, but not their texts.
        seeds = [f"{config.seed + k}{f' island {island}' * bool(island)}" for k in range(config.searches)]
        searches = [strategy(config.genome, config, Random(seed)) for seed in seeds]
    except TypeError as error:
        raise InputError(f"--algorithm: a strategy is called with (genome, config, random), but {error}.") from None
    if not isinstance(searches[0], Search):
        raise InputError("--algorithm: a search needs the methods ask, tell and elite. Add those that yours lacks.")
    return searches
