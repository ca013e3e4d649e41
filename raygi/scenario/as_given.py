"""What lets ONE read a sweep's own files, under their own names, as they were when the sweep began."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from raygi.files import decode, is_plain, read_bytes
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.model import format_settings
from raygi.scenario.properties import Entry, has_windows_paths, parse_override, parse_properties
from raygi.store import Store


def as_given(
    defaults: Mapping[str, Path],
    layers: Sequence[Path],
    overrides: Sequence[str],
    entries: Mapping[str, Entry],
    data: DataFiles,
    folder: Path | None,
) -> dict[str, Any]:
    """As `Scenario.as_given` has it. `defaults` has the file, if any, by the name under which ONE looks for it."""
    arguments = {_as_typed(path.absolute(), folder): path for path in layers}
    contents = {name: _readable_settings(read_bytes(path)) for name, path in (dict(defaults) | arguments).items()}
    contents |= {entries[key].value: read_bytes(path) for key, path in data.as_they_are.items()}
    files = {name: Store().add(content, "") for name, content in contents.items()}
    changes = {key: entry.value for key, entry in map(parse_override, overrides)}
    changes |= {key: name for key, name in data.stored.items() if key not in data.as_they_are}
    if "Optimization.realtime" in entries:
        changes["Optimization.realtime"] = "false"
    output = entries["Settings.output"].value if "Settings.output" in entries else ""
    return {"arguments": list(arguments), "files": files, "changes": changes, "Settings.output": output}


def _as_typed(path: Path, folder: Path | None) -> str:
    return os.path.relpath(path, folder) if folder and path.is_relative_to(folder) else str(path)


def _readable_settings(content: bytes) -> bytes:
    """The file itself, unless ONE would misread what raygi has read."""
    text = decode(content, "")
    if is_plain(content) and not has_windows_paths(text):
        return content
    return format_settings({key: entry.value for key, entry in parse_properties(text, "", Path()).items()}).encode()
