"""The built-in strategies, and the searches that a configuration describes."""

from pkgutil import resolve_name
from random import Random
from typing import TYPE_CHECKING, Any

from raygi.errors import InputError
from raygi.search.individual import Search, Strategy

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

_LISTED = (
    "raygi.search.steady_state:SteadyState",
    "raygi.search.generational:Generational",
    "raygi.search.breeding:RandomSearch",
)
STRATEGIES: dict[str, type[Strategy]] = {strategy.name: strategy for strategy in map(resolve_name, _LISTED)}


def make_searches(config: "SearchConfig", island: int = 0) -> list[Search]:
    """Search k is the one that seed + k would give alone."""
    config = config.with_state(island=island) if island else config
    algorithm = config.loaded().algorithm
    strategy: Any = STRATEGIES[algorithm] if isinstance(algorithm, str) else algorithm
    # Random treats an integer and its negative alike, but not their texts.
    suffix = f" island {island}" if island else ""
    seeds = [f"{config.seed + k}{suffix}" for k in range(config.searches)]
    try:
        searches = [strategy(config.genome, config, Random(seed)) for seed in seeds]
    except TypeError as error:
        raise InputError(f"--algorithm: a strategy is called with (genome, config, random), but {error}.") from None
    if not isinstance(searches[0], Search):
        raise InputError("--algorithm: a search needs the methods ask, tell and elite. Add those that yours lacks.")
    return searches
