"""Reads a column as times, lengths of time or degrees, and names the first row that is none."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from raygi.errors import InputError, quote, suggest
from raygi.importers.table import Column

Times = NDArray[np.int64]
"""In milliseconds."""

MILLISECONDS = {"s": 1000, "ms": 1, "us": 1e-3, "ns": 1e-6, "min": 60_000, "h": 3_600_000, "d": 86_400_000}
NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"

_LATEST_SECOND = 1e10
"""In the year 2286. Unix times in milliseconds have been larger since 1970."""
_NOT_A_TIME = "is not a time that raygi reads. Write all as numbers such as 1234.5, or all as 2024-01-31 08:00:00."
_NOT_A_LENGTH = "is not a length of time. Write a plain number such as 1234.5."


def check_unit(unit: str | None) -> None:
    if unit is not None and unit not in MILLISECONDS:
        raise InputError(f"--unit {quote(str(unit))} is not a unit of time. {suggest(str(unit), MILLISECONDS)}")


def is_date(column: Column) -> bool:
    return bool(re.match(r"\d{4}[-/]\d\d[-/]\d\d", column.first()))


def times(column: Column, unit: str | None) -> Times:
    """From dates or from numbers. Numbers with no unit are seconds, unless they look like something else."""
    if is_date(column):
        return _dates(column)
    milliseconds = lengths(column, unit, _NOT_A_TIME)
    if unit is None and (milliseconds % 1000).any() and np.ptp(milliseconds) < 1_000_000:
        if column.matches(r"[34]\d{4}(\.\d+)?").all():
            raise column.error(0, "looks like a spreadsheet's count of days. Give --unit d, or --unit s for seconds.")
        if column.matches(r"\d{1,3}|[1-9]\d{0,2}\.\d{3}").all():
            problem = "may have a point between thousands. Remove such points, or give --unit s if they are decimal."
            column.refuse(column.matches(r".*\..*"), problem)
    return milliseconds


def lengths(column: Column, unit: str | None, problem: str = _NOT_A_LENGTH) -> Times:
    values = _numbers(column, problem)
    if "E" in column.first():
        is_cut = column.matches(r"\d(\.\d{1,5})?E\+(09|1\d)")
        column.refuse(is_cut, "has lost digits, as in a spreadsheet. Save the times as whole numbers.")
    is_too_large = np.abs(values) > _LATEST_SECOND * 1000 / MILLISECONDS[unit or "s"]
    if unit is None:
        column.refuse(is_too_large, "is too large for seconds. If it is in milliseconds, give --unit ms (or us, ns).")
    column.refuse(is_too_large, f"is too large for a time in {unit}. Correct the row, or --unit.")
    milliseconds: Times = np.rint(values * MILLISECONDS[unit or "s"]).astype(np.int64)
    return milliseconds


def degrees(column: Column, what: str, limit: int) -> NDArray[np.float64]:
    # No coordinate has thousands, so a comma can only be a decimal mark.
    column = replace(column, texts=pc.replace_substring(column.texts, ",", "."))
    problem = f"is not a {what}. Write degrees from -{limit} to {limit}, and check the order in --columns."
    values = _numbers(column, problem)
    column.refuse(np.abs(values) > limit, problem)
    return values


def _numbers(column: Column, problem: str) -> NDArray[np.float64]:
    values = np.asarray(_cast(column, pa.float64(), problem))
    column.refuse(~np.isfinite(values), problem)
    return values


def _dates(column: Column) -> Times:
    # A date alone would put the whole day at midnight.
    column.refuse(np.asarray(pc.utf8_length(column.texts)) < len("2024-01-31 08:00"), _NOT_A_TIME)
    column = replace(column, texts=pc.replace_substring(column.texts, "/", "-"))
    has_zone = re.search(r"Z|[-+]", column.first()[len("2024-01-31") :])
    stamps = _cast(column, pa.timestamp("ns", "UTC" if has_zone else None), _NOT_A_TIME)
    milliseconds: Times = np.asarray(stamps.cast(pa.int64())) // 1_000_000
    return milliseconds


def _cast(column: Column, kind: Any, problem: str) -> Any:
    try:
        return column.texts.cast(kind)
    except pa.ArrowInvalid:
        pass
    # Arrow does not say which row it refused, so the rows are halved until one is left.
    low, high = 0, len(column.texts)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            column.texts[low:middle].cast(kind)
            low = middle
        except pa.ArrowInvalid:
            high = middle
    raise column.error(low, problem)
