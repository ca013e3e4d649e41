"""Typed reading of settings. Every complaint names the place, the key and the fix."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from raygi.errors import InputError, nearest, quote
from raygi.scenario.properties import Entry

MAX_INT = 2**31 - 1

_SUFFIXES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9, "kiB": 2**10, "MiB": 2**20, "GiB": 2**30}
_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?:[dDfF]|\s*(kiB|MiB|GiB|k|M|G))?")
_SUFFIXED = re.compile(r"(.*?)(kiB|MiB|GiB|k|M|G)", re.DOTALL)


class MissingSettingError(InputError):
    """The settings are incomplete, as an overlay on ONE's defaults is."""


def parse_number(text: str) -> float | None:
    match = _NUMBER.fullmatch(text.strip()) if len(text) < 400 else None
    value = float(match[1]) * _SUFFIXES[match[2] or ""] if match else math.nan
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class Settings:
    """A view of some namespaces, searched in turn. Reading a value also rewrites it in plain form for Java."""

    entries: dict[str, Entry]
    source: str
    prefixes: tuple[str, ...] = ("",)
    notes: list[str] = field(default_factory=list)
    looked_for: set[str] = field(default_factory=set)
    """The keys that would have changed what was read, had they been set."""

    def within(self, *namespaces: str) -> "Settings":
        return replace(self, prefixes=tuple(f"{namespace}." for namespace in namespaces))

    def key(self, name: str) -> str:
        """The full key that gives the value, or that would."""
        keys = [prefix + name for prefix in self.prefixes]
        for key in keys:
            if key in self.entries and self.entries[key].value:
                return key
            self.looked_for.add(key)
        return keys[0]

    def has(self, name: str) -> bool:
        key = self.key(name)
        return key in self.entries and bool(self.entries[key].value)

    def entry(self, name: str) -> Entry:
        key = self.key(name)
        if not self.has(name):
            others = [other for other in self.entries if re.sub(r"\d", "", other) != re.sub(r"\d", "", key)]
            typo = nearest(key, others, cutoff=0.9)
            fix = f"Is {typo} at {self.entries[typo].place} meant to be it?" if typo else "Add it."
            raise MissingSettingError(f"{self.source}: {key} is not set. {fix}")
        return self.entries[key]

    def text(self, name: str) -> str:
        return self.entry(name).value

    def rewrite(self, name: str, value: str) -> None:
        self.entries[self.key(name)] = self.entry(name)._replace(value=value)

    def error(self, name: str, problem: str) -> InputError:
        entry = self.entry(name)
        return InputError(f"{entry.place}: {self.key(name)} = {quote(entry.value)}: {problem}")

    def flag(self, name: str, default: bool | None = None) -> bool:
        if default is not None and not self.has(name):
            return default
        word = self.text(name).lower()
        if word not in ("true", "false", "1", "0"):
            raise self.error(name, "write true or false.")
        self.rewrite(name, str(word in ("true", "1")).lower())
        return word in ("true", "1")

    def numbers(
        self, name: str, counts: Sequence[int] = (), low: float = 0, high: float = MAX_INT, whole: bool = False
    ) -> list[float]:
        """Comma-separated numbers within bounds; `counts` lists how many there may be."""
        values = []
        for word in self.text(name).rstrip(",").split(","):
            value = parse_number(self._as_one_reads(name, word.strip()))
            if value is None:
                raise self.error(name, f"{quote(word.strip())} is not a number. Write it like 12, 0.5, 250k or 5M.")
            if whole and not value.is_integer():
                raise self.error(name, "write a whole number.")
            if not low <= value <= high:
                raise self.error(name, f"use a value from {low:,} to {high:,}.")
            values.append(value)
        if counts and len(values) not in counts:
            wanted = "one number" if max(counts) == 1 else f"{' or '.join(map(str, counts))} numbers, with a comma"
            raise self.error(name, f"write {wanted}; the decimal mark is a point.")
        self.rewrite(name, ",".join(str(int(value)) if value.is_integer() else repr(value) for value in values))
        return values

    def _as_one_reads(self, name: str, word: str) -> str:
        """Before a suffix ONE keeps only digits and points, so `5M # was 8M` is 58M."""
        suffixed = _SUFFIXED.fullmatch(word)
        read = re.sub(r"[^0-9.]", "", suffixed[1]) + suffixed[2] if suffixed else word
        if read == word or parse_number(read) in (None, parse_number(word)):
            return word
        self.notes.append(str(self.error(name, f"this is taken for {read}, as The ONE takes it.")))
        return read

    def number(self, name: str, low: float = 0, high: float = MAX_INT) -> float:
        return self.numbers(name, [1], low, high)[0]

    def integer(self, name: str, low: int = 0, high: int = MAX_INT, default: int | None = None) -> int:
        if default is not None and not self.has(name):
            return default
        return int(self.numbers(name, [1], low, high, whole=True)[0])

    def span(self, name: str, counts: Sequence[int] = (2,), whole: bool = False) -> tuple[float, float]:
        values = self.numbers(name, counts, whole=whole)
        if values[0] > values[-1]:
            raise self.error(name, "write the smaller bound first.")
        return values[0], values[-1]
