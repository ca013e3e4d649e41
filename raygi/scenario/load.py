"""From presets, files and overrides to a checked scenario."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from raygi._moved import lent_by
from raygi.errors import InputError, as_list, bounded, quote
from raygi.files import is_file
from raygi.jvm.one import HOW_TO_GET_ONE, defaults_name, find_one, read_classes, source_root
from raygi.notes import listing, log
from raygi.scenario.as_given import as_given
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.inspection import Inspection
from raygi.scenario.keys import NOTHING_READS, contact_keys, routing_keys, unknown_keys_note
from raygi.scenario.layers import DEFAULT_PRESET, find_layer, is_complete, read_layers, settings_file
from raygi.scenario.layers import preset_names as preset_names
from raygi.scenario.model import SEED_KEY, Scenario, distinctly_named
from raygi.scenario.properties import PATH_KEY, anchored, choose_run, fill_references, options_of, parse_override
from raygi.scenario.settings import MissingSettingError, Settings
from raygi.store import Store

__getattr__ = lent_by(__name__)

NO_DEFAULTS = "none"

# They only steer ONE's own output and pace, which a worker must not do.
_OF_REPORTS = re.compile(r"(MessageStats)?Report\.(interval|output)")
_DROPPED = re.compile(rf"Settings\.output|Optimization\.realtime|{_OF_REPORTS.pattern}")


@dataclass(frozen=True)
class Origin:
    """All that is needed to read a scenario again, from any working folder."""

    layers: list[str]
    overrides: list[str]
    engine: str
    run: int
    defaults: str | None = None
    """A file, or `none`; if None, they are looked for."""
    folder: str | None = None
    """The working folder. Runs of format version 1 did not use it."""
    writes_reports: bool = False


def load_scenario(
    layers: str | Path | Sequence[str | Path] = DEFAULT_PRESET,
    overrides: Mapping[str, object] | Sequence[str] = (),
    *,
    engine: str = "fast",
    one_home: str | Path | None = None,
    run: int = 1,
    defaults: str | Path | None = None,
    folder: str | Path | None = None,
) -> Scenario:
    """Reads presets or settings files, each over the one before, and then the overrides.

    `run` picks from `[a; b]` lists. `defaults` is the file that lies under them all, or "none". `folder` is where ONE
    would look for its defaults and for relative paths: the working folder, unless another is given.
    """
    origin = origin_of(layers, overrides, engine=engine, run=run, defaults=defaults, folder=folder)
    return load_run(origin, find_one(one_home))


def load_run(origin: Origin, one_home: Path | None) -> Scenario:
    return _Loader(origin, one_home).load()


def origin_of(
    layers: str | Path | Sequence[str | Path],
    overrides: Mapping[str, object] | Sequence[str],
    *,
    engine: str,
    run: int = 1,
    defaults: str | Path | None = None,
    folder: str | Path | None = None,
) -> Origin:
    layers = as_list(layers) or [DEFAULT_PRESET]
    if wrong := [layer for layer in layers if not isinstance(layer, str | Path)]:
        raise InputError(f"{quote(repr(wrong[0]))} is not a preset's name or a file. Give settings as overrides.")
    if defaults is not None and defaults != NO_DEFAULTS:
        if not is_file(Path(defaults)):
            raise InputError(f"--defaults: {quote(str(defaults))} is not a file. Name one, or write none.")
        defaults = Path(defaults).absolute()
    return Origin(
        [str(path.absolute() if (path := settings_file(layer)) else layer) for layer in layers],
        assignments(overrides),
        engine,
        bounded("--run", run, -(10**9), 10**9),
        str(defaults) if defaults else None,
        str(Path(folder or ".").absolute()),
    )


Scenarios = Scenario | str | Path | Iterable[Scenario | str | Path]


def as_scenarios(given: Scenarios, one_home: str | Path | None = None) -> list[Scenario]:
    """A preset's name or a file stands for the scenario that it holds."""
    scenarios = []
    for each in as_list(given):
        if isinstance(each, str | Path):
            each = load_scenario(each, one_home=one_home)
            for note in each.notes + each.left_out():
                log.warning(note)
        if not isinstance(each, Scenario):
            raise InputError(f"{quote(repr(each))} is not a scenario. Give a preset's name, a file or a loaded one.")
        scenarios.append(each)
    return distinctly_named(scenarios)


def assignments(overrides: Mapping[str, object] | Sequence[str]) -> list[str]:
    """As KEY=VALUE texts that name the same files from any working folder."""
    if isinstance(overrides, Mapping):
        overrides = [f"{key}={_written(value)}" for key, value in overrides.items()]
    changes = dict(map(parse_override, [overrides] if isinstance(overrides, str) else overrides))
    return [f"{key}={anchored(key, entry)}" for key, entry in changes.items()]


def _written(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)


def reload(scenario: Scenario, one_home: str | Path | None = None, **changes: Any) -> Scenario:
    """Reads a scenario's files again, with the same ONE unless another is named. `changes` are to its origin."""
    earlier = scenario.one_home if scenario.one_home and Path(scenario.one_home).is_dir() else None
    return _Loader(Origin(**scenario.origin | changes), find_one(one_home or earlier)).load()


def overridden(scenario: Scenario, overrides: Mapping[str, object] | Sequence[str], **changes: object) -> Scenario:
    return reload(scenario, None, overrides=[*scenario.origin["overrides"], *assignments(overrides)], **changes)


def notes_beside(scenario: Scenario, java: str) -> list[str]:
    """Its notes, if this Java runs in it. That may read settings which nothing in the user's ONE reads."""
    if not (java and any(note.startswith(NOTHING_READS) for note in scenario.notes)):
        return scenario.notes
    home = Path(scenario.one_home) if scenario.one_home else None
    return _Loader(Origin(**scenario.origin), home, java).load().notes


class _Loader:
    def __init__(self, origin: Origin, home: Path | None, java: str = "") -> None:
        if origin.run < 1:
            raise InputError(f"--run is {origin.run}, but runs count from 1. Use 1 or more.")
        self._origin, self._home, self._java = origin, home, java
        self._classes = read_classes(home) if home else None
        self._folder = Path(origin.folder) if origin.folder else None
        self._paths = [find_layer(layer, home is not None) for layer in origin.layers]

    def load(self) -> Scenario:
        first, given, name = self._paths[0], self._origin.defaults, defaults_name(self._classes)
        if given or is_complete(first):
            return self._over(Path(given) if given and given != NO_DEFAULTS else None)[0]
        if self._folder and is_file(self._folder / name):
            return self._over(self._folder / name, "as The ONE would")[0]
        unlike_one = "which The ONE would read only from its working folder; --defaults none leaves it out"
        if is_file(first.parent / name) and first.name != name:
            return self._over(first.parent / name, unlike_one)[0]
        ones = self._home / name if self._home and is_file(self._home / name) else None
        try:
            scenario, settings = self._over(None)
        except MissingSettingError as missing:
            gap = str(missing)
        else:
            return replace(scenario, notes=scenario.notes + _unused_defaults(ones, settings))
        if ones is None:
            raise InputError(f"{gap} For an overlay, put --scenario {DEFAULT_PRESET} first, or give --one-home.")
        try:
            return self._over(ones, unlike_one)[0]
        except InputError as error:
            raise InputError(f"{gap} Laying it over The ONE's defaults fails too: {error}") from None

    def _over(self, defaults: Path | None, remark: str = "") -> tuple[Scenario, Settings]:
        origin, first, notes = self._origin, self._paths[0], []
        if defaults and remark and not defaults.samefile(first):
            notes.append(f"{first.name} is laid over {defaults}, {remark}.")
        if self._folder and self._home != self._folder and source_root(self._folder):
            used = f"the ONE at {self._home}" if self._home else "no ONE"
            notes.append(f"The working folder holds a ONE, but {used} is used. To use it, build it and name no other.")
        written = read_layers(defaults, self._paths, notes) | dict(map(parse_override, origin.overrides))
        entries = fill_references(choose_run(written, origin.run), keep=SEED_KEY)
        settings = Settings(dict(entries), " + ".join(map(str, self._paths)), notes=notes)
        files = DataFiles(self._folder, self._home, Store(), origin.writes_reports)
        found = self._inspect(settings, files)
        given = {}
        if origin.writes_reports and self._classes:
            layers = {defaults_name(self._classes): defaults} if defaults else {}
            given = as_given(layers, self._paths, origin.overrides, entries, files, self._folder)
            if given["Settings.output"]:
                found.run_by_one.append("Settings.output")
        notes += filter(None, [unknown_keys_note(settings.entries, self._classes, self._java)])
        values = {k: entry.value for k, entry in settings.entries.items() if entry.value and not _DROPPED.fullmatch(k)}
        if origin.writes_reports:
            outputs = {key: entry.value for key, entry in entries.items() if entry.value and _OF_REPORTS.fullmatch(key)}
            values |= outputs
        lists = {key: options for key, entry in written.items() if len(options := options_of(entry.value)) > 1}
        move_with = values.get("raygi.moveWith", "one" if found.map_belongs_to_one else "fast")

        reasons = found.run_by_one + found.routed_by_one + found.linked_by_one + found.moved_by_one
        demands = [*reasons, "raygi.moveWith = one"] if move_with == "one" else reasons
        if demands and self._home is None:
            raise InputError(f"{settings.source}: {demands[0]} needs The ONE. {HOW_TO_GET_ONE}")

        needed = "one" if found.run_by_one else "hybrid" if found.routed_by_one else "fast"
        moved_by_one = found.moved_by_one or found.run_by_one or move_with == "one"
        hosts = len(found.radios)
        stage_mb = (found.ticks * (24 + hosts / 16) + found.events * 200) / 1e6
        grid_mb = round(found.grid_cells * 200 / 1e6)
        heap_mb = max(384, round(3 * stage_mb))
        scenario = Scenario(
            name=values["Scenario.name"].replace(f"%%{SEED_KEY}%%", values.get(SEED_KEY, "0")),
            settings=values | files.stored,
            files=sorted({*files.stored.values(), *files.local.values(), *given.get("files", {}).values()}),
            inputs=files.hashes,
            hosts=hosts,
            routers=sorted(found.routers),
            engine=needed if origin.engine == "fast" else origin.engine,
            needs=needed,
            recorder="one" if found.linked_by_one else "one-movement" if moved_by_one else "fast",
            isolated=bool(reasons),
            instant_sends=found.instant_sends,
            heap_mb={"fast": heap_mb + (grid_mb if found.linked_by_one else 0), "one": max(768, heap_mb) + grid_mb},
            stage_mb=math.ceil(1.25 * stage_mb),
            origin=asdict(origin),
            notes=list(dict.fromkeys(notes)),
            one_home=str(self._home) if self._home else None,
            reason=reasons[0] if reasons else "",
            lists=lists,
            varied={key: entries[key].value for key in lists} if origin.writes_reports else {},
            routing_keys=routing_keys(values, self._classes) if self._classes else [],
            contacts_reason=[*found.linked_by_one, *found.moved_by_one, ""][0],
            local_files=files.local,
            as_written={
                key: entries[key].value
                for key, value in values.items()
                if value != entries[key].value and not PATH_KEY.fullmatch(key) and (given or not entries[key].in_preset)
            },
            router_faults=found.router_faults,
            contact_keys=contact_keys(values, self._classes) if self._classes else [],
            as_given=given,
        )
        return scenario, settings

    def _inspect(self, settings: Settings, files: DataFiles) -> Inspection:
        """Stock ONE is the last resort, so it also gets settings that raygi cannot make sense of."""
        written = dict(settings.entries)
        try:
            return Inspection(settings, files, self._classes)
        except InputError as error:
            is_incomplete = not all(map(settings.has, ("Scenario.name", "Scenario.endTime")))
            if self._origin.engine != "stock" or is_incomplete or not self._classes:
                raise
            settings.entries.update(written)
            settings.notes.append(f"raygi would refuse these settings, and leaves them to your ONE. {error}")
            return Inspection(settings, files, self._classes, checks=False)


def _unused_defaults(defaults: Path | None, settings: Settings) -> list[str]:
    """Run from ONE's own folder, the same files would give other numbers."""
    keys = read_layers(defaults, [], []).keys() & settings.looked_for - settings.entries.keys()
    if not keys:
        return []
    return [f"{defaults} is not used here. It would add {listing(sorted(keys), 6)}; --defaults FILE lays it under."]
