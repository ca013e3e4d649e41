"""Says which column holds what, from --columns or from the names in a header."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pyarrow.compute as pc

from raygi.errors import InputError, quote
from raygi.importers.table import Block, Column

Roles = dict[str, int]
"""The index of the column that plays each role."""

_CLOCK = r"\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d(:?\d\d)?)?"
_UNIT_WORDS = {
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|millis|milliseconds?",
    "us": "us|µs|usecs?|micros|microseconds?",
    "ns": "ns|nanos|nanoseconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "d": "days?",
}


@dataclass(frozen=True)
class Vocabulary:
    patterns: Mapping[str, str]
    """For each role, the names that headers give it, in lower case and without punctuation or unit."""
    complete: Sequence[set[str]]
    """The sets of roles that are enough."""
    advice: str

    def given(self, columns: str | Sequence[str]) -> Roles:
        words = columns.split(",") if isinstance(columns, str) else columns
        names = [str(word).strip().lower() for word in words]
        roles = {name: index for index, name in enumerate(names) if name != "_"}
        if len(roles) + names.count("_") < len(names) or set(roles) not in self.complete:
            raise InputError(f"--columns {quote(','.join(names))} will not do. {self.advice}")
        return roles

    def is_header(self, names: list[str]) -> bool:
        return sum(bool(found) for found in self._candidates(names).values()) >= 3

    def named(self, block: Block) -> Roles:
        """The roles that the header gives. One role for two columns is refused."""
        roles = {}
        for role, found in self._candidates(block.header).items():
            if len(found) > 1:
                first, second = (quote(block.header[index]) for index in found[:2])
                raise InputError(f"{block.source}: both {first} and {second} could be `{role}`. {self.advice}")
            if found:
                roles[role] = found[0]
        dates = [index for index, name in enumerate(block.header) if name.lower() == "date"]
        if dates and not roles.keys() & {"time", "start"}:
            roles["time"] = dates[0]
        return roles

    def unclear(self, block: Block, hint: str = "") -> InputError:
        shown = quote(" ".join(block.header or block.first_row()))
        return block.error(f"raygi cannot tell what the columns of {shown} are. {self.advice} {hint}".strip())

    def _candidates(self, names: list[str]) -> dict[str, list[int]]:
        bare = [_name_and_unit(name)[0] for name in names]
        return {
            role: [index for index, name in enumerate(bare) if re.fullmatch(pattern, name)]
            for role, pattern in self.patterns.items()
        }


def check_width(block: Block, roles: Roles) -> None:
    needed = max(roles.values()) + 1
    if block.width < needed:
        shown = quote(" ".join(block.first_row()))
        raise block.error(f"{shown} has fewer than {needed} fields. Correct --columns, or remove this line.")


def time_column(block: Block, index: int) -> Column:
    """A time of day is joined to the date in the column before it."""
    column = block.column(index)
    row = block.first_row()
    if index > 0 and re.fullmatch(_CLOCK, row[index]) and re.fullmatch(r"\d{4}[-/]\d\d[-/]\d\d", row[index - 1]):
        return replace(column, texts=pc.binary_join_element_wise(block.column(index - 1).texts, column.texts, " "))
    return column


def unit_in_header(block: Block, index: int) -> str | None:
    return _name_and_unit(block.header[index])[1] if block.header else None


def describe(block: Block, roles: Roles) -> str:
    """As --columns would say it, so that the user can check it and correct it."""
    by_index = {index: role for role, index in roles.items()}
    return "columns " + ",".join(by_index.get(index, "_") for index in range(block.width))


def _name_and_unit(name: str) -> tuple[str, str | None]:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    for unit, pattern in _UNIT_WORDS.items():
        if words and re.fullmatch(pattern, words[-1]):
            return "".join(words[:-1]), unit
    return "".join(words), None
