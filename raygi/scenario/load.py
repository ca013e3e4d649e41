"""From presets, files and overrides to a checked scenario."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from raygi.errors import InputError, quote, suggest
from raygi.files import is_file, read_text, shipped
from raygi.jvm.one import HOW_TO_GET_ONE, find_one
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.keys import unknown_key_warnings
from raygi.scenario.model import SEED_KEY, Scenario
from raygi.scenario.properties import Entry, anchored, choose_run, fill_references, parse_override, parse_properties
from raygi.scenario.settings import MissingSettingError, Settings
from raygi.scenario.survey import Survey
from raygi.store import Store

DEFAULT_PRESET = "city-40"
ENGINES = ("fast", "one")

_ONE_DEFAULTS = "default_settings.txt"
_PRESETS_ON_ONES_MAPS = ("default-", "helsinki-", "manhattan-")
# They only steer ONE's own output and pace, which a worker must not do.
_DROPPED = re.compile(r"Settings\.output|Optimization\.realtime|(MessageStats)?Report\.(interval|output)")


def preset_names() -> list[str]:
    return sorted(path.stem for path in shipped("the_one").glob("*.txt"))


def load_scenario(
    layers: str | Path | Sequence[str | Path] = DEFAULT_PRESET,
    overrides: Mapping[str, object] | Sequence[str] = (),
    *,
    engine: str = "fast",
    one_home: str | Path | None = None,
    run: int = 1,
) -> Scenario:
    """Reads presets or settings files, each over the one before, and then the overrides.

    `run` picks from `[a; b]` lists. A scenario that `fast` cannot run exactly goes to the `one` engine, with a note.
    """
    if engine not in ENGINES:
        raise InputError(f"--engine: there is no {quote(engine)}. {suggest(engine, ENGINES)}")
    if run < 1:
        raise InputError(f"--run is {run}, but runs count from 1. Use 1 or more.")
    home = find_one(one_home)
    layers = [layers] if isinstance(layers, str | Path) else layers or [DEFAULT_PRESET]
    paths = [_find_layer(layer, home) for layer in layers]
    if isinstance(overrides, Mapping):
        overrides = [f"{key}={value}" for key, value in overrides.items()]
    changes = dict(map(parse_override, overrides))
    origin = {
        "layers": [str(Path(layer).absolute() if is_file(Path(layer)) else layer) for layer in layers],
        "overrides": [f"{key}={anchored(key, entry)}" for key, entry in changes.items()],
        "engine": engine,
        "run": run,
    }

    def load(defaults: Path | None) -> Scenario:
        entries: dict[str, Entry] = {}
        for path in [defaults, *paths] if defaults else paths:
            layer = parse_properties(read_text(path), str(path), path.absolute().parent)
            if not layer and path != defaults:
                raise InputError(f"{path} holds no settings. Save it again, or leave it out.")
            entries |= layer
        entries = fill_references(choose_run(entries | changes, run), keep=SEED_KEY)
        notes = [f"{paths[0]} is laid over {defaults}, as The ONE would."] if defaults else []
        return _checked(Settings(entries, " + ".join(map(str, paths))), origin, home, notes)

    beside = paths[0].with_name(_ONE_DEFAULTS)
    if is_file(beside) and beside != paths[0]:
        return load(beside)
    try:
        return load(None)
    except MissingSettingError as missing:
        gap = str(missing)
    if home is None or not is_file(home / _ONE_DEFAULTS):
        raise InputError(f"{gap} For an overlay, put --scenario {DEFAULT_PRESET} first, or give --one-home.")
    try:
        return load(home / _ONE_DEFAULTS)
    except InputError as error:
        raise InputError(f"{gap} Laying it over The ONE's defaults fails too: {error}") from None


def _find_layer(layer: str | Path, home: Path | None) -> Path:
    if is_file(Path(layer)):
        return Path(layer)
    if layer in preset_names():
        if home is None and str(layer).startswith(_PRESETS_ON_ONES_MAPS):
            raise InputError(f"The preset {layer} uses maps that come with The ONE. {HOW_TO_GET_ONE}")
        return shipped("the_one") / f"{layer}.txt"
    raise InputError(
        f"--scenario: {quote(str(layer))} is not a file or a preset. {suggest(str(layer), preset_names())}"
    )


def _checked(settings: Settings, origin: dict[str, Any], home: Path | None, notes: list[str]) -> Scenario:
    engine = origin["engine"]
    files = DataFiles(home, Store())
    survey = Survey(settings, files)
    notes += unknown_key_warnings(settings.entries)
    values = {
        key: entry.value for key, entry in settings.entries.items() if entry.value and not _DROPPED.fullmatch(key)
    }
    move_with = values.get("raygi.moveWith", "one" if survey.map_belongs_to_one else "fast")

    reasons = survey.routed_by_one + survey.linked_by_one + survey.moved_by_one
    demands = reasons + ["--engine one"] * (engine == "one") + ["raygi.moveWith = one"] * (move_with == "one")
    if demands and home is None:
        raise InputError(f"{settings.source}: {demands[0]} needs The ONE. {HOW_TO_GET_ONE}")
    if survey.routed_by_one and engine == "fast":
        notes.append(f"The fast engine cannot honour {reasons[0]}, so The ONE runs every simulation.")

    stage_mb = (survey.ticks * (24 + len(survey.radios) / 4) + survey.events * (400 + len(survey.radios) / 2)) / 1e6
    grid_mb = survey.grid_cells * 200 / 1e6
    heap_mb = max(384, round(3 * stage_mb))
    return Scenario(
        name=values["Scenario.name"].replace(f"%%{SEED_KEY}%%", values.get(SEED_KEY, "0")),
        settings=values | files.stored,
        files=sorted(set(files.stored.values())),
        inputs=files.hashes,
        hosts=len(survey.radios),
        routers=sorted(survey.routers),
        engine="one" if survey.routed_by_one else engine,
        recorder="one" if survey.linked_by_one else "one-movement" if reasons or move_with == "one" else "fast",
        isolated=bool(reasons),
        instant_sends=survey.instant_sends,
        heap_mb={
            "fast": heap_mb + (round(grid_mb) if survey.linked_by_one else 0),
            "one": max(768, heap_mb) + round(grid_mb),
        },
        stage_mb=math.ceil(1.25 * stage_mb),
        origin=origin,
        notes=notes,
    )
