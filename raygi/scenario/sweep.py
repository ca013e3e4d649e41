"""The runs that `[a; b]` lists and `--vary` make of one scenario."""

import dataclasses
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from raygi.errors import InputError, as_list, quote
from raygi.jvm.one import read_classes
from raygi.scenario.keys import is_read_by, unread_key_note
from raygi.scenario.load import overridden, reload
from raygi.scenario.model import SEED_KEY, Scenario

MOST_RUNS = 100_000
Vary = Mapping[str, object] | Sequence[str]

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
        settings = dict(zip(keys, values, strict=True))
        named.append(dataclasses.replace(reload(scenario, run=run), name=in_words(settings), varied=settings))
    return named


def as_flags(vary: Vary) -> list[str]:
    if isinstance(vary, Mapping):
        return [f"{key}={';'.join(map(str, as_list(values)))}" for key, values in vary.items()]
    return [*map(str, as_list(vary))]


def combinations(vary: Vary) -> list[dict[str, str]]:
    """Every way to pick one value for each key. Each key is written like KEY=A;B;C, or is in a dictionary."""
    options: dict[str, list[str]] = {}
    for text in as_flags(vary):
        key, _, written = (part.strip() for part in text.partition("="))
        values = [value.strip() for value in written.removeprefix("[").removesuffix("]").split(";")]
        if not key or not all(values) or key in options:
            raise InputError(f"--vary {quote(text)}: name each key once, like 'Group.bufferSize=1M;5M'.")
        options[key] = list(dict.fromkeys(values))
    if (count := math.prod(map(len, options.values()))) > MOST_RUNS:
        raise InputError(f"--vary makes {count:,} combinations; the limit is {MOST_RUNS:,}. Give fewer values.")
    return [dict(zip(options, values, strict=True)) for values in itertools.product(*options.values())]


def in_words(settings: Mapping[str, str]) -> str:
    return " ".join(f"{key.rpartition('.')[2]}={value}" for key, value in settings.items())


def varied(scenarios: Sequence[Scenario], vary: Vary) -> list[Scenario]:
    """Each scenario under each combination, named after it."""
    found = []
    for scenario, settings in itertools.product(scenarios, combinations(vary)):
        changed = _with_values(scenario, settings) if settings else scenario
        check_keys(changed, settings, "--vary")
        name = f"{scenario.name} {in_words(settings)}".rstrip()
        found.append(dataclasses.replace(changed, name=name, varied=scenario.varied | settings))
    return found


def _with_values(scenario: Scenario, settings: Mapping[str, str]) -> Scenario:
    try:
        return overridden(scenario, settings)
    except InputError as error:
        if not str(error).startswith(tuple(f"--set: {key} " for key in settings)):
            raise
        raise InputError(f"--vary{str(error).removeprefix('--set')} Put a semicolon between the values.") from None


def check_keys(scenario: Scenario, keys: Iterable[str], flag: str, sources: str = "") -> None:
    """To vary a setting that nothing reads would give the same run each time. `sources` is Java that may read some."""
    classes = read_classes(Path(scenario.one_home)) if scenario.one_home else None
    for key in keys:
        if not is_read_by(key, sources) and (note := unread_key_note(key, scenario.settings, classes)):
            raise InputError(f"{flag}: {note}")
