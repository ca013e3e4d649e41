"""Finds out in which parts raygi may stand in for a ONE.

A part must pass two checks. Its methods must be ones that we know, because an edit may show too rarely for any test
to catch. And it must give raygi's very results on a test scenario, because the known versions differ.
"""

import dataclasses
import json
from collections.abc import Callable
from pathlib import Path

from raygi.engines.known import KNOWN as KNOWN
from raygi.engines.known import outer_class, strange_methods
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import GRID, MAIN, NARROW_CELLS, JvmSpec, Toolkit
from raygi.errors import InputError
from raygi.files import digest
from raygi.jvm.options import needing_own_jvm
from raygi.routers import Router
from raygi.routers.catalog import STOCK_CLASSES
from raygi.scenario import Scenario, load_scenario
from raygi.scenario.keys import is_stock_key
from raygi.scenario.layers import read_layers
from raygi.scenario.properties import choose_run
from raygi.store import Store

_MOST_SECONDS = 30
"""For a run of the test scenario, which edited code may never finish."""

_CONTACTS = """core/DTNSim core/Settings core/SimScenario core/SimClock core/World core/DTNHost core/Coord
    core/NetworkInterface core/ModuleCommunicationBus interfaces/SimpleBroadcastInterface interfaces/ConnectivityGrid
    ui/DTNSimUI ui/DTNSimTextUI util/ActivenessHandler input/EventQueueHandler input/ExternalEventsQueue
    input/StandardEventsReader input/MessageEventGenerator input/ScheduledUpdatesQueue input/ExternalEvent
    input/ConnectionEvent"""
_MOVEMENT = """movement/MovementModel movement/Path movement/RandomWaypoint movement/StationaryMovement
    movement/MapBasedMovement movement/ShortestPathMapBasedMovement movement/MapRouteMovement movement/map/MapNode
    movement/map/SimMap movement/map/MapRoute movement/map/DijkstraPathFinder movement/map/PointsOfInterest
    input/WKTReader input/WKTMapReader"""
_ROUTING = """core/Message core/Connection core/CBRConnection input/MessageEvent input/MessageCreateEvent
    routing/MessageRouter routing/ActiveRouter routing/util/MessageTransferAcceptPolicy util/Tuple report/Report
    report/MessageStatsReport"""
_STOOD_IN_FOR = {name: stock for name, stock in STOCK_CLASSES.items() if Router(name).runs_fast}
PARTS = {
    "contacts": [],
    "movement": (_CONTACTS + " " + _MOVEMENT).split(),
    "routing": (_CONTACTS + " " + _ROUTING).split(),
    "links": ["core/Connection", "core/CBRConnection"],
    **{stock: [f"routing/{stock}"] for stock in _STOOD_IN_FOR.values()},
}
"""The classes of each part. The contacts rest on fewer methods, of more versions, as `Toolkit.own_code` tells."""
CLASSES = list(dict.fromkeys(name for names in PARTS.values() for name in names))

# Every movement model of ours; full buffers, broken sends and spent messages; odd copy counts.
_TEST_SETTINGS = {
    "Scenario.endTime": 420,
    "Scenario.updateInterval": 1,
    "MovementModel.warmup": 60,
    "Group.nrofHosts": 5,
    "Group.waitTime": "0,30",
    "Group.speed": "8,30",
    "Group.msgTtl": 3,
    "Group.bufferSize": "3M",
    "Group3.movementModel": "MapBasedMovement",
    "Group5.movementModel": "RandomWaypoint",
    "Group5.speed": "40,60",
    "btInterface.transmitRange": 500,
    "Optimization.cellSizeMult": 3,
    "Events1.hosts": "0,21",
    "Events1.interval": "3,9",
    "SprayAndWaitRouter.nrofCopies": 7,
}


def differences(toolkit: Toolkit, store: Store, home: Path | None = None) -> dict[str, str]:
    """Why raygi cannot stand in for each part that it cannot. Each ONE is examined once."""
    own = _own_settings(home / toolkit.defaults) if home else {}

    def examine() -> str:
        # Assertions and agents would send the test itself to stock ONE.
        plain = dataclasses.replace(toolkit, java_options=[o for o in toolkit.java_options if not needing_own_jvm([o])])
        with Simulator(JvmSpec(plain, 512, _MOST_SECONDS, is_brief=True), store) as simulator:
            simulator.recording_timeout = _MOST_SECONDS
            return json.dumps(_examine(simulator, plain, store, own))

    key = digest(repr((toolkit.identity, toolkit.java_major, KNOWN.read_text(), PARTS, _TEST_SETTINGS, own)))
    return dict(json.loads(store.remember(key, examine)))


def _own_settings(defaults: Path) -> dict[str, str]:
    """An edited ONE may refuse to start without settings of its own."""
    try:
        entries = choose_run(read_layers(defaults, [], []), 1)
    except InputError:
        return {}
    return {key: entry.value for key, entry in entries.items() if not is_stock_key(key)}


def own_code(toolkit: Toolkit, store: Store) -> dict[str, str]:
    """As `Toolkit.own_code` has it."""

    def survey() -> str:
        with Simulator(JvmSpec(toolkit, 512, 600, is_brief=True), store) as simulator:
            return simulator.examine("leftOut")

    lines = store.remember(digest(repr((toolkit.jars, "own code"))), survey).splitlines()
    return {part: method for line in lines for part, _, method in [line.partition("=")]}


def _examine(simulator: Simulator, toolkit: Toolkit, store: Store, own: dict[str, str]) -> dict[str, str]:
    strange, unlike = strange_methods(simulator.methods_of(CLASSES)), {}
    for part, names in PARTS.items():
        if method := next((name for name in strange if outer_class(name) in names), None):
            unlike[part] = f"its {method.partition('(')[0].replace('/', '.')} is not one that raygi knows"
    if reason := toolkit.own_method(["world", "radio", "events"]):
        unlike = dict.fromkeys(("contacts", "movement", "routing"), reason) | unlike
    if toolkit.main != MAIN:
        unlike |= dict.fromkeys(("contacts", "movement", "routing"), f"its script starts {toolkit.main}")
    ours = load_scenario("city-40", _TEST_SETTINGS)
    ours = dataclasses.replace(ours, settings=own | ours.settings)
    moved, linked = (dataclasses.replace(ours, recorder=recorder) for recorder in ("one-movement", "one"))

    def contacts(scenario: Scenario) -> bytes | None:
        if failure := simulator.record(scenario.case()):
            raise InputError(failure)
        return store.read(toolkit.recording_of(scenario.case()))

    def routes_alike(name: str) -> bool:
        both = (linked, dataclasses.replace(ours, engine="one"))
        (_, first), (_, second) = (simulator.report(scenario.case(), Router(name)) for scenario in both)
        return first == second != ""

    def test(part: str, reason: str, agrees: Callable[[], bool]) -> None:
        try:
            if part not in unlike and not agrees():
                unlike[part] = reason
        except InputError:
            unlike[part] = "it cannot run raygi's test scenario"

    def links_alike() -> bool:
        if contacts(moved) == contacts(linked):
            return True
        unlike.setdefault("movement", "its grid is of an older kind")
        unlike[GRID] = "its cells are as wide as a radio's range"
        return contacts(dataclasses.replace(moved, settings=moved.settings | NARROW_CELLS)) == contacts(linked)

    test("contacts", "it finds contacts differently", links_alike)
    test("movement", "it moves hosts differently", lambda: contacts(ours) == contacts(moved))
    # raygi's PRoPHETs break ties in a way of their own, so only their classes can be compared.
    exact = [name for name in _STOOD_IN_FOR if not Router(name).is_ours]
    for name in exact if "routing" not in unlike else ():
        test(STOCK_CLASSES[name], f"its {STOCK_CLASSES[name]} routes differently", lambda: routes_alike(name))  # noqa: B023
    test("routing", "it routes differently", lambda: any(STOCK_CLASSES[name] not in unlike for name in exact))
    return unlike
