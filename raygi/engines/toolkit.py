"""What a worker is given: the jars, and what is known of the user's ONE."""

import functools
from dataclasses import dataclass, field

from raygi.files import digest, shipped
from raygi.genomes.policy import primitives_source
from raygi.scenario import Case, Scenario
from raygi.store import RECORDINGS

_RECORDING_SOURCES = ("raygi/scenario/", "raygi/movement/", "raygi/contacts/", "raygi/one/", "raygi/knowledge/Fix")


@dataclass(frozen=True)
class Toolkit:
    """Jars are named as in the store."""

    java_major: int
    recorder_version: str
    engine_jar: str
    one_jar: str = ""
    defaults: str = ""
    """What that ONE calls its file of defaults."""
    unlike: dict[str, str] = field(default_factory=dict)
    """Why raygi cannot stand in for a part of that ONE, by the names in `agreement.PARTS`."""

    @property
    def jars(self) -> list[str]:
        return [name for name in (self.engine_jar, self.one_jar) if name]

    def recorder(self, scenario: Scenario) -> tuple[str, str]:
        """Who finds the contacts, as in `Scenario.recorder`, and why."""
        if "contacts" in self.unlike and scenario.recorder != "one":
            return "one", self.unlike["contacts"]
        moves = scenario.settings.get("Scenario.simulateConnections") == "true"
        if "movement" in self.unlike and scenario.recorder == "fast" and moves:
            return "one-movement", self.unlike["movement"]
        if scenario.recorder == "fast":
            return "fast", ""
        asked = "raygi.moveWith = one" if "raygi.moveWith" in scenario.settings else "the map is The ONE's"
        return scenario.recorder, scenario.contacts_reason or asked

    def recording_of(self, case: Case) -> str:
        """The Java version counts because map nodes are numbered by how it prints numbers."""
        recorder, _ = self.recorder(case.scenario)
        mover = "" if recorder == "fast" else self.one_jar
        return _recording_name(case.contacts_key, recorder, mover, self.recorder_version, self.java_major)


@dataclass(frozen=True)
class JvmSpec:
    toolkit: Toolkit
    heap_mb: int
    timeout: float
    stages_kept: int = 6
    """How many cases the engines keep ready."""
    arrangements: tuple[str, ...] = ()
    """In words, who does what for the work that it was prepared for."""
    one_digest: str = ""
    """Of those classes of the user's ONE that the work uses."""
    roomy: bool = False
    """Whether the heap may fill with garbage, which is quicker when the user's classes route."""


@functools.lru_cache(maxsize=4096)
def _recording_name(*determinants: object) -> str:
    return f"{RECORDINGS}{digest(' '.join(map(str, determinants)))}.gz"


@functools.cache
def engine_sources() -> dict[str, str]:
    root = shipped("java") / "engine"
    sources = {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in sorted(root.rglob("*.java"))}
    return sources | {"raygi/routers/Primitives.java": primitives_source()}


def recorder_version() -> str:
    return digest("".join(text for name, text in engine_sources().items() if name.startswith(_RECORDING_SOURCES)))
