"""The hosts' ids in the user's files, and their numbers in The ONE."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from raygi.errors import InputError, quote
from raygi.importers.table import Array, Column
from raygi.scenario.inspection import MAX_HOSTS

Id = int | str

_WHOLE = re.compile(r"([-+]?[0-9]{1,30})([.,]0+)?")
_NO_ID = re.compile(r"|na|n/a|nan|null|none|-|\?|[-+]?\d*[.,]\d+(e[-+]\d+)?", re.IGNORECASE)
_RANGE = re.compile(r"([0-9]{1,30})\s*[-–]\s*([0-9]{1,30})")


def as_id(text: str) -> Id:
    """7, 007 and 7.0 are the same host."""
    whole = _WHOLE.fullmatch(text.replace("−", "-"))
    return int(whole[1]) if whole else text


class Hosts:
    """Gives each id a code as it is first met."""

    def __init__(self) -> None:
        self.codes: dict[Id, int] = {}

    def code(self, host: Id) -> int:
        return self.codes.setdefault(host, len(self.codes))

    def read(self, column: Column) -> Array:
        encoded = pc.dictionary_encode(column.texts)
        indexes = encoded.indices.to_numpy()
        ids = [as_id(text) for text in encoded.dictionary.to_pylist()]
        is_text = np.array([isinstance(host, str) for host in ids])
        is_bad = np.array([isinstance(host, str) and bool(_NO_ID.fullmatch(host)) for host in ids])
        # One word in a column of numbers is a slip, and not a host.
        if is_text[indexes].sum() == 1 and len(indexes) > 2 and ids[is_text.argmax()] not in self.codes:
            is_bad |= is_text
        column.refuse(is_bad[indexes], "is not a host's id. Correct or remove the row, or check --columns.")
        codes: Array = np.array([self.code(host) for host in ids], np.int32)[indexes]
        return codes

    def negative(self) -> Array:
        return np.array([isinstance(host, int) and host < 0 for host in self.codes], bool)

    def chosen(self, choice: str | Iterable[Id] | None) -> Array:
        """For each code, whether `--hosts` keeps it."""
        if choice is None:
            return np.ones(len(self.codes), bool)
        parts = [part.strip() for part in choice.split(",")] if isinstance(choice, str) else list(map(str, choice))
        ranges = [range(int(ends[1]), int(ends[2]) + 1) for ends in map(_RANGE.fullmatch, parts) if ends]
        single = {as_id(part) for part in parts if not _RANGE.fullmatch(part)}
        if unknown := sorted(host for host in single if isinstance(host, str) and host not in self.codes):
            raise InputError(f"--hosts: there is no host {quote(unknown[0])}. Write ids or ranges, as in 1-41,50.")
        return np.array([h in single or (isinstance(h, int) and any(h in r for r in ranges)) for h in self.codes], bool)

    def renumber(self, is_used: Array) -> tuple[list[Id], Array]:
        """The used ids in order, and each code's place among them."""
        ids = sorted((h for h, code in self.codes.items() if is_used[code]), key=lambda h: (isinstance(h, str), h))
        if len(ids) > MAX_HOSTS:
            raise InputError(
                f"There are {len(ids):,} hosts; the limit is {MAX_HOSTS:,}. Choose some with --hosts, or check --columns."
            )
        numbers = np.full(len(self.codes), -1, np.int32)
        numbers[[self.codes[host] for host in ids]] = np.arange(len(ids))
        return ids, numbers
