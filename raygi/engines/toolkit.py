"""What a worker is given: the jars, and what is known of the user's ONE."""

import functools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from raygi.files import digest, shipped
from raygi.genomes.policy import primitives_source
from raygi.jvm.options import passed_on
from raygi.routers import Router
from raygi.routers.catalog import AS_CONFIGURED, STOCK_CLASSES
from raygi.scenario import Case, Scenario
from raygi.store import RECORDINGS

MAIN = "core.DTNSim"
KNOWN_METHODS = Path(__file__).with_name("known_methods.txt")

GRID = "grid"
"""In `Toolkit.unlike` if the ONE finds contacts as later ones do with NARROW_CELLS."""
NARROW_CELLS = {"Optimization.cellSizeMult": "1"}

_READ_DIFFERENTLY = re.compile(r".*\.(activeTimes|activePeriods|scanInterval|simulateConnectionsOnce)")
"""Settings that bear on the contacts, and whose meaning has changed between versions of ONE."""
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
    own_code: dict[str, str] = field(default_factory=dict)
    """For each part of that ONE that a quick run would not execute, and that raygi does not know, one method of it."""
    class_path: Sequence[str] = ()
    """Where its resources are, on the driver's machine."""
    main: str = MAIN
    java_options: Sequence[str] = ()
    slower: dict[str, str] = field(default_factory=dict)
    """The engine to start from, for each `router_key` that has failed a verification."""
    copies: dict[str, str] = field(default_factory=dict)
    """The store's copy of each folder of the user's, if workers are on other machines and need it."""

    @property
    def jars(self) -> list[str]:
        return [name for name in (self.engine_jar, self.one_jar, *self.copies.values()) if name]

    @property
    def identity(self) -> tuple[str, ...]:
        """All that decides how the user's code runs."""
        return (self.engine_jar, self.one_jar, self.main, *passed_on(self.java_options))

    def own_method(self, parts: Iterable[str]) -> str | None:
        """Why one of these parts cannot be left out, if it cannot."""
        method = next((self.own_code[part] for part in parts if part in self.own_code), None)
        return method and f"its {method} is not one that raygi knows"

    def why_to_move(self, models: Iterable[str], writes_reports: bool) -> str | None:
        """Movement that keeps to its own state cannot change the counts. It may yet write a file, though."""
        parts = [f"movement/{model.replace('.', '/')}" for model in models]
        if method := next(filter(None, (self.own_code.get(f"{part} reaches") for part in parts)), None):
            return f"its {method} uses more than the movement's own state"
        return self.own_method(parts) if writes_reports else None

    def doubt_of_contacts(self, scenario: Scenario) -> str | None:
        """Why raygi cannot be sure how this ONE's world makes the scenario's contacts, if it cannot."""
        if "contacts" in self.unlike or "movement" not in self.unlike:
            return self.unlike.get("contacts")
        if key := next(filter(_READ_DIFFERENTLY.fullmatch, scenario.settings), None):
            return f"versions of ONE differ on {key}"
        return self.why_hosts_may_be_off(scenario)

    def why_hosts_may_be_off(self, scenario: Scenario) -> str | None:
        parts = (f"movement/{model.replace('.', '/')} switches" for model in scenario.movement_models)
        method = next((self.own_code[part] for part in parts if part in self.own_code), None)
        return method and f"its {method} can switch a host off"

    def recorder(self, scenario: Scenario) -> tuple[str, str]:
        """Who finds the contacts, as in `Scenario.recorder`, and why."""
        if scenario.recorder != "one" and (doubt := self.doubt_of_contacts(scenario)):
            return "one", doubt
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
        mover = "" if recorder == "fast" else " ".join([*self.identity[1:], *self.copies.values()])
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
    most_heap_mb: int = 0
    """How far the heap may grow beyond `heap_mb`, because the user's own JVM would let it."""
    working_folder: str = ""
    opened_folders: Sequence[str] = ()
    """Those in which the user's own code may open files."""
    has_few_runs: bool = False
    """Whether they are too few to repay a check of the quick mode."""
    is_brief: bool = False
    """Whether the JVM ends before its optimising compiler would pay."""
    needs_no_ray: bool = False
    """Whether threads will do, unless a Ray is named or running."""
    runs_mutants: bool = False
    """Whether most of its runs are of a class that is new."""


def router_key(scenario: Scenario, router: Router) -> str:
    """Tells the router classes of a run from any others of the same ONE."""
    names = scenario.routers if router.name == AS_CONFIGURED else [STOCK_CLASSES.get(router.family, router.family)]
    return digest(repr((names, [text for _, text in router.sources])))


@functools.lru_cache(maxsize=4096)
def _recording_name(*determinants: object) -> str:
    return f"{RECORDINGS}{digest(' '.join(map(str, determinants)))}.gz"


@functools.cache
def engine_sources() -> dict[str, str]:
    root = shipped("java") / "engine"
    sources = {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in sorted(root.rglob("*.java"))}
    return sources | {
        "raygi/routers/Primitives.java": primitives_source(),
        "raygi/one/KnownMethods.java": _known_methods(),
    }


def _known_methods() -> str:
    lines = "".join(f'"{line}",\n' for line in KNOWN_METHODS.read_text().splitlines())
    return f"package raygi.one;\nfinal class KnownMethods {{ static final String[] LINES = {{\n{lines}}}; }}\n"


def recorder_version() -> str:
    return digest("".join(text for name, text in engine_sources().items() if name.startswith(_RECORDING_SOURCES)))
