"""The values that `--tune` allows a setting, and the scale on which they are searched."""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from raygi.errors import InputError, quote
from raygi.genomes import numerals
from raygi.scenario.keys import is_stock_key
from raygi.scenario.settings import MAX_INT, parse_number

WHOLE, REAL, SWITCH = "whole", "real", "switch"
KEY = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)

_SWITCHES = {"false": 0.0, "true": 1.0}
_OF_A_STOCK_ROUTER = re.compile(
    r"\w*Router\w*\..*|Group\d*\.(sendQueue|deleteDelivered|immunityTime|custodyFraction|nmcount)"
)
_OF_THE_SCENARIO = re.compile(
    r"(?i:buffer_?size|transmit|rngSeed|(initial|intial|scan|response)Energy)|(^|[._])(?i:ttl)|Ttl|TTL"
    r"|^(Scenario|Events\d*|MovementModel|MapBasedMovement|Optimization|\w*Report)\."
)
_WIDE = 10
"""A range whose ends differ by this factor is searched by ratios."""
_DEFAULT_FACTOR, _DEFAULT_ODDS = 30, 100
_STEP = 0.15
"""The share of a range that a weight of 1 stands for."""


def is_of_the_scenario(key: str) -> bool:
    """To tune such a setting would change the task, and not the router."""
    is_groups = key.startswith("Group") and not key.endswith(".nrofCopies") and is_stock_key(key)
    return bool(_OF_THE_SCENARIO.search(key)) or (is_groups and not _OF_A_STOCK_ROUTER.fullmatch(key))


class Range(NamedTuple):
    key: str
    kind: str
    low: float
    high: float
    start: float | None = None
    """The value that the router has without tuning, if that is known."""

    def __str__(self) -> str:
        return f"{self.key}={self.written(self.low)}:{self.written(self.high)}"

    @classmethod
    def around(cls, key: str, kind: str, start: float) -> "Range":
        """The default. A share stays a share."""
        if kind == SWITCH:
            ends = [0.0, 1.0]
        elif start == 0:
            ends = [0.0, 100.0 if kind == WHOLE else 1.0]
        elif kind == REAL and 0 < start < 1:
            middle, reach = numerals.log_odds(start), math.log(_DEFAULT_ODDS)
            ends = [float(numerals.real(numerals.share_with(middle + side * reach), 2)) for side in (-1, 1)]
        else:
            ends = sorted(float(numerals.real(start * _DEFAULT_FACTOR**side, 2)) for side in (-1, 1))
        if kind == WHOLE:
            ends = [math.copysign(min(math.ceil(abs(end)), MAX_INT), end) for end in ends]
        return cls(key, kind, ends[0], ends[1], start)

    def _scale(self) -> tuple[Callable[[float], float], Callable[[float], float]]:
        """To the scale, and back."""
        if self.kind == REAL and self.low > 0 and self.high < 1:
            return numerals.log_odds, numerals.share_with
        if self.low > 0 and self.high >= _WIDE * self.low:
            return math.log, math.exp
        if self.low <= 0 and self.high - self.low >= _WIDE**2:
            return math.asinh, math.sinh
        return float, float

    def _ends(self) -> tuple[float, float]:
        """On the scale. A whole number at an end gets as much room as its neighbour."""
        to_scale, margin = self._scale()[0], 0 if self.kind == REAL else 0.49
        return to_scale(self.low - margin), to_scale(self.high + margin)

    def place_of(self, value: float) -> float:
        """From 0 to 1."""
        first, last = self._ends()
        return (self._scale()[0](max(self.low, min(self.high, value))) - first) / (last - first)

    def value_at(self, place: float) -> str:
        first, last = self._ends()
        value = self._scale()[1](first + max(0.0, min(1.0, place)) * (last - first))
        # A narrow range needs more digits.
        digits = 3 + max(0, math.floor(math.log10(max(abs(self.low), abs(self.high)) / (self.high - self.low))))
        rounded = float(numerals.real(value, digits)) if self.kind == REAL or abs(value) >= 10**digits else round(value)
        return self.written(max(self.low, min(self.high, rounded)))

    @property
    def step(self) -> float:
        """Where there are few values, it must be long enough to reach the next."""
        return _STEP if self.kind == REAL else max(_STEP, 0.5 / (self.high - self.low + 1))

    def written(self, value: float) -> str:
        if self.kind == SWITCH:
            return "true" if value else "false"
        return str(round(value)) if self.kind == WHOLE else numerals.exact(value)


def value_of(text: str) -> float | None:
    return _SWITCHES.get(text.strip().lower(), parse_number(text))


class Wish(NamedTuple):
    """One `--tune`. With no ends, the range is raygi's choice."""

    key: str
    ends: tuple[str, str] | None

    def as_range(self, kind: str | None = None, start: float | None = None) -> Range:
        """Unless it is known how the router reads the setting, the way in which the ends are written tells."""
        assert self.ends
        low, high = sorted(value_of(end) or 0.0 for end in self.ends)
        if self.ends[0].lower() in _SWITCHES:
            written = SWITCH
        else:
            written = REAL if (low, high) == (0, 1) or low % 1 or high % 1 or "." in "".join(self.ends) else WHOLE
        kind = kind or written
        if kind == SWITCH and (low, high) != (0, 1):
            raise InputError(f"--tune: {self.key} is a switch. Write '{self.key}=false:true'.")
        if kind == WHOLE:
            low, high = math.ceil(low), math.floor(high)
            if low >= high:
                raise InputError(f"--tune: {self.key} is a whole number, and its range holds under two. Widen it.")
        return Range(self.key, kind, low, high, start)


def parse_wishes(texts: Iterable[str]) -> list[Wish]:
    wishes: dict[str, Wish] = {}
    for text in texts:
        key, has_range, span = (part.strip() for part in text.partition("="))
        ends = [end.strip() for end in span.split(":")]
        values = [value_of(end) for end in ends]
        is_mixed = len({end.lower() in _SWITCHES for end in ends}) > 1
        if not KEY.fullmatch(key) or (has_range and (len(ends) != 2 or None in values or is_mixed)):
            raise InputError(
                f"--tune {quote(text)}: write it like 'MyRouter.copies=2:40', 'MyRouter.isBinary=false:true' or"
                " 'MyRouter.copies'."
            )
        if has_range and ends[0].lower() not in _SWITCHES and not -1e15 < (values[0] or 0) < (values[1] or 0) < 1e15:
            raise InputError(f"--tune {quote(text)}: put the lower end first, and keep both within 1e15 of 0.")
        if has_range and values[0] == values[1]:
            raise InputError(f"--tune {quote(text)}: that is one value. Write false:true, or use --set.")
        if key in wishes:
            raise InputError(f"--tune names {key} twice. Give it one range.")
        if is_of_the_scenario(key):
            raise InputError(
                f"--tune: {key} belongs to the scenario, not to its router. To compare values, use --vary."
            )
        wishes[key] = Wish(key, (ends[0], ends[1]) if has_range else None)
    return list(wishes.values())
