"""A checked scenario, and its cases: one for each movement seed and traffic."""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import javaproperties

from raygi.errors import InputError
from raygi.files import digest
from raygi.scenario.settings import MAX_INT

SEED_KEY = "MovementModel.rngSeed"

_NO_EFFECT_ON_CONTACTS = re.compile(
    r"Scenario\.name|Group\d*\.(router|bufferSize|msgTtl|sendQueue|deleteDelivered)|(\w*Report|\w+Router|GUI|raygi)\..*"
)


@dataclass(frozen=True)
class Scenario:
    """Plain data, so that it can travel to workers and be saved as JSON."""

    name: str
    settings: dict[str, str]
    """With plain numbers, and with the store's names for files."""
    files: list[str]
    inputs: dict[str, str]
    """The hash of every data file, by its path."""
    hosts: int
    routers: list[str]
    """The classes that the groups name."""
    engine: str
    recorder: str
    """Who finds the contacts for `fast`: `fast`, `one-movement` (ONE only moves the hosts) or `one`."""
    isolated: bool
    """Whether it uses parts of ONE that may keep state between runs."""
    instant_sends: bool
    heap_mb: dict[str, int]
    """By engine."""
    stage_mb: int
    """Roughly the heap that the fast engine needs to keep one seed ready."""
    origin: dict[str, Any]
    """The arguments with which `load_scenario` reads it again."""
    notes: list[str] = field(default_factory=list)

    @property
    def seed(self) -> int:
        return int(self.settings.get(SEED_KEY, 0))

    def case(self, seed: int | None = None, fresh_traffic: bool = False) -> "Case":
        """ONE seeds traffic by its prefix alone, so fresh traffic adds the movement seed to every prefix."""
        seed = self.seed if seed is None else seed
        if not -MAX_INT - 1 <= seed <= MAX_INT:
            raise InputError(f"The movement seed {seed} is out of range. Use one from {-MAX_INT - 1} to {MAX_INT}.")
        return Case(self, seed, f"{seed}_" if fresh_traffic else "")


@dataclass(frozen=True, eq=False)
class Case:
    scenario: Scenario
    seed: int
    traffic: str
    """What is added to the traffic prefixes."""

    @functools.cached_property
    def settings(self) -> dict[str, str]:
        settings = {SEED_KEY: str(self.seed)}
        for key, value in self.scenario.settings.items():
            if key != SEED_KEY:
                suffix = self.traffic if re.fullmatch(r"Events\d+\.prefix", key) else ""
                settings[key] = value.replace(f"%%{SEED_KEY}%%", str(self.seed)) + suffix
        return settings

    @functools.cached_property
    def text(self) -> str:
        return format_settings(self.settings)

    @functools.cached_property
    def key(self) -> str:
        return digest(self.text)

    @functools.cached_property
    def contacts_key(self) -> str:
        """Cases with equal keys have the same contacts."""
        return digest(
            format_settings({k: v for k, v in self.settings.items() if not _NO_EFFECT_ON_CONTACTS.fullmatch(k)})
        )

    def text_with(self, for_all_groups: Mapping[str, str], others: Mapping[str, str]) -> str:
        """The settings with some group keys set for every group, and some other keys set."""
        own = re.compile(rf"Group\d+\.({'|'.join(for_all_groups)})")
        kept = {key: value for key, value in self.settings.items() if not own.fullmatch(key)}
        return format_settings(kept | {f"Group.{key}": value for key, value in for_all_groups.items()} | dict(others))


def distinctly_named(scenarios: Scenario | Sequence[Scenario]) -> list[Scenario]:
    """The log tells scenarios apart by name."""
    listed = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
    names = [scenario.name for scenario in listed]
    if not names or len(set(names)) < len(names):
        raise InputError(f"The scenarios are named {names}. Give at least one, and each its own Scenario.name.")
    return listed


def format_settings(settings: Mapping[str, str]) -> str:
    return javaproperties.dumps(settings, timestamp=False, sort_keys=True)
