"""What one simulation gives."""

from typing import NamedTuple

COUNTS = ("created", "started", "relayed", "aborted", "dropped", "removed", "delivered")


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
        fields = dict(line.split(": ", 1) for line in report.split("\n")[1:] if ": " in line)
        return cls._make(kind(fields[name]) for name, kind in cls.__annotations__.items())

    @property
    def delivery(self) -> float:
        """Delivered over created, unrounded."""
        return self.delivered / self.created if self.created else 0.0


class Result(NamedTuple):
    """The status is ok, invalid, error or timeout. Only an ok result has metrics; the others have a reason."""

    status: str
    metrics: Metrics | None = None
    reason: str | None = None
    engine: str | None = None
    seconds: float = 0.0
    worker: str | None = None

    @property
    def delivery(self) -> float:
        return self.metrics.delivery if self.metrics else 0.0
