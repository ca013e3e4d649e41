"""Turns columns of text into numbers and times."""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raygi.errors import InputError, quote, suggest
from raygi.importers.table import Array, Column
from raygi.scenario.inspection import MAX_TICKS

MILLISECONDS = {"s": 1000, "ms": 1, "us": 1e-3, "ns": 1e-6, "min": 60_000, "h": 3_600_000}
LONGEST_SECONDS = 10 * MAX_TICKS

_TOO_LATE_FOR_SECONDS = 1e11
_DATE = r"^\d+[-/.]\w+[-/.]\d+|\d:\d\d|^[A-Za-z]{3,9},? \d"
_ZONE = r":\d\d(\.\d+)?(Z|[-+]\d\d(:?\d\d)?)$"
_TO_ISO = (
    (r"^(\d{4})[/.](\d\d)[/.]", r"\1-\2-"),
    (r" ?(UTC|GMT)$", "Z"),
    (r" ([-+]\d)", r"\1"),
    (r"(\.\d{6})\d+", r"\1"),
)


def numbers(column: Column, what: str) -> Array:
    try:
        values = pc.cast(column.texts, pa.float64())
    except pa.ArrowInvalid:
        texts = pc.replace_substring(column.texts, "−", "-")
        with_comma = texts.filter(pc.match_substring(texts, ","))
        # A comma is a decimal point, unless all of them could as well set off thousands.
        if not pc.all(pc.match_substring_regex(with_comma, r"^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$")).as_py():
            texts = pc.replace_substring(texts, ",", ".")
        values = _cast(column, texts, pa.float64(), f"is not {what}. Write a plain number, or check --columns.")
    found: Array = values.to_numpy()
    column.refuse(~np.isfinite(found), f"is not {what}. Correct or remove the row.")
    return found


def _cast(column: Column, texts: Any, kind: Any, problem: str) -> Any:
    """Arrow does not say which row it refuses, so that is found by halving."""
    try:
        return pc.cast(texts, kind)
    except pa.ArrowInvalid:
        low, high = 0, len(texts)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            pc.cast(texts[low:middle], kind)
            low = middle
        except pa.ArrowInvalid:
            high = middle
    raise column.error(low, problem)


@dataclass
class Clock:
    """Reads times as whole milliseconds, and remembers where the earliest and the latest stood."""

    unit: str | None = None
    date_format: str | None = None
    is_assumed: bool = False
    """Whether a number was taken as seconds with nothing to say so."""
    _extremes: list[tuple[int, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.unit is not None and self.unit not in MILLISECONDS:
            raise InputError(f"--unit: {quote(str(self.unit))} is not a unit. {suggest(str(self.unit), MILLISECONDS)}")

    def times(self, column: Column, named_unit: str | None = None) -> Array:
        if self.date_format:
            times = _formatted_dates(column, self.date_format)
        elif pc.mean(pc.match_substring_regex(column.texts[:100], _DATE)).as_py() > 0.5:
            times = _iso_dates(column)
        else:
            times = self.lengths(column, named_unit, "a time")
        here = [(int(times[row]), column.place(row)) for row in (int(times.argmin()), int(times.argmax()))]
        self._extremes = [min(self._extremes + here), max(self._extremes + here)]
        return times

    def lengths(self, column: Column, named_unit: str | None = None, what: str = "a duration") -> Array:
        values, unit = numbers(column, what), self.unit or named_unit
        if unit is None:
            self.is_assumed = True
            column.refuse(
                values > _TOO_LATE_FOR_SECONDS, "is too large for seconds. If it is milliseconds, give --unit ms."
            )
        factor = MILLISECONDS[unit or "s"]
        column.refuse(np.abs(values) > 1e15 / factor, f"is too large for {what}. Correct the row, or check --unit.")
        return np.rint(values * factor).astype(np.int64)

    def check_span(self) -> None:
        if not self._extremes:
            return
        (first, first_place), (last, last_place) = self._extremes
        limit = MAX_TICKS if self.is_assumed else LONGEST_SECONDS
        if last - first > 1000 * limit:
            fix = "Give the unit of the times, as in --unit ms or --unit s" if self.is_assumed else "Import a part"
            raise InputError(
                f"From {first_place} to {last_place} is {(last - first) / 86_400_000:,.0f} days; the limit is"
                f" {limit // 86_400:,}. {fix}, or remove a row whose time is wrong."
            )


def _iso_dates(column: Column) -> Array:
    texts = column.texts
    has_zone = pc.mean(pc.match_substring_regex(texts[:100], rf"{_ZONE}|(UTC|GMT| [-+]\d[\d:]+)$")).as_py() > 0.5
    kind = pa.timestamp("us", "UTC" if has_zone else None)
    try:
        dates = pc.cast(texts, kind)
    except pa.ArrowInvalid:
        for pattern, replacement in _TO_ISO:
            texts = pc.replace_substring_regex(texts, pattern, replacement)
        example = "2015-06-30 14:05:00" + ("+02:00" if has_zone else "")
        fix = "Correct it, or give the form of the dates, as in --date-format '%d/%m/%Y %H:%M:%S'."
        dates = _cast(column, texts, kind, f"is not a date like {example}. {fix}")
    found: Array = (pc.cast(dates, pa.int64()).to_numpy() + 500) // 1000
    return found


def _formatted_dates(column: Column, form: str) -> Array:
    encoded = pc.dictionary_encode(column.texts)
    indexes, times = encoded.indices.to_numpy(), []
    for index, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            times.append(milliseconds_of(datetime.datetime.strptime(text, form)))
        except (ValueError, re.error):
            column.refuse(indexes == index, f"does not fit --date-format {quote(form)}. Correct one of them.")
    found: Array = np.array(times, np.int64)[indexes]
    return found


def milliseconds_of(date: datetime.datetime) -> int:
    """A date with no zone counts as UTC, so that the result is the same on every machine."""
    return round(date.replace(tzinfo=date.tzinfo or datetime.UTC).timestamp() * 1000)
