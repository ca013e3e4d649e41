"""Makes the searches that a configuration describes."""

from random import Random

from raygi.search.config import SearchConfig
from raygi.search.generational import Generational
from raygi.search.individual import Search
from raygi.search.steady_state import SteadyState


def make_searches(config: SearchConfig) -> list[Search]:
    """Search k is the one that seed + k would give alone."""
    assert config.population
    grammar, first = config.make_grammar(), config.first_programs()
    # Random treats an integer and its negative alike, but not their texts.
    generators = [Random(str(config.seed + number)) for number in range(config.searches)]
    if config.algorithm == "generational":
        return [Generational(grammar[0], config.population, r, config.generations, config.stall) for r in generators]
    return [SteadyState(grammar, config.population, r, first, config.algorithm != "random") for r in generators]
