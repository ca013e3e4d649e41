"""The work that a worker is given, wherever it runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from raygi._moved import lent_by
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Case

__getattr__ = lent_by(__name__)


class Recording(NamedTuple):
    case: Case


class Simulation(NamedTuple):
    case: Case
    router: Router
    cuts_off: bool = False
    """Whether it is `invalid` if it thrashes."""
    explains: bool = False
    """Whether the result is to have the messages' fates."""
    only_steers: bool = False
    """Whether it only helps to choose among programs. A mutant is then not checked against a slower mode."""


class Listing(NamedTuple):
    """The result's one file has a line for each contact. It has none if the contacts cannot be recorded."""

    case: Case


class Surveying(NamedTuple):
    """What a policy's inputs come to on a case. The result's one file has the rows."""

    case: Case
    router: Mapping[str, str]


class Probing(NamedTuple):
    """A run by the user's ONE of sources that have probes in them. The result's one file has what those saw."""

    case: Case
    router: Router


class Confirmation(NamedTuple):
    """A simulation by the user's ONE as it is, in a JVM of its own, of the router as it is exported."""

    case: Case
    router: Router


Job = Recording | Simulation | Listing | Surveying | Probing | Confirmation


class WorkerLostError(Exception):
    """The worker is gone or unfit. Its jobs may or may not have run."""


class Worker(Protocol):
    async def run(self, jobs: Sequence[Job]) -> list[Result]: ...
