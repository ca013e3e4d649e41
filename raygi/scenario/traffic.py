"""Checks a scenario's message generators."""

import re
from collections.abc import Iterator

from raygi.scenario.settings import MAX_INT, Settings

MAX_MESSAGES = 2_000_000


def check_generator(source: Settings, end: float, hosts: int) -> float:
    """Returns about how many messages it makes."""
    sizes = source.span("size", (1, 2), whole=True)
    shortest, bound = gaps = source.span("interval", (1, 2), whole=True)
    start, stop = source.numbers("time", [2], high=1e300) if source.has("time") else (0, end)
    mean_interval = (shortest + max(shortest, bound - 1)) / 2
    messages = max(0, min(stop, end) - start) / mean_interval if mean_interval else float("inf")
    if messages > MAX_MESSAGES:
        raise source.error("interval", f"that makes more than {MAX_MESSAGES:,} messages, the limit. Lengthen it.")
    name = "tohosts" if source.has("tohosts") else "hosts"
    senders, receivers = source.span("hosts", whole=True), source.span(name, whole=True)
    if receivers[1] - receivers[0] < 2 and senders[0] <= receivers[0] < max(senders[1], senders[0] + 1):
        problem = f"host {receivers[0]:.0f} would have nobody to send to"
        raise source.error(name, f"{problem}. Widen the range; its upper bound is exclusive.")
    if max(senders[0] + 1, senders[1], receivers[0] + 1, receivers[1]) <= hosts:
        return messages
    # ONE minds a range that is too wide only when it draws a host that is not there.
    draws = _JavaRandom(source.text("prefix"))
    time, first = start + draws.within(gaps), True
    while time <= end and (first or time <= stop):
        sender = draws.within(senders)
        receiver = next(host for host in draws.many_within(receivers) if host != sender)
        if max(sender, receiver) >= hosts:
            fix = f"Use at most 0,{hosts}; the upper bound is exclusive."
            raise source.error("hosts" if sender >= hosts else name, f"there are only {hosts} hosts. {fix}")
        draws.within(sizes)
        time, first = time + draws.within(gaps), False
    return messages


class _JavaRandom:
    """java.util.Random, seeded by a string's hash code."""

    def __init__(self, text: str) -> None:
        code = 0
        for character in text:
            code = (31 * code + ord(character) + 2**31) % 2**32 - 2**31
        self._state = code ^ 0x5DEECE66D

    def within(self, span: tuple[float, float]) -> int:
        low, width = int(span[0]), int(span[1] - span[0])
        while width:
            self._state = (self._state * 0x5DEECE66D + 0xB) % 2**48
            bits = self._state >> 17
            if width & (width - 1) == 0:
                return low + (width * bits >> 31)
            if bits - bits % width + width - 1 <= MAX_INT:
                return low + bits % width
        return low

    def many_within(self, span: tuple[float, float]) -> Iterator[int]:
        while True:
            yield self.within(span)


def ids_may_repeat(names: list[str], prefixes: list[str]) -> bool:
    """A generator's ids are its prefix and a number from 1."""
    if len(set(names)) < len(names) or len(set(prefixes)) < len(prefixes):
        return True
    generated = re.compile(f"(?:{'|'.join(map(re.escape, prefixes))})[1-9][0-9]*")
    return bool(prefixes) and any(generated.fullmatch(name) for name in (*names, *prefixes))
