"""Works out a table's separator and header from its first lines."""

import csv
import itertools
import re
from collections.abc import Callable
from typing import Any

from raygi.importers.summary import Summary

COMMENT = r"\s*(#|%|//)"
SPREADSHEET_ERROR = r"#([A-Z/0]+[!?]|N/A)"
"""It starts like a comment, but its row is data."""

_VALUE = re.compile(r"[-+]?\.?\d[-+\d.,:/eETZ ]*")
_MOST_TITLE_LINES = 10


def find_start(lines: Any, is_header: Callable[[list[str]], bool], summary: Summary) -> tuple[int, str]:
    """The index of the first row of data, and the header above it. A header may be written as a comment."""
    above: list[str] = []
    uncommented: list[int] = []
    for index, scalar in enumerate(lines):
        line = scalar.as_py()
        if not _is_comment(line):
            values = sum(bool(_VALUE.fullmatch(field)) for field in fields_of(line))
            if values >= 2 or len(uncommented) == _MOST_TITLE_LINES:
                break
            uncommented.append(index)
        above.append(line)
    known = [index for index, line in enumerate(above) if is_header(fields_of(line))]
    if known:
        # A real header counts for more than one in a comment.
        last = next((index for index in known if index in uncommented), known[-1])
    else:
        # A row of data has a time, so a line with no number in it is no such row.
        wordy = list(itertools.takewhile(lambda index: not re.search(r"\b\d", above[index]), uncommented))
        if not wordy:
            return 0, ""
        last = wordy[-1]
    summary.leave_out(sum(index < last for index in uncommented), "line", "above the header")
    return last + 1, above[last]


def fit_header(line: str, rows: list[list[str]]) -> list[str]:
    """A name for each field of the first row, or none if the header does not fit it."""
    if not line:
        return []
    names, width = fields_of(line), len(rows[0])
    is_numbered = [row[0].strip() for row in rows] in (["1", "2"], ["0", "1"])
    if len(names) == width - 1 and is_numbered and rows[0][-1].strip():
        # R gives the column of row numbers no name.
        return ["", *names]
    if any(field.strip() for field in names[width:] + rows[0][len(names) :]):
        return []
    return (names + [""] * width)[:width]


def fields_of(line: str) -> list[str]:
    if _is_comment(line):
        line = line.lstrip("#%/ \t")
    separator = separator_of(line)
    if separator == " ":
        return [field.strip('"') for field in line.split()]
    # The csv module has a limit on the length of a field.
    return [field.strip() for field in next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True))]


def separator_of(line: str) -> str:
    """A space stands for any run of spaces and tabs."""
    if re.fullmatch(r"[-+\d.\s]*", line):
        return " "
    unquoted = re.sub(r'"[^"]*"', '""', line).strip()
    # A row has several fields, so a mark that is there once may be text. Commas come last, for decimal commas.
    for least in (2, 1):
        for mark in ";\t|,":
            if unquoted.count(mark) >= least:
                return mark
    return " "


def _is_comment(line: str) -> bool:
    return bool(re.match(COMMENT, line)) and not re.match(SPREADSHEET_ERROR, line)
