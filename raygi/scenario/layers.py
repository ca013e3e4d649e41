"""Finds presets, settings files and the defaults that lie under them, and reads them over each other."""

import codecs
import os
import re
from collections.abc import Sequence
from pathlib import Path

from raygi.errors import InputError, quote, suggest
from raygi.files import decode, is_file, read_bytes, shipped
from raygi.jvm.one import HOW_TO_GET_ONE
from raygi.scenario.properties import Entry, parse_properties

DEFAULT_PRESET = "city-40"
WHOLE = "scenario.txt"
"""The settings that an imported folder stands for."""

_PRESETS_ON_ONES_MAPS = ("default-", "helsinki-", "manhattan-")


def preset_names() -> list[str]:
    return sorted(path.stem for path in shipped("the_one").glob("*.txt"))


def is_preset(path: Path) -> bool:
    return path.parent == shipped("the_one")


def is_complete(path: Path) -> bool:
    """A preset or an imported scenario lies over no defaults, and has its data files beside it."""
    return is_preset(path) or bool(re.search(rb"(?m)^\s*raygi\.imported\b", read_bytes(path)))


def settings_file(layer: str | Path) -> Path | None:
    """The file that a path stands for. A preset's name is never taken for a folder."""
    if is_file(Path(layer)):
        return Path(layer)
    return Path(layer) / WHOLE if layer not in preset_names() and is_file(Path(layer) / WHOLE) else None


def find_layer(layer: str | Path, has_one: bool) -> Path:
    if path := settings_file(layer):
        return path
    if layer in preset_names():
        if not has_one and str(layer).startswith(_PRESETS_ON_ONES_MAPS):
            raise InputError(f"The preset {layer} uses maps that come with The ONE. {HOW_TO_GET_ONE}")
        return shipped("the_one") / f"{layer}.txt"
    if os.path.isdir(layer):  # noqa: PTH112, since Path.is_dir fails on a name that is too long
        raise InputError(f"The folder {layer} has no {WHOLE}. Name a settings file, or a folder from raygi import.")
    raise InputError(f"{quote(str(layer))} is not a settings file or a preset. {suggest(str(layer), preset_names())}")


def read_layers(defaults: Path | None, paths: Sequence[Path], notes: list[str]) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for path in [defaults, *paths] if defaults else paths:
        data = read_bytes(path)
        layer = parse_properties(decode(data, str(path)), str(path), path.absolute().parent, is_complete(path))
        if not layer and path != defaults:
            raise InputError(f"{path} holds no settings. Save it again, or leave it out.")
        first = next(iter(layer), "")
        if b"\0" in data[:4] or (data.startswith(codecs.BOM_UTF8) and first and layer[first].place.endswith(":1")):
            lost = "all of it" if b"\0" in data[:4] else first
            notes.append(f"{path} is read whole, but The ONE would miss {lost}. Save it as UTF-8 with no mark.")
        entries |= layer
    return entries
