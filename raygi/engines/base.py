"""What every engine answers, and what it is given to work with."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Protocol

from raygi.engines.toolkit import Toolkit
from raygi.jvm.process import Reply
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED
from raygi.scenario import Case, Scenario
from raygi.store import Store


class Jvm(Protocol):
    toolkit: Toolkit
    store: Store
    has_few_runs: bool
    is_single_run: bool
    """Whether this may be the only simulation that is wanted."""
    only_steers: bool
    """Whether the result only helps to choose among programs."""

    def record(self, case: Case) -> str:
        """Makes sure that the store has the case's contacts. If the user's ONE cannot record them, returns why."""

    def ask(self, request: Mapping[str, str]) -> Reply: ...


class Engine(ABC):
    name: str
    """As the log and `--engine` have it."""
    role: str
    """Who routes, in words."""
    needs_recording = False
    needs_one = True
    has_own_jvm = False
    """Whether it makes each run in a new JVM, where any code can run but no referee can watch."""

    def obstacle(self, toolkit: Toolkit, scenario: Scenario, router: Router) -> str | None:
        """Why it would not be exact, or None."""
        return None

    @abstractmethod
    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        """The text of an ok reply is the MessageStatsReport."""


def agree(one: Reply, other: Reply) -> bool:
    def outcome(reply: Reply) -> tuple[object, ...]:
        return reply.status, reply.text, reply.remarks.get("counts"), reply.files, reply.effects.appended

    return outcome(one) == outcome(other)


def name_of(scenario: Scenario, router: Router) -> str:
    return ", ".join(scenario.routers) if router.name == AS_CONFIGURED else router.family
