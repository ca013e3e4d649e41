"""Reads external event files: contact traces and lists of messages."""

import math
import re
from dataclasses import dataclass, field

from raygi.errors import InputError, quote
from raygi.scenario.settings import MAX_INT, parse_number

_HOST = re.compile(r"[^0-9]*([0-9]{1,9})")
_USAGE = {
    "CONN": "TIME CONN HOST HOST up|down [INTERFACE]",
    "C": "TIME C ID FROM TO SIZE [RESPONSE_SIZE]",
    **{action: f"TIME {action} ID FROM TO" for action in ("S", "DE", "A")},
    **{action: f"TIME {action} ID HOST" for action in ("DR", "R")},
}


@dataclass
class Trace:
    lines: list[str] = field(default_factory=list)
    """In ONE's format, with plain numbers and single spaces."""
    message_ids: list[str] = field(default_factory=list)
    has_tiny_or_looping_message: bool = False
    needs_one: str | None = None
    """The first event that only ONE can play."""
    links_unlike_radios: bool = False
    unsorted: str | None = None
    """The first event for which ONE sets its clock back."""
    warnings: list[str] = field(default_factory=list)
    """Signs of a conversion that went wrong. ONE would play the file without a word."""


TINY_MESSAGE = 64
"""A send of fewer bytes may be complete, by ONE's rounding, in the turn that starts it."""


_UNIX_TIMES = 100_000_000
"""Three years in seconds. A trace that starts later counts from 1970."""


class _NoSuchHostError(ValueError):
    """ONE finds this out only when the event's time comes."""


@dataclass
class _Overlaps:
    """Counts the `up` events for links that are up already."""

    count: int = 0
    first_line: int = 0
    _up: set[tuple[str, ...]] = field(default_factory=set)

    def add(self, event: list[str], line: int) -> None:
        _, first, second, state, *radio = event
        link = (min(first, second), max(first, second), *radio)
        if state == "down":
            self._up.discard(link)
        elif link in self._up:
            self.count += 1
            self.first_line = self.first_line or line
        else:
            self._up.add(link)


def parse_trace(text: str, source: str, radios: list[list[str]], end: float = math.inf, preload: int = 500) -> Trace:
    """`radios` names each host's interfaces. ONE plays no event after one beyond the `end`, and reads `preload`
    events at a time."""
    trace, latest, played = Trace(), 0.0, math.inf
    overlaps = _Overlaps()
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        count = len(trace.lines)
        try:
            time = _time(words[0])
            if count == 0 and time >= _UNIX_TIMES:
                trace.warnings.append(
                    f"{source}:{number}: the first event is at {words[0]}, which looks like a Unix time. A simulation"
                    " starts at 0, so subtract the first time from all, or convert the data with `raygi import`."
                )
            played = min(played, count) if time > end else played
            event = _event(words[1:], radios, trace if count < played else Trace())
        except ValueError as problem:
            is_read = count < played or (count // preload == played // preload and type(problem) is ValueError)
            if is_read:
                raise InputError(f"{source}:{number}: {problem}") from None
            break
        if count < played and (event[0] not in ("CONN", "C") or (event[0] == "C" and len(event) > 5)):
            trace.needs_one = trace.needs_one or f"the {event[0]} event at {source}:{number}"
        if count < played and time < latest:
            trace.unsorted = trace.unsorted or f"{source}:{number}: time {words[0]} comes after {latest:g}"
        if count < played and event[0] == "CONN":
            overlaps.add(event, number)
        trace.lines.append(" ".join([repr(time), *event]))
        latest = time
    if overlaps.count:
        trace.warnings.append(
            f"{source}:{overlaps.first_line}: this `up` is for a link that is up already ({overlaps.count:,} in all)."
            " The ONE ignores it and ends the link at the first `down`, so contact time may be lost. Join the contacts"
            " that overlap, or convert the data with `raygi import`."
        )
    return trace


def _time(word: str) -> float:
    try:
        time = float(word) + 0.0
    except ValueError:
        time = math.nan
    if not math.isfinite(time):
        raise ValueError(f"{quote(word)} is not a time. Start the line with seconds from 0, or with # for a comment.")
    return time


def _event(words: list[str], radios: list[list[str]], trace: Trace) -> list[str]:
    def host(word: str) -> int:
        match = _HOST.fullmatch(word)
        if not match or int(match[1]) >= len(radios):
            kind = _NoSuchHostError if match else ValueError
            raise kind(f"there is no host {quote(word)}. Use 0 to {len(radios) - 1}, or raise Group.nrofHosts.")
        return int(match[1])

    match words:
        case ["CONN", first, second, state, *radio] if state.lower() in ("up", "down"):
            ends = host(first), host(second)
            for end in ends:
                if not radios[end] or (radio and radio[0] not in radios[end]):
                    lacked = quote(radio[0]) if radio else "at all"
                    raise _NoSuchHostError(f"host {end} has no interface {lacked}. Give its group one.")
            trace.links_unlike_radios |= not radio and radios[ends[0]][0] != radios[ends[1]][0]
            return ["CONN", *map(str, ends), state.lower(), *radio[:1]]
        case ["C", name, first, second, size, *response]:
            ends, sizes = (host(first), host(second)), [_size(word) for word in (size, *response[:1])]
            trace.message_ids.append(name)
            trace.has_tiny_or_looping_message |= sizes[0] < TINY_MESSAGE or ends[0] == ends[1]
            return ["C", name, *map(str, ends), str(sizes[0]), *(str(size) for size in sizes[1:] if size)]
        case ["S" | "DE" | "A" as action, name, first, second, *_]:
            return [action, name, str(host(first)), str(host(second))]
        case ["DR" | "R" as action, name, first, *_]:
            return [action, name, str(host(first))]
    usage = _USAGE.get(words[0] if words else "", f"{_USAGE['CONN']} or {_USAGE['C']}")
    raise ValueError(f"{quote(' '.join(words))} is not an event. Write {usage}")


def _size(word: str) -> int:
    size = parse_number(word)
    if size is None or not size.is_integer() or not 0 <= size <= MAX_INT:
        raise ValueError(f"{quote(word)} is not a size. Write whole bytes below 2 GiB, such as 500k.")
    return int(size)
