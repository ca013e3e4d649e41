"""A snapshot of work under way, for whoever displays it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from raygi._moved import lent_by

__getattr__ = lent_by(__name__)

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
    notes: list[str] = field(default_factory=list)
    """What the workers have had to say so far."""
    simulations: int = 0
    """The search's rows that were not cached."""
    most_simulations: int | None = None
    islands: list[Means] = field(default_factory=list)
    """Each one's `workers`, `individuals`, `cpu_seconds` and best `delivery`."""
    cut_off: int = 0
    """Candidates that were stopped because they relayed without end. They are not among the failures."""
    latest_runs: list[list[str]] = field(default_factory=list)
    """For a sweep: the number, name, engine, seconds and delivery of the runs that finished last."""

    @property
    def is_spent(self) -> bool:
        return self.most_simulations is not None and self.simulations >= self.most_simulations

    @property
    def shares(self) -> list[float]:
        """How much of each limit that is a count has been used."""
        counts = ((self.done, self.total), (self.simulations, self.most_simulations))
        return [count / limit for count, limit in counts if limit]

    @property
    def seconds_left(self) -> float | None:
        estimates = [self.time_limit - self.seconds] if self.time_limit else []
        estimates += [self.seconds * (1 / share - 1) for share in self.shares if share]
        return max(0.0, min(estimates)) if estimates else None


Observer = Callable[[Progress], None]
