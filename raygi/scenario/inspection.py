"""Checks a scenario's settings, and finds out which of them only The ONE can honour."""

import re
from dataclasses import replace

from raygi.errors import InputError, quote
from raygi.jvm.classes import Classes
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.keys import is_stock_key
from raygi.scenario.model import SEED_KEY
from raygi.scenario.properties import PATH_KEY, unfilled
from raygi.scenario.roadmap import RoadMap
from raygi.scenario.settings import MAX_INT, Settings
from raygi.scenario.trace import TINY_MESSAGE, parse_trace
from raygi.scenario.traffic import check_generator, ids_may_repeat

MAX_HOSTS = 20_000
MAX_TICKS = 50_000_000
MAX_TTL = MAX_INT // 60

_OUR_MAP_MODELS = ("MapBasedMovement", "ShortestPathMapBasedMovement", "MapRouteMovement")
_OUR_MODELS = (*_OUR_MAP_MODELS, "RandomWaypoint", "StationaryMovement")
_MAP_MODELS = (*_OUR_MAP_MODELS, "BusMovement", "BusTravellerMovement", "CarMovement", "WorkingDayMovement")
_IDLE_WITHOUT_HOSTS = {"RandomWalk", "RandomDirection", "ClusterMovement", "GridLocation", "LinearFormation"}
_IDLE_WITHOUT_HOSTS |= {"LinearMovement", "ExternalMovement", "ExternalPathMovement", "BusMovement", "CarMovement"}
"""The models of ONE that draw no random number until a host is made. Others change how the other groups move."""
_SWITCH_RADIOS_OFF = ("initialEnergy", "net.activeTimes", "net.activePeriods")
_OUTPUT_KEY = re.compile(r"GUI\..*|.*\.(reportDir|output)")
_SEES_THE_NETWORK = {"getRouter", "getMessageCollection", "getNrofMessages", "getBufferOccupancy", "getConnections"}
_SEES_THE_NETWORK |= {"getInterfaces", "getInterface", "getProperty", "subscribe", "updateProperty", "addProperty"}
_OPENS_FILES = {"java/io/FileReader", "java/io/FileInputStream", "java/util/Scanner", "java/nio/file/Files"}


class Inspection:
    """Each of the four lists holds reasons: ONE must move the hosts, or find the contacts; its classes must route; or
    it must do all of that at once, because the routing can change the contacts."""

    def __init__(
        self, settings: Settings, files: DataFiles, classes: Classes | None = None, checks: bool = True
    ) -> None:
        self._settings, self._files, self._classes = settings, files, classes
        self.moved_by_one: list[str] = []
        self.linked_by_one: list[str] = []
        self.routed_by_one: list[str] = []
        self.run_by_one: list[str] = []
        self.instant_sends = False
        self.radios: list[list[str]] = []
        self.routers: set[str] = set()
        self.router_faults: dict[str, str] = {}
        """What is wrong with the settings of a router, by its class. It matters only if that router runs."""
        self.grid_cells = 0.0
        self.events = 0.0
        self.map_belongs_to_one = False
        self._stops_one: list[str] = []
        self._map: RoadMap | None = None
        if not checks:
            self._leave_all_to_one()
            return
        self._check_general()
        self._groups = settings.integer("Scenario.nrofHostGroups", 1, MAX_HOSTS)
        for number in range(1, self._groups + 1):
            self._check_group(settings.within(f"Group{number}", "Group"))
        self._check_events()
        self._check_protocols()
        if self.moved_by_one or self.linked_by_one or self.routed_by_one or self.run_by_one:
            self._pass_on_stock_files()
        if classes:
            self._pass_on_own_files(classes)
        self._note_what_stops_one()

    def _leave_all_to_one(self) -> None:
        """Reads only what raygi's log needs."""
        settings = self._settings
        self.ticks = settings.number("Scenario.endTime", 0, 10**12)
        settings.integer("Scenario.nrofHostGroups", 1, default=1)
        settings.integer("MovementModel.rngSeed", -MAX_INT - 1, default=0)
        self.routers = {
            entry.value for key, entry in settings.entries.items() if re.fullmatch(r"Group\d*\.router", key)
        }
        self.run_by_one.append("--engine stock")
        self._files.stored.clear()
        self._files.as_they_are.clear()

    def _check_general(self) -> None:
        settings = self._settings
        if "\n" in settings.text("Scenario.name"):
            raise settings.error("Scenario.name", "keep the name on one line.")
        if missing := unfilled(settings.text("Scenario.name"), SEED_KEY):
            raise settings.error("Scenario.name", f"it refers to {quote(missing)}, which is not set. Set or remove it.")
        self._moves_make_links = settings.flag("Scenario.simulateConnections")
        self._end = settings.number("Scenario.endTime", 0.001, 10**9)
        step = self._step = settings.number("Scenario.updateInterval", 0.000001, 10**9)
        warmup = (
            max(0, settings.number("MovementModel.warmup", -MAX_INT)) if settings.has("MovementModel.warmup") else 0
        )
        self.ticks = (self._end + warmup) / step
        if self.ticks > MAX_TICKS:
            problem = f"with the warm-up that is {self.ticks:,.0f} ticks; the limit is {MAX_TICKS:,}"
            raise settings.error("Scenario.endTime", f"{problem}. Shorten it, or raise Scenario.updateInterval.")
        self._world = settings.numbers("MovementModel.worldSize", [2], whole=True)
        settings.integer("MovementModel.rngSeed", -MAX_INT - 1, default=0)
        self._cell_multiple = settings.integer("Optimization.cellSizeMult", 1, default=5)
        settings.flag("Optimization.randomizeUpdateOrder", True)
        settings.flag("Optimization.simulateConnectionsOnce", False)
        report = settings.within("MessageStatsReport", "Report")
        report.integer("warmup", -MAX_INT, default=0)
        report.integer("precision", -MAX_INT, 1000, default=4)
        if settings.has("raygi.moveWith") and settings.text("raygi.moveWith") not in ("fast", "one"):
            raise settings.error("raygi.moveWith", "write fast or one.")

    def _check_group(self, group: Settings) -> None:
        group.text("groupID")
        count = group.integer("nrofHosts", 0, MAX_HOSTS)
        if len(self.radios) + count > MAX_HOSTS:
            raise group.error("nrofHosts", f"that makes more than {MAX_HOSTS:,} hosts, the limit. Use fewer.")
        radios = [group.text(f"interface{i + 1}") for i in range(group.integer("nrofInterfaces", 0, 64))]
        for radio in radios:
            self._check_radio(self._settings.within(radio))
        if len(set(radios)) < len(radios):
            self.run_by_one.append(f"the repeated interface of {group.key('nrofInterfaces')}")
        if count and not radios:
            self.routed_by_one.append(f"{group.key('nrofInterfaces')} = 0")
        self.radios += [radios] * count
        self._check_router(group, count)
        self._check_movement(group, count)
        if group.has("net.scanInterval") and group.number("net.scanInterval") > 0:
            self.linked_by_one.append(group.key("net.scanInterval"))

    def _check_radio(self, radio: Settings) -> None:
        if radio.text("type") != "SimpleBroadcastInterface":
            self.run_by_one.append(f"{radio.key('type')} = {radio.text('type')}")
            return
        reach = radio.number("transmitRange", 0, 1e100)
        self.instant_sends |= radio.integer("transmitSpeed") == 0
        if reach:
            cell = max(1, reach * self._cell_multiple)
            self.grid_cells = max(self.grid_cells, self._world[0] / cell * self._world[1] / cell)

    def _check_router(self, group: Settings, hosts: int) -> None:
        if hosts:
            self.routers.add(group.text("router") if group.has("router") else "EpidemicRouter")
        if not group.has("router"):
            self._stops_one.append(f"{group.key('router')} is not set")
        if group.has("bufferSize") and re.search(r"[.e]", group.text("bufferSize")):
            self._stops_one.append(f"{group.key('bufferSize')} is not written as a whole number")
        group.integer("bufferSize", 0, 2**53, default=0)
        if group.has("msgTtl") and group.number("msgTtl", -MAX_TTL, 2**1000) > MAX_TTL:
            raise group.error("msgTtl", f"that overflows ONE's clock. Use at most {MAX_TTL} minutes, or -1 for no TTL.")
        group.integer("msgTtl", -MAX_TTL, default=-1)
        group.flag("deleteDelivered", False)
        if group.has("sendQueue"):
            mode = {"1": "1", "RANDOM": "1", "2": "2", "FIFO": "2"}.get(group.text("sendQueue").upper())
            if mode is None:
                raise group.error("sendQueue", "write RANDOM or FIFO.")
            group.rewrite("sendQueue", mode)
        self.run_by_one += [group.key(name) for name in _SWITCH_RADIOS_OFF if group.has(name)]
        if group.has("mtaPolicy"):
            self.routed_by_one.append(group.key("mtaPolicy"))
        if group.integer("nrofApplications", default=0):
            self.routed_by_one.append(group.key("nrofApplications"))

    def _check_movement(self, group: Settings, hosts: int) -> None:
        model = group.text("movementModel")
        if not hosts and not self._classes and model not in _OUR_MODELS:
            if model not in _IDLE_WITHOUT_HOSTS and self._moves_make_links:
                self._settings.notes.append(
                    f"The group of {group.key('movementModel')} has no hosts, and is left out. In The ONE its model"
                    " may still draw random numbers, and then the other hosts move differently."
                )
            return
        for name in filter(group.has, ("speed", "waitTime")):
            group.span(name)
        if model not in _OUR_MODELS:
            reasons = self.run_by_one if self._sees_the_network(model) else self.moved_by_one
            reasons.append(f"{group.key('movementModel')} = {model}")
        self.moved_by_one += [group.key(name) for name in ("activeTimes", "activePeriods") if group.has(name)]
        if model in _MAP_MODELS:
            self._map = self._map or RoadMap(self._settings, self._files)
            self._map.check_group(group, model)
            self.map_belongs_to_one = self._map.belongs_to_one
        elif model == "StationaryMovement":
            group.numbers("nodeLocation", [2], -MAX_INT, whole=True)

    def _sees_the_network(self, model: str) -> bool:
        """Whether a movement model may react to messages or links, so that its contacts cannot be recorded."""
        if self._classes is None:
            return False
        family = self._classes.reachable([f"movement/{model.replace('.', '/')}"], within="movement/")
        return any(not _SEES_THE_NETWORK.isdisjoint(self._classes.mentions(name)) for name in family)

    def _check_events(self) -> None:
        if not self.radios:
            raise InputError(f"{self._settings.source}: there are no hosts. Set Group.nrofHosts above 0.")
        names, prefixes = [], []
        for number in range(1, self._settings.integer("Events.nrof", 0, 10_000) + 1):
            source = self._settings.within(f"Events{number}")
            if source.has("filePath"):
                names += self._check_trace(source)
            elif not source.has("class"):
                continue
            elif source.text("class") == "MessageEventGenerator":
                self.events += check_generator(source, self._end, len(self.radios))
                self.instant_sends |= source.numbers("size")[0] < TINY_MESSAGE
                prefixes.append(source.text("prefix"))
            else:
                self._leave_events_to_one(f"{source.key('class')} = {source.text('class')}")
        if ids_may_repeat(names, prefixes):
            self.routed_by_one.append("message ids that may repeat (EventsN.prefix, or the ids in a trace)")

    def _leave_events_to_one(self, reason: str) -> None:
        """Each event brings a pass of its own, so whoever finds the contacts has to know them all."""
        self.routed_by_one.append(reason)
        self.linked_by_one.append(reason)

    def _check_trace(self, source: Settings) -> list[str]:
        if self._files.find(source, "filePath").suffix == ".binee":
            self._leave_events_to_one(f"the binary {source.key('filePath')}")
            self._files.pass_on(source, "filePath")
            return []
        preload = max(0, source.integer("nrofPreload", -MAX_INT, default=0)) or 500
        trace = parse_trace(*self._files.text(source, "filePath"), self.radios, self._end + self._step, preload)
        self._files.keep(source, "filePath", "".join(f"{line}\n" for line in trace.lines).encode(), ".txt")
        self.events += len(trace.lines)
        source.notes.extend(trace.warnings)
        self.instant_sends |= trace.has_tiny_or_looping_message
        if trace.unsorted:
            problem = f"{trace.unsorted}. Sort the file by time: sort -s -g -k1,1"
            if self._classes is None:
                raise InputError(f"{problem} (unsorted, it needs The ONE).")
            source.notes.append(f"{problem} (until then, The ONE sets its clock back for that event).")
            self.run_by_one.append(f"the unsorted {source.key('filePath')}")
        if trace.needs_one:
            self._leave_events_to_one(trace.needs_one)
        if trace.links_unlike_radios:
            self.linked_by_one.append(f"the links between unlike interfaces in {source.key('filePath')}")
        return trace.message_ids

    def _check_protocols(self) -> None:
        for router in ("SprayAndWaitRouter", "ProphetRouter", "ProphetV2Router"):
            own = replace(self._settings.within(router), looked_for=set())
            required = ["nrofCopies", "binaryMode"] if router == "SprayAndWaitRouter" else ["secondsInTimeUnit"]
            if router in self.routers:
                self._stops_one += [f"{own.key(name)} is not set" for name in required if not own.has(name)]
            try:
                own.integer(required[0], 0 if router == "SprayAndWaitRouter" else 1, default=0)
                own.flag("binaryMode", True)
                for name in filter(own.has, ("beta", "gamma")):
                    own.number(name)
            except InputError as fault:
                self.router_faults[router] = str(fault)

    def _note_what_stops_one(self) -> None:
        if self._classes:
            # That ONE is asked instead, though never with its reports.
            self._stops_one.clear()
        if not self._settings.has("Report.nrofReports"):
            self._stops_one.append("Report.nrofReports is not set")
        if self._stops_one:
            self._settings.notes.append(f"The ONE would not start, because {self._stops_one[0]}.")

    def _pass_on_stock_files(self) -> None:
        """Models that we do not know may read any file that the settings name. A missing one may be unused."""
        for key in self._settings.entries:
            is_new = PATH_KEY.fullmatch(key) and is_stock_key(key) and key not in self._files.stored
            if is_new and not _OUTPUT_KEY.fullmatch(key) and self._names_a_file(key):
                self._files.pass_on(self._settings, key)

    def _pass_on_own_files(self, classes: Classes) -> None:
        """The user's classes may open a file that any setting names, or one whose name is in their source.

        They find it in any case. A copy is kept, so that a search goes on with the file as it was at its start.
        """
        entries = self._settings.entries
        for key, entry in entries.items():
            if not is_stock_key(key) and self._names_a_file(key):
                in_sweep = self._files.in_sweep
                if not (
                    self._files.is_found_by_one(self._settings, key) if in_sweep else self._files.place(entry.value)
                ):
                    self._files.pass_on(self._settings, key)
        if self._files.in_sweep:
            return
        named = classes.named_by(entry.value for entry in entries.values() if not entry.in_preset)
        for name in classes.reachable(["core/SimScenario", *named]) if named else ():
            if name != "core/Settings" and not _OPENS_FILES.isdisjoint(classes.mentions(name)):
                for text in sorted(classes.literals(name)):
                    self._files.place(text)

    def _names_a_file(self, key: str) -> bool:
        return self._settings.has(key) and self._files.locate(self._settings, key) is not None
