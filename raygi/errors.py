"""The two kinds of failure that reach users as a message instead of a traceback."""

import difflib
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any


class InputError(Exception):
    """Something the user gave is wrong. The message names the place and the fix. Exit code 2."""


class RunError(Exception):
    """The input was fine, but the work could not be done. Exit code 1."""


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word.lower()[:200], by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The sentence that follows a complaint about an unknown name."""
    names = list(known)
    match = nearest(word, names)
    return f"Did you mean {match}?" if match else f"Choose from: {', '.join(names)}."


def quote(text: str) -> str:
    """Users' text for a message: quoted, escaped and short."""
    return repr(text if len(text) <= 80 else text[:77] + "...")


def bounded(name: str, value: Any, low: float, high: float) -> Any:
    """A number that the user gave, as a plain one. It must be whole if the lower bound is an int."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not low <= value <= high:
        raise InputError(f"{name} is {value if is_number else quote(repr(value))}. Use a value from {low} to {high:,}.")
    if isinstance(low, int) and value != int(value):
        raise InputError(f"{name} is {value}. Use a whole number.")
    return int(value) if isinstance(low, int) else float(value)


def as_list(given: Any) -> list[Any]:
    """One thing stands for a list of it."""
    return (
        list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping | os.PathLike) else [given]
    )
