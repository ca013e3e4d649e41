"""Reads settings files into values that remember where they were written."""

import re
from pathlib import Path
from typing import NamedTuple

import javaproperties

from raygi.errors import InputError, quote
from raygi.files import is_file

PATH_KEY = re.compile(r".*(File[0-9]*|\.file|\.filePath|\.fileName|\.reportDir|\.output)")

_ASSIGNMENT = re.compile(r"(\s*([^\s=:#!\\]+)[\s=:]+)(.*)")
_LONE_BACKSLASH = re.compile(r"\\(?!u[0-9a-fA-F]{4})")
_REFERENCE = re.compile(r"%%(.+?)%%")
_TAKEN_LITERALLY = re.compile(r"Events\d+\.prefix|Group\d*\.groupID")
_LONGEST_VALUE = 100_000


class Entry(NamedTuple):
    value: str
    place: str
    folder: Path
    """What a relative path in the value is relative to, if it is not found from the working folder."""
    in_preset: bool = False
    """A preset, or an imported scenario, is the same in every working folder."""


def parse_properties(text: str, source: str, folder: Path, in_preset: bool = False) -> dict[str, Entry]:
    entries, line = {}, 1
    try:
        for element in javaproperties.parse("\n".join(map(_with_forward_slashes, text.split("\n")))):
            if isinstance(element, javaproperties.KeyValue):
                value = element.value.strip().encode(errors="replace").decode()
                entries[element.key] = Entry(value, f"{source}:{line}", folder, in_preset)
            line += element.source.count("\n")
    except javaproperties.InvalidUEscapeError as error:
        raise InputError(f"{source}:{line}: {quote(error.escape)} is no escape. Write a backslash as \\\\.") from None
    return entries


def has_windows_paths(text: str) -> bool:
    return any(_with_forward_slashes(line) != line.rstrip() for line in text.split("\n"))


def _with_forward_slashes(line: str) -> str:
    """Java would read the backslashes of a Windows path as escapes."""
    match = _ASSIGNMENT.fullmatch(line.rstrip())
    if match and PATH_KEY.fullmatch(match[2]) and not re.search(r"\\[\\: ]", match[3]):
        return match[1] + _LONE_BACKSLASH.sub("/", match[3])
    return line.rstrip()


def parse_override(assignment: str) -> tuple[str, Entry]:
    key, equals, value = assignment.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {quote(assignment)}: write KEY=VALUE, such as Group.bufferSize=10M.")
    return key.strip(), Entry(value.strip().encode(errors="replace").decode(), "--set", Path.cwd())


def anchored(key: str, entry: Entry) -> str:
    """The value, such that it names the same file from any working directory."""
    path = entry.folder / entry.value
    return str(path) if PATH_KEY.fullmatch(key) and is_file(path) else entry.value


def options_of(value: str) -> list[str]:
    """The values of an `[a; b]` list, or the value alone."""
    is_list = value.startswith("[") and value.endswith("]") and len(value) > 2
    return [option.strip() for option in value[1:-1].rstrip(";").split(";")] if is_list else [value]


def choose_run(entries: dict[str, Entry], run: int) -> dict[str, Entry]:
    """Each list reduced to its value for a run. Runs count from 1, and a short list starts over."""
    options = {key: options_of(entry.value) for key, entry in entries.items()}
    return {key: entries[key]._replace(value=values[(run - 1) % len(values)]) for key, values in options.items()}


def unfilled(value: str, keep: str) -> str | None:
    """The first key that a value still refers to, other than the one kept for later."""
    return next((name for name in _REFERENCE.findall(value) if name != keep), None)


def fill_references(entries: dict[str, Entry], keep: str) -> dict[str, Entry]:
    """Each `%%Key%%` replaced by that setting's value. The one to keep for later stays, as does one that is not set."""

    def filled(key: str, entry: Entry) -> Entry:
        value, end = "", 0
        for reference in () if _TAKEN_LITERALLY.fullmatch(key) else _REFERENCE.finditer(entry.value):
            name = reference[1]
            value += entry.value[end : reference.start()]
            value += entries[name].value if name != keep and name in entries else reference[0]
            end = reference.end()
            if len(value) > _LONGEST_VALUE:
                raise InputError(f"{entry.place}: {key} grows past {_LONGEST_VALUE:,} characters. Shorten it.")
        return entry._replace(value=value + entry.value[end:])

    return {key: filled(key, entry) for key, entry in entries.items()}
