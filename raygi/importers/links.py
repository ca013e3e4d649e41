"""Contacts as arrays: joining them, cutting them in two, and writing them as The ONE's events."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from raygi.importers.table import Array

_LINES_AT_ONCE = 500_000


class Links(NamedTuple):
    """Hosts `a` and `b` are linked from `start` to `end`, in milliseconds."""

    a: Array
    b: Array
    start: Array
    end: Array

    @classmethod
    def of(cls, parts: Sequence["Links"]) -> "Links":
        empty = cls(*(np.empty(0, kind) for kind in (np.int32, np.int32, np.int64, np.int64)))
        return cls(*map(np.concatenate, zip(empty, *parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.a)

    @property
    def seconds(self) -> float:
        return float(self.end.max() - self.start.min()) / 1000

    def where(self, chosen: Array) -> "Links":
        return Links(*(column[chosen] for column in self))

    def joined(self) -> "Links":
        """One contact for all those of a pair that touch or overlap, in either direction."""
        if not self.size:
            return self
        width = int(max(self.a.max(), self.b.max())) + 1
        pair = np.minimum(self.a, self.b).astype(np.int64) * width + np.maximum(self.a, self.b)
        # With a pair's starts and ends each in order, its link is down wherever a start is after the previous end.
        start = self.start[np.lexsort((self.start, pair))]
        end = self.end[np.lexsort((self.end, pair))]
        pair.sort()
        is_break = (pair[1:] != pair[:-1]) | (start[1:] > end[:-1])
        is_first, is_last = np.r_[True, is_break], np.r_[is_break, True]
        pair = pair[is_first]
        return Links((pair // width).astype(np.int32), (pair % width).astype(np.int32), start[is_first], end[is_last])

    def from_zero(self) -> "Links":
        first = self.start.min()
        return self._replace(start=self.start - first, end=self.end - first)

    def half(self, is_later: bool) -> "Links":
        """A contact that spans the middle is cut there."""
        middle = (self.start.min() + self.end.max()) // 2
        if is_later:
            part = self.where((self.end > middle) | (self.start >= middle))
            return part._replace(start=np.maximum(part.start, middle)).from_zero()
        part = self.where(self.start < middle)
        return part._replace(end=np.minimum(part.end, middle)).from_zero()

    def write(self, path: Path) -> None:
        # At one moment, old links go down before new ones come up. A contact of no length must come up first.
        keys = np.concatenate([3 * self.start + 1, 3 * self.end + 2 * (self.start == self.end)])
        order = np.argsort(keys, kind="stable")
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
        with path.open("wb") as file:
            for at in range(0, len(order), _LINES_AT_ONCE):
                events = order[at : at + _LINES_AT_ONCE]
                contacts = events % self.size
                columns = {
                    "time": pa.array(keys[events] // 3 / 1000),
                    "event": pa.repeat("CONN", len(events)),
                    "a": self.a[contacts],
                    "b": self.b[contacts],
                    "state": pc.if_else(pa.array(events < self.size), "up", "down"),
                }
                pyarrow.csv.write_csv(pa.table(columns), file, options)
