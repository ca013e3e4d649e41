"""run.json: what a run was asked to do, with which inputs and versions, and what came of it."""

import dataclasses
import importlib.metadata
import json
import platform
import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import read_text, write_atomically
from raygi.jvm.options import passed_on
from raygi.notes import counted
from raygi.scenario import Scenario
from raygi.search.config import SearchConfig
from raygi.search.outcome import Finalist as Finalist
from raygi.search.outcome import Outcome as Outcome

FORMAT_VERSION = 3
MANIFEST = "run.json"

_FEW, _NEARLY_ALL = 0.05, 0.95
"""Shares of contacts. A few agree by chance."""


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
    arrangements: list[str] = field(default_factory=list)
    """Which parts raygi did, which the user's ONE, and why."""
    variety: dict[str, str] = field(default_factory=dict)
    """What tells each scenario's runs apart: `seeds`, `traffic` or `nothing`."""
    sweep: dict[str, Any] | None = None
    """For a batch: its `key`, the `routers` of its runs, and the runs that were `pending` when it last began."""
    format_version: int = FORMAT_VERSION
    """Of the raygi that bred the search's latest rows."""
    test_scenarios: list[Scenario] = field(default_factory=list)
    """Where the winner is tested, unless that is on other seeds of the `scenarios`."""
    earlier_halves: dict[str, str] = field(default_factory=dict)
    """For a test scenario that is the later half of a trace, the name of the earlier one."""
    seen_contacts: dict[str, float] = field(default_factory=dict)
    """For each tested scenario, the share of its contacts that the search trained on."""
    vary: list[str] = field(default_factory=list)
    """The values of `--vary` that a search's scenarios were made with."""

    @property
    def tested(self) -> list[Scenario]:
        return self.test_scenarios or self.scenarios

    @property
    def all_scenarios(self) -> list[Scenario]:
        return list({scenario.name: scenario for scenario in (*self.scenarios, *self.test_scenarios)}.values())

    def tested_on(self, name: str) -> str:
        """What a scenario's test figures are, in words."""
        config, variety = self.config, self.variety.get(name, "seeds")
        assert config
        is_trained_on = any(scenario.name == name for scenario in self.scenarios)
        seen = self.seen_contacts.get(name, float(is_trained_on and variety != "seeds"))
        if variety == "nothing" and is_trained_on:
            return "on its one run, which the search trained on"
        count = len(config.test_on) or config.test_seeds
        if variety == "nothing":
            cases = "on its one run"
        elif variety == "traffic" or seen > _NEARLY_ALL or name in self.earlier_halves:
            cases = f"medians over {count} sets of traffic" if count > 1 else "on one set of traffic"
        else:
            cases = self._seeds_in_words(name, count, is_unseen=is_trained_on and not config.test_on and seen < _FEW)
        if seen > _NEARLY_ALL:
            return f"{cases}, on the same contacts that the search trained on"
        if seen >= _FEW:
            return f"{cases}; the search trained on {seen:.0%} of these contacts"
        return cases if is_trained_on else f"{cases}, on contacts that the search never saw"

    def _seeds_in_words(self, name: str, count: int, is_unseen: bool) -> str:
        assert self.config
        kind = "unseen seed" if is_unseen else "seed"
        if count == 1:
            return f"on one {kind}"
        generates_traffic = any(scenario.name == name and scenario.generates_traffic for scenario in self.tested)
        has_traffic = is_unseen and generates_traffic and self.config.genome.traits.fresh_traffic
        return f"medians over {counted(count, kind)}{' and traffic' if has_traffic else ''}"

    def save(self, folder: Path) -> None:
        content = {"format_version": self.format_version} | dataclasses.asdict(self)
        content["state"] = self.config.state._asdict() if self.config else {}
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
            if content["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path} was written by a later raygi. Upgrade raygi to open it.")
            content["scenarios"] = [Scenario(**scenario) for scenario in content["scenarios"]]
            content["test_scenarios"] = [Scenario(**scenario) for scenario in content.get("test_scenarios", ())]
            state = content.pop("state", {})
            content["config"] = content["config"] and SearchConfig(**content["config"], **state)
            content["outcome"] = content["outcome"] and _outcome(content["outcome"])
            return cls(**content)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(f"{path} is damaged ({error}). Restore it from a copy.") from None


def _outcome(content: dict[str, Any]) -> Outcome:
    finalists: dict[str, Any] = {
        "winner": Finalist(**content["winner"]),
        "front": [Finalist(**each) for each in content["front"]],
    }
    return Outcome(**content | finalists)


def current_versions(spec: JvmSpec) -> dict[str, str]:
    toolkit = spec.toolkit
    versions = {name: importlib.metadata.version(name) for name in ("raygi", "ray", "pyarrow")}
    jars = {"engine": Path(toolkit.engine_jar).stem, "one": Path(toolkit.one_jar).stem, "one_used": spec.one_digest}
    if options := passed_on(toolkit.java_options):
        versions["java_options"] = shlex.join(options)
    return versions | {"python": platform.python_version(), "java": str(toolkit.java_major)} | jars
