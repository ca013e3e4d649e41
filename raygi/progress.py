"""A snapshot of work under way, for whoever displays it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from raygi.result import Metrics, Result

Means = dict[str, float]


@dataclass
class Progress:
    title: str = ""
    place: str = ""
    """Where the work runs."""
    phase: str = "starting"
    done: int = 0
    total: int | None = None
    seconds: float = 0.0
    time_limit: float | None = None
    evaluations: int = 0
    cache_hits: int = 0
    failures: int = 0
    workers: int = 0
    retries: int = 0
    baseline_name: str = ""
    baseline: Means | None = None
    best: Means | None = None
    best_program: str = ""

    @property
    def seconds_left(self) -> float | None:
        estimates = [self.time_limit - self.seconds] if self.time_limit else []
        estimates += [self.seconds * (self.total / self.done - 1)] if self.total and self.done else []
        return max(0.0, min(estimates)) if estimates else None


Observer = Callable[[Progress], None]


def means(results: Sequence[Result]) -> Means | None:
    metrics = [result.metrics for result in results if result.metrics]
    if not metrics:
        return None
    return {
        name: sum(values) / len(metrics)
        for name, values in zip(Metrics._fields, zip(*metrics, strict=True), strict=True)
    }
