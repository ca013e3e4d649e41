"""The runs that `[a; b]` lists make of one scenario."""

import dataclasses
import math
import re
from collections.abc import Iterable

from raygi.errors import InputError, quote
from raygi.scenario.load import reload
from raygi.scenario.model import SEED_KEY, Scenario

MOST_RUNS = 100_000

_NOT_A_FACTOR = re.compile(rf"{SEED_KEY}|Group\d*\.router|Scenario\.name|Report\.reportDir|\w+\.output")


def parse_runs(text: str) -> range:
    """`N` is runs 1 to N, and `A:B` runs A to B, as ONE has them."""
    match = re.fullmatch(r"(?:([0-9]{1,9}):)?([0-9]{1,9})", text)
    runs = range(int(match[1] or 1), int(match[2]) + 1) if match else range(0)
    if not 0 < len(runs) <= MOST_RUNS or runs[0] < 1:
        raise InputError(
            f"{quote(text)} is not a number of runs. Write N for runs 1 to N, or A:B; at most {MOST_RUNS:,}."
        )
    return runs


def factors(keys: Iterable[str]) -> list[str]:
    """The swept settings that results are plotted against: all but the seed, the router and names."""
    return [key for key in keys if not _NOT_A_FACTOR.fullmatch(key)]


def variants(scenario: Scenario) -> list[Scenario]:
    """One scenario for each combination of factors that the lists give, named after it."""
    keys = factors(scenario.lists)
    count = math.lcm(*(len(scenario.lists[key]) for key in keys))
    if count > MOST_RUNS:
        raise InputError(f"The lists of {scenario.name} make {count:,} runs. Pick one with --run N.")
    runs: dict[tuple[str, ...], int] = {}
    for run in range(count):
        runs.setdefault(tuple(scenario.lists[key][run % len(scenario.lists[key])] for key in keys), run + 1)
    if len(runs) == 1:
        return [scenario]
    named = []
    for values, run in runs.items():
        varied = dict(zip(keys, values, strict=True))
        name = " ".join(f"{key.rpartition('.')[2]}={value}" for key, value in varied.items())
        named.append(dataclasses.replace(reload(scenario, run=run), name=name, varied=varied))
    return named
