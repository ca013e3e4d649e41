"""run.json: what a run was asked to do, with which inputs and versions, and what came of it."""

import dataclasses
import importlib.metadata
import json
import platform
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from raygi.errors import InputError
from raygi.files import read_text, write_atomically
from raygi.jvm.build import Toolkit
from raygi.progress import Means
from raygi.scenario import Scenario
from raygi.search.config import SearchConfig

FORMAT_VERSION = 1
MANIFEST = "run.json"


@dataclass
class Finalist:
    """A program that the search put forward, with its means over the cases that it was chosen on."""

    search: int
    individual: int
    program: str
    size: int
    means: Means


@dataclass
class Outcome:
    winner: Finalist
    """Its program is the minimised one."""
    fitness: float
    """The winner's mean delivery on the training cases."""
    feasible: bool
    front: list[Finalist]
    """Empty with one objective."""
    baselines: dict[str, str]
    """The baseline router of each scenario."""
    medians: dict[str, dict[str, Means]]
    """On the test cases: by scenario, then for `winner` and `baseline`."""


@dataclass
class Manifest:
    scenarios: list[Scenario]
    config: SearchConfig | None
    """None for a comparison."""
    versions: dict[str, str] = field(default_factory=dict)
    cluster: dict[str, str] | None = None
    """The cluster `file` and the `job` on its head, if the run is there."""
    search_seconds: float = 0.0
    outcome: Outcome | None = None

    def save(self, folder: Path) -> None:
        content = {"format_version": FORMAT_VERSION, **dataclasses.asdict(self)}
        # NaN is not JSON; it stands for a measure that a run with no deliveries does not have.
        content = json.loads(json.dumps(content), parse_constant=lambda _: None)
        write_atomically(folder / MANIFEST, json.dumps(content, indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "Manifest":
        path = folder / MANIFEST
        if not path.is_file():
            raise InputError(f"{folder} is not a run folder: it has no {MANIFEST}. Name one that raygi wrote.")
        try:
            content = json.loads(read_text(path))
            if content.pop("format_version") > FORMAT_VERSION:
                raise InputError(f"{path} was written by a later raygi. Upgrade raygi to open it.")
            content["scenarios"] = [Scenario(**scenario) for scenario in content["scenarios"]]
            content["config"] = content["config"] and SearchConfig(**content["config"])
            content["outcome"] = content["outcome"] and _outcome(content["outcome"])
            return cls(**content)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(f"{path} is damaged ({error}). Restore it from a copy.") from None


def _outcome(content: dict[str, Any]) -> Outcome:
    finalists = {"winner": Finalist(**content["winner"]), "front": [Finalist(**each) for each in content["front"]]}
    return Outcome(**content | finalists)


def current_versions(toolkit: Toolkit) -> dict[str, str]:
    versions = {name: importlib.metadata.version(name) for name in ("raygi", "ray", "pyarrow")}
    jars = {"engine": Path(toolkit.engine_jar).stem, "one": Path(toolkit.one_jar).stem}
    return versions | {"python": platform.python_version(), "java": str(toolkit.java_major)} | jars
