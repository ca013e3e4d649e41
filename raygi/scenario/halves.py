"""The earlier and the later half of an imported trace, which `raygi.train` and `raygi.test` name."""

import dataclasses
import re
from collections.abc import Sequence
from typing import NamedTuple

from raygi.errors import InputError
from raygi.files import is_file
from raygi.notes import listing, log
from raygi.scenario.layers import find_layer, read_layers
from raygi.scenario.load import overridden, reload
from raygi.scenario.model import Scenario, distinctly_named
from raygi.scenario.sweep import Vary, combinations, in_words, varied

TRAIN, TEST = "raygi.train", "raygi.test"

_MAKES_A_HALF = re.compile(r"Scenario\.(name|endTime)|Events\d+\.(filePath|interval|time|prefix)|raygi\..*")


class Split(NamedTuple):
    trained: list[Scenario]
    tested: list[Scenario]
    """Empty if the test is on other seeds of those that are trained on."""
    earlier_halves: dict[str, str]
    """The name of each later half's earlier one."""


def split(scenarios: Sequence[Scenario], named_for_tests: Sequence[Scenario], vary: Vary = ()) -> Split:
    """What a search trains and tests on. Test scenarios that the user names take the place of other seeds."""
    trained, tested, earlier_halves = [], [], {}
    for scenario in scenarios:
        if TEST in scenario.settings:
            trained.append(earlier_half(scenario))
            tested.append(later_half(scenario))
            earlier_halves[tested[-1].name] = trained[-1].name
        else:
            trained.append(scenario)
            tested += [] if named_for_tests else [scenario]
    for scenario in map(later_half, named_for_tests):
        namesakes = [each for each in (*trained, *tested) if each.name == scenario.name]
        if any(each.settings != scenario.settings for each in namesakes):
            scenario = overridden(scenario, {"Scenario.name": f"{scenario.name}-test-{len(tested) + 1}"})
        if all(each.name != scenario.name for each in tested):
            tested.append(scenario)
    tested = [] if tested == trained else distinctly_named(tested)
    if not vary:
        return Split(distinctly_named(trained), tested, earlier_halves)
    suffixes = [*map(in_words, combinations(vary))]
    halves = {f"{later} {each}": f"{earlier} {each}" for later, earlier in earlier_halves.items() for each in suffixes}
    return Split(varied(distinctly_named(trained), vary), varied(tested, vary), halves)


def earlier_half(scenario: Scenario) -> Scenario:
    """The scenario itself, if it names none."""
    return _half(scenario, TRAIN)


def later_half(scenario: Scenario) -> Scenario:
    """The scenario itself, if it names none."""
    return _half(scenario, TEST)


def _half(scenario: Scenario, key: str) -> Scenario:
    """The half's file takes the place of the one that names it, so that overlays and overrides still hold."""
    if key not in scenario.settings:
        return scenario
    layers = list(scenario.origin["layers"])
    paths = [find_layer(layer, True) for layer in layers]
    place = max((place for place, path in enumerate(paths) if key in read_layers(None, [path], [])), default=0)
    path = paths[place].parent / scenario.settings[key]
    if not is_file(path):
        raise InputError(f"{paths[place]}: {key} names {path}, which is not a file. Restore it, or remove that line.")
    layers[place] = str(path)
    half = reload(scenario, layers=layers)
    if half.name == scenario.name:
        half = overridden(half, {"Scenario.name": f"{scenario.name}-{key.rpartition('.')[2]}"})
    keys = sorted(scenario.settings.keys() | half.settings.keys())
    unlike = [key for key in keys if scenario.settings.get(key) != half.settings.get(key)]
    if unlike := [key for key in unlike if not _MAKES_A_HALF.fullmatch(key)]:
        log.warning(
            f"{path} is used, and differs from {paths[place].name} in {listing(unlike)}. To change a setting"
            " everywhere, use --set, or edit each file."
        )
    return dataclasses.replace(half, notes=[])
