"""The two kinds of failure that reach users as a message instead of a traceback."""

import difflib
from collections.abc import Iterable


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
