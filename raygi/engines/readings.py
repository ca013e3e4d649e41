"""Finds out which settings a router reads, by watching ONE build it, and chooses the ranges for tuning them."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.engines import one
from raygi.engines.base import name_of
from raygi.engines.fast import stand_in
from raygi.engines.prepare import build_toolkit, check_router, one_for
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.genomes.ranges import REAL, SWITCH, WHOLE, Range, Wish, is_of_the_scenario, parse_wishes, value_of
from raygi.jvm.one import read_classes
from raygi.notes import listing, log
from raygi.resources import Resources
from raygi.routers import Router
from raygi.routers.catalog import SETTING_NAMES, STOCK_CLASSES
from raygi.scenario import Scenario
from raygi.scenario.sweep import check_keys
from raygi.store import Store

_KINDS = {"getInt": WHOLE, "getLong": WHOLE, "getDouble": REAL, "getBoolean": SWITCH}
_UNDER_ALL_ROUTERS = re.compile(r"routing\.(ActiveRouter|MessageRouter|util\..*)")
_KINDS_IN_OUR_ROUTERS = {"copies": WHOLE, "binary": SWITCH, "secondsInUnit": WHOLE, "beta": REAL, "gamma": REAL}


class Reading(NamedTuple):
    kind: str | None
    """None if it is neither a number nor a switch."""
    start: float | None
    is_own: bool = True
    """Whether the router's own classes read it, and not those that all routers stand on."""
    is_shared: bool = False
    """Whether anything but routing reads it too."""


class _Build(NamedTuple):
    methods: dict[str, set[str]]
    """By key, the methods with which routing reads it."""
    callers: dict[str, set[str]]
    fields: dict[str, float]
    refusal: str


class _Watcher:
    def __init__(self, simulator: Simulator, scenario: Scenario, router: Router) -> None:
        self._simulator, self._case, self._router = simulator, scenario.case(), router
        self._settings = one.router_settings(self._case, router) | one.STATISTICS_ONLY | {"MovementModel.warmup": "0"}

    def build(self, changes: Mapping[str, str]) -> _Build:
        simulator, settings = self._simulator, self._settings | dict(changes)
        classes = one.router_classes(simulator, self._case, self._router)
        reply = simulator.ask(
            {"do": "readSettings", **classes, **one.start_request(simulator.toolkit, self._case, settings)}
        )
        refusal = reply.remarks.get("refused", "") if reply.status == "ok" else reply.text
        found = _Build({}, {}, {}, refusal.strip(" ."))
        for kind, *words in (line.split("\t") for line in reply.text.splitlines() if reply.status == "ok"):
            if kind == "holds":
                found.fields[words[0]] = float(words[1])
            elif len(words) == 4:
                own_key, fallback, method, caller = words
                key = own_key if settings.get(own_key) else fallback
                found.callers.setdefault(key, set()).add(caller)
                if caller.startswith("routing."):
                    found.methods.setdefault(key, set()).add(method)
        return found

    def readings(self) -> dict[str, Reading]:
        plain = self.build({})
        if plain.refusal:
            raise InputError(f"The ONE refuses {self._case.scenario.name}: {plain.refusal}. Correct that setting.")
        return {key: self._reading(key, plain) for key in plain.methods if not is_of_the_scenario(key)}

    def _reading(self, key: str, plain: _Build) -> Reading:
        """A setting that is not set shows its kind once it is, and its default in the field that it then changes."""
        methods, start = plain.methods[key], value_of(self._settings.get(key, ""))
        if not self._settings.get(key):
            trial = self.build({key: "1"})
            methods = trial.methods.get(key, methods)
            changed = [(was, now) for path, now in trial.fields.items() if (was := plain.fields.get(path, now)) != now]
            start = next((was / now for was, now in sorted(changed, key=lambda pair: pair[1] != 1) if now), None)
        callers = plain.callers[key]
        is_own = any(name.startswith("routing.") and not _UNDER_ALL_ROUTERS.fullmatch(name) for name in callers)
        kind = next((kind for method, kind in _KINDS.items() if method in methods), None)
        return Reading(kind, start, is_own, not all(name.startswith("routing.") for name in callers))


def ranges_for(scenario: Scenario, router: Router, tune: Sequence[str], resources: Resources) -> list[Range]:
    """With nothing to `tune`, the numbers that the router's own classes read."""
    wishes, name = parse_wishes(tune), name_of(scenario, router)
    if router.program or ":" in router.name or (router.runs_fast and router.name not in STOCK_CLASSES):
        raise InputError(
            f"--router {router.label} has no settings in The ONE. Give a class, a Java file, or one of"
            f" {', '.join(STOCK_CLASSES)}."
        )
    with _watching(scenario, router, resources) as watcher:
        home = one_for([scenario], resources)
        readings = watcher.readings() if watcher else _of_our_router(stand_in(scenario, router), scenario, home)
        ranges = [_wished(wish, readings, scenario, router) for wish in wishes] or _offered(readings, name)
        for each in ranges if watcher else ():
            assert watcher
            for end in map(each.written, (each.low, each.high)):
                if refusal := watcher.build({each.key: end}).refusal:
                    raise InputError(f"{name} refuses {each.key} = {end}: {refusal}. Narrow '{each}' with --tune.")
    for each in ranges:
        if not watcher and each.kind == WHOLE and each.low < 1 and each.key in readings:
            raise InputError(f"--tune: {each.key} must be at least 1. Raise the lower end.")
    log.info(f"Tuning {', '.join(map(str, ranges))}.")
    return ranges


@contextlib.contextmanager
def _watching(scenario: Scenario, router: Router, resources: Resources) -> Iterator[_Watcher | None]:
    """Nobody watches a router that raygi runs by itself."""
    store = Store()
    toolkit = build_toolkit(store, one_for([scenario], resources), resources.java_options)
    check_router(toolkit, scenario, router)
    if not toolkit.one_jar or router.is_ours:
        yield None
    else:
        folder = scenario.origin.get("folder") or ""
        spec = JvmSpec(toolkit, scenario.heap_mb["one"], resources.timeout, working_folder=folder, is_brief=True)
        with Simulator(spec, store) as simulator:
            yield _Watcher(simulator, scenario, router)


def _of_our_router(router: Router, scenario: Scenario, home: Path | None) -> dict[str, Reading]:
    """The result is for the user's ONE, and some versions of its PRoPHET have no setting for gamma."""
    space = STOCK_CLASSES[router.family]
    classes = read_classes(home) if home else None
    known = classes.literals(f"routing/{space}") if classes and f"routing/{space}" in classes.names else None
    return {
        f"{space}.{SETTING_NAMES[name]}": Reading(_KINDS_IN_OUR_ROUTERS[name], value_of(value))
        for name, value in router.parameters(scenario.settings).items()
        if not known or SETTING_NAMES[name] in known
    }


def _offered(readings: Mapping[str, Reading], name: str) -> list[Range]:
    own = {key: each for key, each in readings.items() if each.kind and each.is_own and not each.is_shared}
    ranges = [
        Range.around(key, each.kind, each.start)
        for key, each in own.items()
        if each.kind and each.kind != SWITCH and each.start is not None
    ]
    others = [key for key in own if key not in {each.key for each in ranges}]
    if not ranges:
        example = f"{others[0]}=LOW:HIGH" if others else "KEY=LOW:HIGH"
        raise InputError(
            f"{name} was not seen to read a number of its own from the settings. Name one with --tune '{example}',"
            " or change its code with --grammar source."
        )
    if others:
        log.info(f"{name} also reads {listing(others)}. To tune that too, name every setting with --tune.")
    return ranges


def _wished(wish: Wish, readings: Mapping[str, Reading], scenario: Scenario, router: Router) -> Range:
    key, name = wish.key, name_of(scenario, router)
    reading = readings.get(key)
    if reading is None:
        numbers = listing((key for key, each in readings.items() if each.kind and each.is_own), 8) or "none"
        own_sources = "".join(text for _, text in router.sources)
        check_keys(scenario, [key], "--tune", own_sources)
        space = key.rpartition(".")[0]
        if not scenario.one_home or (space in STOCK_CLASSES.values() and not own_sources):
            raise InputError(f"--tune: {name} does not read {key}. The settings that it reads: {numbers}.")
        log.warning(f"{name} was not seen to read {key} while it was built. The settings that it read: {numbers}.")
        reading = Reading(None, value_of(scenario.settings.get(key, "")))
    if reading.is_shared:
        raise InputError(f"--tune: more than the router reads {key}. To compare values, use --vary.")
    if wish.ends:
        return wish.as_range(reading.kind, reading.start)
    if reading.kind is None or (reading.start is None and reading.kind != SWITCH):
        raise InputError(f"--tune: raygi cannot tell which values suit {key}. Write '{key}=LOW:HIGH'.")
    return Range.around(key, reading.kind, reading.start or 0)._replace(start=reading.start)
