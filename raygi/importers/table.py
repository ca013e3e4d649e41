"""Reads a text table in batches of columns, which remember the line of each row."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raygi.errors import InputError, quote
from raygi.importers.layout import COMMENT, SPACES, find_layout, split
from raygi.importers.sources import Source, reading

Array = NDArray[Any]

MAX_ROWS = 50_000_000
_BLOCK = 4_000_000
_SAMPLE_LINES = 2000
_NOT_A_ROW = rf'^[\s"]*({"|".join(COMMENT)})|^[\s,;"\x1a]*$'


class Column(NamedTuple):
    texts: Any
    """An Arrow array of strings."""
    lines: Array
    file: str

    def place(self, row: int) -> str:
        return f"{self.file}:{self.lines[row]}"

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.place(row)}: {quote(self.texts[int(row)].as_py())} {problem}")

    def refuse(self, is_bad: Array, problem: str) -> None:
        if is_bad.any():
            raise self.error(int(is_bad.argmax()), problem)


class Table:
    def __init__(self, source: Source, skip: int = 0) -> None:
        """`skip` lines at the top are known to be no part of the table."""
        self.name = source.name
        with reading(self.name):
            self._text = source.text()
        self._lines_read = 0
        self._first = self._next_block()
        start = self._first.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
        self.layout = find_layout([""] * skip + start[skip:])

    def _next_block(self) -> str:
        with reading(self.name):
            block = self._text.read(_BLOCK)
            rest = self._text.readline(_BLOCK)
        if "\0" in block or len(rest) == _BLOCK:
            line = self._lines_read + block.count("\n", 0, block.find("\0")) + 1
            raise InputError(f"{self.name}:{line}: this is not a table of text. Save it as CSV, in UTF-8.")
        return (block + rest).replace("\ufeff", "").replace("\xa0", " ").replace("\x1a", "").removesuffix("\n")

    def batches(self, roles: Sequence[str]) -> Iterator[dict[str, Column]]:
        """Two columns with one role are joined, as a date and a time of day are."""
        block = self._first
        while block:
            lines, numbers = self._rows_of(block)
            if len(lines):
                fields = self._split(lines)
                self._check_widths(pc.list_value_length(fields).to_numpy(), roles, Column(lines, numbers, self.name))
                columns: dict[str, Column] = {}
                for index, role in enumerate(roles):
                    if role != "_":
                        texts = pc.utf8_trim(pc.list_element(fields, index), " \t'")
                        if role in columns:
                            texts = pc.binary_join_element_wise(columns[role].texts, texts, " ")
                        columns[role] = Column(texts, numbers, self.name)
                yield columns
            block = self._next_block()

    def _rows_of(self, block: str) -> tuple[Any, Array]:
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        numbers = np.arange(len(lines)) + self._lines_read + 1
        self._lines_read += len(lines)
        # Files that were joined end to end repeat their header.
        is_header = pc.equal(pc.utf8_trim_whitespace(lines), self.layout.header_line)
        is_other = pc.or_(is_header, pc.match_substring_regex(lines, _NOT_A_ROW)).to_numpy(zero_copy_only=False)
        is_row = ~is_other & (numbers > self.layout.skip)
        return lines.filter(is_row), numbers[is_row]

    def _split(self, lines: Any) -> Any:
        separator = self.layout.separator
        for pattern, replacement in self.layout.rewrites:
            lines = pc.replace_substring_regex(lines, pattern, replacement)
        if pc.any(pc.match_substring(lines, '"')).as_py():
            return pa.array([split(line, separator) for line in lines.to_pylist()], pa.list_(pa.string()))
        if separator == SPACES:
            return pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
        return pc.split_pattern(lines, separator)

    def _check_widths(self, widths: Array, roles: Sequence[str], lines: Column) -> None:
        needed = max(index for index, role in enumerate(roles) if role != "_") + 1
        fix = "Correct or remove the row, or check --columns."
        lines.refuse(widths < needed, f"has too few values for the columns {','.join(roles[:needed])}. {fix}")
        if np.bincount(widths).argmax() == needed:
            ends_empty = pc.match_substring_regex(lines.texts, rf"{re.escape(self.layout.separator)}\s*$")
            is_long = (widths > needed) & ~ends_empty.to_numpy(zero_copy_only=False)
            lines.refuse(is_long, f"has more values than the other rows. {fix}")


def check_count(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name}: that makes more than {MAX_ROWS:,} rows, the limit. Import a part of the data.")
