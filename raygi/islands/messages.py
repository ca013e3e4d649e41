"""What passes between the coordinator and an island."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from raygi.progress import Progress
from raygi.scenario import Case
from raygi.search.config import SearchConfig
from raygi.search.individual import Migrant
from raygi.search.objectives import Score

EPOCHS_AHEAD = 3
"""How many epochs an island may be ahead of the log."""
_WINDOWS_AN_EPOCH = 8


def epoch_length(config: SearchConfig) -> int:
    return max(config.genome.traits.epoch, _WINDOWS_AN_EPOCH * (config.window or 1))


class Plan(NamedTuple):
    """What every island starts from."""

    fields: dict[str, Any]
    """Of the configuration."""
    extensions: str
    cases: Sequence[Case]


class EpochRequest(NamedTuple):
    epoch: int
    migrants: Sequence[Migrant]
    most_simulations: int | None
    wants_state: bool
    recalled: Sequence[bytes] = ()
    """For a remote island, the epoch's rows that the log already has."""
    is_repeated: bool = False
    """Whether it is to stop after those rows."""


class Status(NamedTuple):
    progress: Progress
    best: Score | None
    best_text: str
    cpu_seconds: float


class EpochResult(NamedTuple):
    rows: bytes
    """From a remote island, an Arrow file of its new rows."""
    emigrants: Sequence[Migrant] | None
    """None if the epoch was cut short."""
    status: Status
    state: bytes = b""
    state_seconds: float = 0.0
    taken: Sequence[int] = ()
    """How many individuals each of its searches has finished."""
