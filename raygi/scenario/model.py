"""A checked scenario, and its cases: one for each movement seed and traffic."""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import javaproperties

from raygi.errors import InputError, bounded
from raygi.files import digest
from raygi.notes import listing
from raygi.scenario.settings import MAX_INT

SEED_KEY = "MovementModel.rngSeed"

_NO_EFFECT_ON_CONTACTS = re.compile(
    r"Scenario\.name|Group\d*\.(router|bufferSize|msgTtl|sendQueue|deleteDelivered|mtaPolicy|immunityTime"
    r"|custodyFraction|nmcount|nrofApplications|application\d+)|(\w*Report|\w+Router|GUI|raygi)\..*"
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
    """The one that the user has asked for, or else the quickest that the settings allow."""
    recorder: str
    """Who finds the contacts for `fast`: `fast`, `one-movement` (ONE only moves the hosts) or `one`."""
    isolated: bool
    """Whether it has settings that only ONE can check."""
    instant_sends: bool
    heap_mb: dict[str, int]
    """By engine."""
    stage_mb: int
    """Roughly the heap that the fast engine needs to keep one seed ready."""
    origin: dict[str, Any]
    """From where and how it was read."""
    notes: list[str] = field(default_factory=list)
    one_home: str | None = None
    """The ONE that it was read for."""
    reason: str = ""
    """The first setting that raygi's own engine cannot honour."""
    contacts_reason: str = ""
    """The first that keeps raygi from finding the contacts alone."""
    routing_keys: list[str] = field(default_factory=list)
    """The keys that only the user's routers, applications and reports read."""
    lists: dict[str, list[str]] = field(default_factory=dict)
    """The values of each `[a; b]` list, by its key."""
    local_files: dict[str, str] = field(default_factory=dict)
    """The store's name of each file that the user's classes open, by its path from the working folder."""
    as_written: dict[str, str] = field(default_factory=dict)
    """The user's own spelling of each value that has been made plain."""
    router_faults: dict[str, str] = field(default_factory=dict)
    """What is wrong with a stock router's settings, by its class."""
    varied: dict[str, str] = field(default_factory=dict)
    """The settings that tell it from others of its name, as the log has them."""
    contact_keys: list[str] = field(default_factory=list)
    """The keys of routers and reports that a movement model reads too."""
    as_given: dict[str, Any] = field(default_factory=dict)
    """For a run that writes its reports, ONE reads the user's own files. This has the `arguments` that name them, the
    store's copy of each of the `files` that it then opens, the `changes` to lay over them, and `Settings.output`."""
    needs: str = "fast"
    """The quickest engine that the settings allow."""

    @property
    def movement_models(self) -> list[str]:
        groups = range(1, int(float(self.settings.get("Scenario.nrofHostGroups", 1))) + 1)
        named = (self.settings.get(f"Group{n}.movementModel", self.settings.get("Group.movementModel")) for n in groups)
        return sorted(set(filter(None, named)))

    @property
    def writes_reports(self) -> bool:
        """Whether a run is to make all the report files that the settings ask for."""
        return bool(self.origin.get("writes_reports"))

    @property
    def reports(self) -> list[str]:
        """The report classes that the settings ask for."""
        count = self.settings.get("Report.nrofReports", "")
        keys = (
            f"Report.report{number + 1}" for number in range(int(count) if re.fullmatch("[0-9]{1,4}", count) else 0)
        )
        return [self.settings[key] for key in keys if key in self.settings]

    def left_out(self) -> list[str]:
        """What the settings ask for beyond one run and its message statistics."""
        notes = []
        if self.lists:
            run = f"run {self.origin['run']} of {max(map(len, self.lists.values()))}"
            notes.append(
                f"This is {run}, by the lists in {listing(self.lists)}. --run N makes another, and raygi batch all."
            )
        if others := [name for name in self.reports if name != "MessageStatsReport"]:
            notes.append(f"Only MessageStatsReport is made, not {listing(others)}. raygi batch writes them all.")
        return notes

    @property
    def generates_traffic(self) -> bool:
        return any(re.fullmatch(r"Events\d+\.prefix", key) for key in self.settings)

    @functools.cached_property
    def lifetime(self) -> float:
        """The longest TTL of any group in seconds. Where a group has none, it is the length of the run."""
        groups = range(1, int(float(self.settings.get("Scenario.nrofHostGroups", 1))) + 1)
        minutes = [self.settings.get(f"Group{n}.msgTtl", self.settings.get("Group.msgTtl", "-1")) for n in groups]
        end = float(self.settings["Scenario.endTime"])
        return max(
            (60 * float(each) if re.fullmatch(r"[0-9]+\.?[0-9]*", each) else end for each in minutes), default=end
        )

    @property
    def seed(self) -> int:
        return int(self.settings.get(SEED_KEY, 0))

    def case(self, seed: int | None = None, fresh_traffic: bool = False) -> "Case":
        """ONE seeds traffic by its prefix alone, so fresh traffic adds the movement seed to every prefix."""
        seed = self.seed if seed is None else bounded("A movement seed", seed, -(10**18), 10**18)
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
                is_prefix = re.fullmatch(r"Events\d+\.prefix", key)
                settings[key] = value + self.traffic if is_prefix else value.replace(f"%%{SEED_KEY}%%", str(self.seed))
        return settings

    @functools.cached_property
    def text(self) -> str:
        return format_settings(self.settings)

    @functools.cached_property
    def settings_key(self) -> str:
        return digest(self.text + repr(self.scenario.local_files))

    @functools.cached_property
    def key(self) -> str:
        """In a sweep, the same settings may be run under two numbers, and on two engines."""
        scenario = self.scenario
        if not scenario.writes_reports:
            return self.settings_key
        return digest(repr((self.settings_key, scenario.engine, scenario.origin, scenario.as_given)))

    @functools.cached_property
    def stage_key(self) -> str:
        """Cases with equal keys differ at most in the routers' own settings."""
        return digest(repr([pair for pair in sorted(self.settings.items()) if "Router." not in pair[0]]))

    @functools.cached_property
    def contacts_key(self) -> str:
        """Cases with equal keys have the same contacts."""
        return digest(repr((sorted(self.contact_settings.items()), self.scenario.local_files)))

    @functools.cached_property
    def contact_settings(self) -> dict[str, str]:
        """Those that may bear on the contacts."""
        scenario = self.scenario
        return {
            key: value
            for key, value in self.settings.items()
            if key in scenario.contact_keys
            or not (_NO_EFFECT_ON_CONTACTS.fullmatch(key) or key in scenario.routing_keys)
        }

    def with_settings(self, changes: Mapping[str, str], only_routing: bool = False) -> "Case":
        """For settings that need no check, and that name no file."""
        routing_keys = [*self.scenario.routing_keys, *(changes if only_routing else ())]
        scenario = replace(self.scenario, settings=self.scenario.settings | dict(changes), routing_keys=routing_keys)
        if given := scenario.as_given:
            scenario = replace(scenario, as_given=given | {"changes": given["changes"] | dict(changes)})
        return replace(self, scenario=scenario)

    def for_all_groups(self, **values: str) -> dict[str, str]:
        """The settings with some group keys set for every group."""
        own = re.compile(rf"Group\d+\.({'|'.join(values)})")
        kept = {key: value for key, value in self.settings.items() if not own.fullmatch(key)}
        return kept | {f"Group.{key}": value for key, value in values.items()}


def distinctly_named(scenarios: Scenario | Sequence[Scenario]) -> list[Scenario]:
    """The log tells scenarios apart by name."""
    listed = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
    names = [scenario.name for scenario in listed]
    if not names or len(set(names)) < len(names):
        raise InputError(f"The scenarios are named {names}. Give at least one, and each its own Scenario.name.")
    return listed


def format_settings(settings: Mapping[str, str]) -> str:
    return javaproperties.dumps(settings, timestamp=False, sort_keys=True)
