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
_LONGEST_VALUE = 100_000


class Entry(NamedTuple):
    value: str
    place: str
    folder: Path
    """What a relative path in the value is relative to."""


def parse_properties(text: str, source: str, folder: Path) -> dict[str, Entry]:
    entries, line = {}, 1
    try:
        for element in javaproperties.parse("\n".join(map(_with_forward_slashes, text.split("\n")))):
            if isinstance(element, javaproperties.KeyValue):
                value = element.value.strip().encode(errors="replace").decode()
                entries[element.key] = Entry(value, f"{source}:{line}", folder)
            line += element.source.count("\n")
    except javaproperties.InvalidUEscapeError as error:
        raise InputError(f"{source}:{line}: {quote(error.escape)} is no escape. Write a backslash as \\\\.") from None
    return entries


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


def choose_run(entries: dict[str, Entry], run: int) -> dict[str, Entry]:
    """Each `[a; b]` list reduced to its value for a run. Runs count from 1, and a short list starts over."""
    chosen = {}
    for key, entry in entries.items():
        value = entry.value
        if value.startswith("[") and value.endswith("]") and len(value) > 2:
            options = value[1:-1].rstrip(";").split(";")
            value = options[(run - 1) % len(options)].strip()
        chosen[key] = entry._replace(value=value)
    return chosen


def fill_references(entries: dict[str, Entry], keep: str) -> dict[str, Entry]:
    """Each `%%Key%%` replaced by that setting's value, except the one to keep for later."""

    def filled(key: str, entry: Entry) -> Entry:
        value, end = "", 0
        for reference in _REFERENCE.finditer(entry.value):
            name = reference[1]
            if name != keep and name not in entries:
                raise InputError(f"{entry.place}: {key} refers to {quote(name)}, which is not set. Set or remove it.")
            value += entry.value[end : reference.start()] + (reference[0] if name == keep else entries[name].value)
            end = reference.end()
            if len(value) > _LONGEST_VALUE:
                raise InputError(f"{entry.place}: {key} grows past {_LONGEST_VALUE:,} characters. Shorten it.")
        return entry._replace(value=value + entry.value[end:])

    return {key: filled(key, entry) for key, entry in entries.items()}
