"""Finds how a text table is laid out, from its first lines: the separator, the header and where the rows begin."""

import csv
import re
import statistics
from typing import NamedTuple

COMMENT = ("#", "%", "//")
SPACES = " "
POINT = r"(?i)\"?POINT\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\"?"
DATE_AND_CLOCK = r"(\d{4}[-/]\d\d[-/]\d\d) +(\d\d:\d\d)"

_VALUE = re.compile(r"[-+−]?[.,]?\d[-+\d.,:/ TZeE]*")
_MOST_TITLE_LINES = 20


class Layout(NamedTuple):
    separator: str
    header: list[str]
    header_line: str
    skip: int
    """The number of lines before the first row."""
    rows: list[list[str]]
    """The first rows."""
    rewrites: list[tuple[str, str]]
    """Patterns and replacements that make each value exactly one field."""

    @property
    def has_point(self) -> bool:
        return any(pattern == POINT for pattern, _ in self.rewrites)


def split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == SPACES else [field.strip() for field in line.split(separator)]
    line = " ".join(line.split()) if separator == SPACES else line
    try:
        return [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def find_layout(lines: list[str]) -> Layout:
    content = {n: line for n, line in enumerate(lines) if line.strip(' \t,;"') and not _is_comment(line)}
    if not content:
        return Layout(SPACES, [], "", len(lines), [], [])
    separator = _separator([re.sub(POINT, "0", line) for line in content.values()])
    wanted = [(POINT, rf"\1{separator}\2")] + ([(DATE_AND_CLOCK, r"\1T\2")] if separator == SPACES else [])
    rewrites = [(old, new) for old, new in wanted if any(re.search(old, line) for line in content.values())]
    for old, new in rewrites:
        content = {n: re.sub(old, new, line) for n, line in content.items()}
    rows = {n: split(line, separator) for n, line in content.items()}

    above = _lines_above_rows(rows)
    skip = next((n for n in rows if n not in above), len(lines))
    comments = [line for line in lines[:skip] if _is_comment(line) and line.strip("#%/-= \t")]
    header_line = lines[above[-1]] if above else comments[-1] if comments else ""
    header = split(re.sub(r"^\s*[#%/]+ *(columns?:|fields:|format:)? *", "", header_line, flags=re.I), separator)
    return Layout(separator, header, header_line.strip(), skip, [rows[n] for n in rows if n >= skip], rewrites)


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith(COMMENT)


def _separator(lines: list[str]) -> str:
    by_spaces = statistics.median_high(len(line.split()) for line in lines)
    for separator in ";\t,|":
        fields = statistics.median_high(len(split(line.strip(), separator)) for line in lines)
        if fields >= 3 or (fields == 2 and by_spaces <= 2):
            # Two tabs in a row line columns up more often than they hold an empty value.
            is_padded = separator == "\t" and not any(" " in line for line in lines) and all("\t\t" in x for x in lines)
            return SPACES if is_padded else separator
    return SPACES


def _lines_above_rows(rows: dict[int, list[str]]) -> list[int]:
    """A header has no values. A title may have some, but it stands above a header and is not shaped like a row."""
    above: list[int] = []
    numbers = list(rows)[:_MOST_TITLE_LINES]
    for count, number in enumerate(numbers, 1):
        fields = [field for field in rows[number] if field]
        values = sum(bool(_VALUE.fullmatch(field)) for field in fields)
        if not values:
            above = numbers[:count]
        elif 2 * values > len(fields) or len(fields) == len(rows[numbers[-1]]):
            break
    return above
