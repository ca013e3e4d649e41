"""What one simulation gives."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.effects import Effects
from raygi.errors import InputError

COUNTS = ("created", "started", "relayed", "aborted", "dropped", "removed", "delivered")
THRASHES = "it thrashes"
"""How the reason starts if a candidate was cut off."""

_HARDLY_MORE = 1.05
_FIELD = re.compile(r"^(\w+) *: *(-?[0-9]+\.?[0-9]*|NaN)\s*$", re.MULTILINE)


class Metrics(NamedTuple):
    """The fields of ONE's MessageStatsReport, rounded as it prints them."""

    created: int
    started: int
    relayed: int
    aborted: int
    dropped: int
    removed: int
    delivered: int
    delivery_prob: float
    overhead_ratio: float
    latency_avg: float
    latency_med: float
    hopcount_avg: float
    hopcount_med: int
    buffertime_avg: float
    buffertime_med: float

    @classmethod
    def parse(cls, report: str) -> "Metrics":
        """A measure that an edited report leaves out is NaN, and such a count is 0."""
        fields = dict(_FIELD.findall(report))
        if "created" not in fields or "delivered" not in fields:
            raise InputError("Your ONE's MessageStatsReport prints no `created:` or `delivered:` line. Restore them.")
        values = [float(fields.get(name, "nan" if kind is float else 0)) for name, kind in _KINDS]
        return cls._make(kind(value) for value, (_, kind) in zip(values, _KINDS, strict=True))

    @property
    def delivery(self) -> float:
        """Delivered over created, unrounded."""
        return self.delivered / self.created if self.created else 0.0


_KINDS = list(Metrics.__annotations__.items())


def prints_counts(report: str) -> bool:
    """Whether it has a line for every count."""
    return set(COUNTS) <= dict(_FIELD.findall(report)).keys()


FATES = ("reachable", "unreachable", "evicted", "expired", "in_transit")


class Fates(NamedTuple):
    """What became of a run's messages. The four counts after `reachable`, with `delivered`, add up to `created`."""

    reachable: int
    """Those that any router could have delivered."""
    unreachable: int
    evicted: int
    """Every copy was gone before the TTL."""
    expired: int
    in_transit: int
    """A copy was still alive when the run ended."""
    delivered_by: list[int]
    """How many had arrived at equal steps of a message's lifetime."""
    reachable_by: list[int]

    @classmethod
    def parse(cls, remarks: Mapping[str, str]) -> "Fates | None":
        if "fates.reachable_by" not in remarks:
            return None
        return cls._make(json.loads(remarks.get(f"fates.{name}", "0")) for name in cls._fields)

    def lines(self) -> str:
        return "".join(f"{name}: {getattr(self, name)}\n" for name in FATES)


class Result(NamedTuple):
    """The status is ok, invalid, error or timeout. Only an ok result has metrics; the others have a reason."""

    status: str
    metrics: Metrics | None = None
    reason: str | None = None
    engine: str | None = None
    seconds: float = 0.0
    worker: str | None = None
    notes: tuple[str, ...] = ()
    """What the user should hear about how it was made."""
    files: Mapping[str, bytes] = {}
    """The reports, by path, if the scenario writes them."""
    lifetime: float = 0.0
    """The seconds that a message may live."""
    effects: Effects = Effects()
    fates: Fates | None = None
    """If the run was to be explained, and its engine can."""
    scenario: str = ""

    @property
    def delivery(self) -> float:
        return self.metrics.delivery if self.metrics else 0.0

    @property
    def ceiling(self) -> float | None:
        """The share of the messages that any router could deliver."""
        return self.fates.reachable / max(1, self.metrics.created) if self.fates and self.metrics else None

    @property
    def was_cut_off(self) -> bool:
        return self.status == "invalid" and (self.reason or "").startswith(THRASHES)

    @property
    def delay(self) -> float:
        """Mean latency, with each undelivered message counted at its lifetime."""
        if not self.metrics:
            return math.nan
        waited = self.metrics.latency_avg if self.metrics.delivered else 0.0
        return self.delivery * waited + (1 - self.delivery) * self.lifetime


def relays(results: Sequence[Result]) -> bool:
    """Whether more than a few sends went to hosts that were not the message's destination."""
    counts = [result.metrics for result in results if result.metrics]
    return sum(each.relayed for each in counts) > _HARDLY_MORE * sum(each.delivered for each in counts)
