"""Contacts as arrays: joining those that touch, and cutting a trace in two."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Contacts(NamedTuple):
    """Hosts `a` and `b` are in contact from `start` to `end`, in milliseconds."""

    a: NDArray[np.int32]
    b: NDArray[np.int32]
    start: NDArray[np.int64]
    end: NDArray[np.int64]

    @property
    def size(self) -> int:
        return len(self.a)

    def where(self, chosen: NDArray[Any]) -> "Contacts":
        return Contacts(self.a[chosen], self.b[chosen], self.start[chosen], self.end[chosen])

    def lasting(self) -> "Contacts":
        return self.where(self.end > self.start)

    def from_zero(self) -> "Contacts":
        first = self.start.min()
        return self._replace(start=self.start - first, end=self.end - first)


def together(parts: Sequence[Contacts]) -> Contacts:
    none = Contacts(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64), np.empty(0, np.int64))
    return Contacts(*(np.concatenate(arrays) for arrays in zip(none, *parts, strict=True)))


def joined(rows: Contacts) -> Contacts:
    """One contact for the rows of a pair that overlap or touch, in either direction. In it, a < b."""
    if rows.size == 0:
        return rows
    pairs = np.minimum(rows.a, rows.b).astype(np.int64) << 32 | np.maximum(rows.a, rows.b)
    # With a pair's starts and ends sorted apart, its link is down wherever a start is later than the end before it.
    ends = rows.end[np.lexsort((rows.end, pairs))]
    starts = rows.start[np.lexsort((rows.start, pairs))]
    pairs.sort()
    is_break = (pairs[1:] != pairs[:-1]) | (starts[1:] > ends[:-1])
    is_first, is_last = np.append(True, is_break), np.append(is_break, True)
    pairs = pairs[is_first]
    low, high = (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)
    return Contacts(low, high, starts[is_first], ends[is_last])


def halves(contacts: Contacts) -> tuple[Contacts, Contacts]:
    """Cut at the middle of a trace that starts at 0. A contact that spans the middle is cut too."""
    middle = contacts.end.max() // 2000 * 1000
    earlier = contacts._replace(end=np.minimum(contacts.end, middle)).lasting()
    later = contacts._replace(start=np.maximum(contacts.start, middle)).lasting()
    return earlier, later.from_zero()
