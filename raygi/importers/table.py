"""Splits delimited text into columns, a block at a time, and remembers the line of each row."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raygi.errors import InputError, quote
from raygi.importers.heading import COMMENT, SPREADSHEET_ERROR, fields_of, find_start, fit_header, separator_of
from raygi.importers.sources import Source
from raygi.importers.summary import Summary

_FILLER = ' \t,;|"'
_POINT = r'"?POINT ?\( *([^ ()]+) +([^ ()]+) *\)"?'
_DATE_AND_CLOCK = r"(\d{4}-\d\d-\d\d) (\d\d:\d\d)"


@dataclass(frozen=True)
class Column:
    texts: Any
    """An Arrow array of strings."""
    source: str
    lines: NDArray[np.int64]

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.source}:{self.lines[row]}: {quote(self.texts[row].as_py())} {problem}")

    def refuse(self, is_bad: NDArray[np.bool_], problem: str) -> None:
        if is_bad.any():
            raise self.error(int(is_bad.argmax()), problem)

    def matches(self, pattern: str) -> NDArray[np.bool_]:
        return np.asarray(pc.match_substring_regex(self.texts, f"^(?:{pattern})$"))

    def where(self, is_kept: NDArray[np.bool_]) -> "Column":
        return Column(self.texts.filter(is_kept), self.source, self.lines[is_kept])

    def first(self) -> str:
        return str(self.texts[0].as_py())


@dataclass(frozen=True)
class Block:
    source: str
    header: list[str]
    """A name for each column, or none at all."""
    width: int
    fields: Any
    """An Arrow array of all the fields, row after row."""
    lines: NDArray[np.int64]

    def column(self, index: int) -> Column:
        texts = self.fields.take(np.arange(index, len(self.fields), self.width))
        return Column(pc.utf8_trim_whitespace(texts), self.source, self.lines)

    def first_row(self) -> list[str]:
        return [field.strip() for field in self.fields[: self.width].to_pylist()]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.source}:{self.lines[0]}: {problem}")


def read_table(
    source: Source, is_header: Callable[[list[str]], bool], summary: Summary, skip: int = 0
) -> Iterator[Block]:
    """`is_header` knows the names of columns. The first `skip` lines are passed over, whatever they hold."""
    header: list[str] = []
    header_line, separator, width = "", "", 0
    for first_line, text in source.texts():
        texts = pc.split_pattern(pa.array([text], pa.string()), "\n").flatten()
        lines = Column(texts, source.name, np.arange(first_line, first_line + len(texts)))
        lines = lines.where(np.asarray(pc.not_equal(pc.utf8_trim(texts, _FILLER), "")) & (lines.lines > skip))
        if not width and not header_line:
            start, header_line = find_start(lines.texts, is_header, summary)
            lines = lines.where(np.arange(len(lines.texts)) >= start)
        lines = _only_rows(lines, header_line, summary)
        if len(lines.texts) == 0:
            continue
        separator = separator or separator_of(lines.first())
        rows = _split(lines, separator, text)
        widths = np.asarray(pc.list_value_length(rows))
        if not width:
            width = int(widths[0])
            header = fit_header(header_line, rows[:2].to_pylist())
            names = fields_of(header_line)
            if is_header(names) and not header and not header_line.startswith("#"):
                raise lines.error(0, f"has {width} fields, but the header has {len(names)}. Correct one of them.")
        lines.refuse(widths != width, f"does not have {width} fields, as the first row has. Correct or remove it.")
        yield Block(source.name, header, width, rows.flatten(), lines.lines)


def _only_rows(lines: Column, header_line: str, summary: Summary) -> Column:
    is_comment = lines.matches(f"{COMMENT}.*")
    if is_comment.any():
        is_comment = is_comment & ~lines.matches(f"{SPREADSHEET_ERROR}.*")
    summary.leave_out(is_comment.sum(), "line", "with a comment")
    # Files that were joined with `cat` repeat their header.
    return lines.where(~is_comment & np.asarray(pc.not_equal(lines.texts, header_line)))


def _split(lines: Column, separator: str, whole_text: str) -> Any:
    texts = lines.texts
    if "POINT" in whole_text:
        texts = pc.replace_substring_regex(texts, _POINT, rf"\1{separator}\2")
    if separator == " ":
        texts = pc.utf8_trim_whitespace(pc.replace_substring_regex(texts, _DATE_AND_CLOCK, r"\1T\2"))
    if '"' not in whole_text:
        return pc.utf8_split_whitespace(texts) if separator == " " else pc.split_pattern(texts, separator)
    if separator == " ":
        texts = pc.replace_substring(texts, "\t", " ")
    problem = "has a quotation mark that is not closed. Close it on the same line."
    lines.refuse(np.asarray(pc.count_substring(texts, '"')) % 2 == 1, problem)
    reader = csv.reader(texts.to_pylist(), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if reader.line_num > len(rows) + 1:
                raise lines.error(len(rows), problem)
            rows.append(row)
    except csv.Error as error:
        raise lines.error(len(rows), f"cannot be read: {error}. Correct the row.") from None
    return pa.array(rows, pa.list_(pa.string()))
