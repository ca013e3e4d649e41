"""Gives each host's id a number, and knows which hosts the user wants."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from raygi.errors import InputError, as_list, quote
from raygi.importers.table import Column
from raygi.notes import listing, log

NOBODY = -1
"""The code of a negative id, which stands for a scan that found no one."""
UNWANTED = -2

_MAX_IDS = 1_000_000
_WHOLE = re.compile(r"([-+]?[0-9]{1,30})(\.0{0,2})?")
_NO_ID = re.compile(r"|-+|\?|na|#?n/a|nan|-?inf|null|none|#.+[!?]|[-+]?\d*[.,]\d+(e[-+]\d+)?", re.IGNORECASE)
_RANGE = re.compile(r"([0-9]{1,30})\s*-\s*([0-9]{1,30})")


class HostIds:
    def __init__(self, wanted: str | Iterable[str | int] | None = None) -> None:
        self.names: list[str] = []
        """The id for each code."""
        self._codes: dict[str, int] = {}
        self._ranges: list[range] = []
        self._listed: set[str] = set()
        self._wants_all = wanted is None
        if wanted is not None:
            for part in ",".join(map(str, as_list(wanted))).split(","):
                self._want(part.strip())

    def _want(self, part: str) -> None:
        match = _RANGE.fullmatch(part)
        if not part or (match and int(match[1]) > int(match[2])):
            raise InputError(f"--hosts: {quote(part)} is not an id or a range. Write, for example, 1-41 or 1-9,12.")
        if match:
            self._ranges.append(range(int(match[1]), int(match[2]) + 1))
        else:
            self._listed.add(_plain(part))

    def codes(self, column: Column) -> NDArray[np.int32]:
        encoded = column.texts.dictionary_encode()
        indices = np.asarray(encoded.indices)
        texts = encoded.dictionary.to_pylist()
        for index, text in enumerate(texts):
            if text not in self._codes and _NO_ID.fullmatch(_plain(text)):
                column.refuse(indices == index, "is not a host's id. Correct the row, or check --columns.")
        codes: NDArray[np.int32] = np.array([self.code(text) for text in texts], np.int32)[indices]
        if len(self._codes) > _MAX_IDS:
            raise InputError(f"{column.source} has more than {_MAX_IDS:,} ids, the limit. Check --columns.")
        return codes

    def code(self, text: str) -> int:
        if text not in self._codes:
            name = _plain(text)
            if name not in self._codes:
                self._codes[name] = self._new_code(name)
            self._codes[text] = self._codes[name]
        return self._codes[text]

    def _new_code(self, name: str) -> int:
        number = int(name) if _WHOLE.fullmatch(name) else None
        if number is not None and number < 0:
            return NOBODY
        in_range = number is not None and any(number in each for each in self._ranges)
        if not (self._wants_all or in_range or name in self._listed):
            return UNWANTED
        self.names.append(name)
        return len(self.names) - 1

    def numbered(self, codes: Iterable[int]) -> tuple[list[str], NDArray[np.int32]]:
        """These hosts' ids in order, so that the order of the rows changes nothing; and the number for each code."""
        ordered = sorted(codes, key=lambda code: _sort_key(self.names[code]))
        numbers = np.full(len(self.names), NOBODY, np.int32)
        numbers[ordered] = np.arange(len(ordered))
        names = [self.names[code] for code in ordered]
        words = [name for name in names if not _WHOLE.fullmatch(name)]
        if 0 < len(words) <= len(names) / 2:
            log.warning(f"Most ids are numbers, but not {listing(map(quote, words))}. Check that these are hosts.")
        return names, numbers


def _plain(text: str) -> str:
    """7, 007 and 7.0 are one host. 7.000 is left as it is, because it may be seven thousand."""
    text = unicodedata.normalize("NFKC", text.encode(errors="replace").decode())
    match = _WHOLE.fullmatch(text)
    return str(int(match[1])) if match else text


def _sort_key(name: str) -> tuple[int, int, str]:
    return (0, int(name), "") if _WHOLE.fullmatch(name) else (1, 0, name)
