"""Checks a scenario's settings, and finds out which of them only The ONE can honour."""

import re

from raygi.errors import InputError
from raygi.scenario.datafiles import DataFiles
from raygi.scenario.properties import PATH_KEY
from raygi.scenario.roadmap import RoadMap
from raygi.scenario.settings import MAX_INT, Settings
from raygi.scenario.trace import TINY_MESSAGE, parse_trace

MAX_HOSTS = 20_000
MAX_TICKS = 50_000_000
MAX_MESSAGES = 2_000_000
MAX_TTL = MAX_INT // 60

_OUR_MAP_MODELS = ("MapBasedMovement", "ShortestPathMapBasedMovement", "MapRouteMovement")
_OUR_MODELS = (*_OUR_MAP_MODELS, "RandomWaypoint", "StationaryMovement")
_MAP_MODELS = (*_OUR_MAP_MODELS, "BusMovement", "BusTravellerMovement", "CarMovement", "WorkingDayMovement")
_ROUTING_BY_ONE = ("initialEnergy", "mtaPolicy", "net.activeTimes", "net.activePeriods")
_OUTPUT_KEY = re.compile(r"GUI\..*|.*\.(reportDir|output)")


class Survey:
    """Each of the three lists holds reasons, the least demanding first: ONE must move the hosts, find the contacts,
    or run the routers as well."""

    def __init__(self, settings: Settings, files: DataFiles) -> None:
        self._settings, self._files = settings, files
        self.moved_by_one: list[str] = []
        self.linked_by_one: list[str] = []
        self.routed_by_one: list[str] = []
        self.instant_sends = False
        self.radios: list[list[str]] = []
        self.routers: set[str] = set()
        self.grid_cells = 0.0
        self.events = 0.0
        self.map_belongs_to_one = False
        self._map: RoadMap | None = None
        self._check_general()
        self._groups = settings.integer("Scenario.nrofHostGroups", 1, MAX_HOSTS)
        for number in range(1, self._groups + 1):
            self._check_group(settings.within(f"Group{number}", "Group"))
        self._check_events()
        if self.moved_by_one or self.linked_by_one or self.routed_by_one:
            self._pass_on_other_files()

    def _check_general(self) -> None:
        settings = self._settings
        if "\n" in settings.text("Scenario.name"):
            raise settings.error("Scenario.name", "keep the name on one line.")
        settings.flag("Scenario.simulateConnections")
        self._end = settings.number("Scenario.endTime", 0.001, 10**9)
        step = settings.number("Scenario.updateInterval", 0.000001, 10**9)
        warmup = settings.number("MovementModel.warmup") if settings.has("MovementModel.warmup") else 0
        self.ticks = (self._end + warmup) / step
        if self.ticks > MAX_TICKS:
            problem = f"with the warm-up that is {self.ticks:,.0f} ticks; the limit is {MAX_TICKS:,}"
            raise settings.error("Scenario.endTime", f"{problem}. Shorten it, or raise Scenario.updateInterval.")
        self._world = settings.numbers("MovementModel.worldSize", [2], 1, whole=True)
        settings.integer("MovementModel.rngSeed", -MAX_INT - 1, default=0)
        self._cell_multiple = settings.integer("Optimization.cellSizeMult", 1, 10_000, default=5)
        settings.flag("Optimization.randomizeUpdateOrder", True)
        settings.flag("Optimization.simulateConnectionsOnce", False)
        report = settings.within("MessageStatsReport", "Report")
        report.integer("warmup", default=0)
        report.integer("precision", 0, 20, default=4)
        settings.integer("SprayAndWaitRouter.nrofCopies", 1, default=6)
        settings.flag("SprayAndWaitRouter.binaryMode", True)
        for prophet in (settings.within("ProphetRouter"), settings.within("ProphetV2Router")):
            prophet.integer("secondsInTimeUnit", 1, default=30)
            for name in filter(prophet.has, ("beta", "gamma")):
                prophet.number(name, 0, 1)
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
            self.routed_by_one.append(f"the repeated interface of {group.key('nrofInterfaces')}")
        self.radios += [radios] * count
        self._check_router(group)
        self._check_movement(group)
        if group.has("net.scanInterval") and group.number("net.scanInterval") > 0:
            self.linked_by_one.append(group.key("net.scanInterval"))

    def _check_radio(self, radio: Settings) -> None:
        reach = radio.number("transmitRange", 0, 100_000)
        radio.integer("transmitSpeed")
        self.instant_sends |= radio.integer("transmitSpeed") == 0
        if radio.text("type") != "SimpleBroadcastInterface":
            self.routed_by_one.append(f"{radio.key('type')} = {radio.text('type')}")
        if reach:
            cell = max(1, reach * self._cell_multiple)
            self.grid_cells = max(self.grid_cells, self._world[0] / cell * self._world[1] / cell)

    def _check_router(self, group: Settings) -> None:
        self.routers.add(group.text("router") if group.has("router") else "EpidemicRouter")
        group.integer("bufferSize", 0, 2**53, default=0)
        if group.has("msgTtl") and group.number("msgTtl", -1, 2**1000) > MAX_TTL:
            raise group.error("msgTtl", f"that overflows ONE's clock. Use at most {MAX_TTL} minutes, or -1 for no TTL.")
        group.integer("msgTtl", -1, default=-1)
        group.flag("deleteDelivered", False)
        if group.has("sendQueue"):
            mode = {"1": "1", "RANDOM": "1", "2": "2", "FIFO": "2"}.get(group.text("sendQueue").upper())
            if mode is None:
                raise group.error("sendQueue", "write RANDOM or FIFO.")
            group.rewrite("sendQueue", mode)
        self.routed_by_one += [group.key(name) for name in _ROUTING_BY_ONE if group.has(name)]
        if group.integer("nrofApplications", default=0):
            self.routed_by_one.append(group.key("nrofApplications"))

    def _check_movement(self, group: Settings) -> None:
        model = group.text("movementModel")
        for name in filter(group.has, ("speed", "waitTime")):
            group.span(name)
        if model not in _OUR_MODELS:
            self.moved_by_one.append(f"{group.key('movementModel')} = {model}")
        self.moved_by_one += [group.key(name) for name in ("activeTimes", "activePeriods") if group.has(name)]
        if model in _MAP_MODELS:
            self._map = self._map or RoadMap(self._settings, self._files)
            self._map.check_group(group, model)
            self.map_belongs_to_one = self._map.belongs_to_one
        elif model == "StationaryMovement":
            x, y = group.numbers("nodeLocation", [2], whole=True)
            if x > self._world[0] or y > self._world[1]:
                raise group.error("nodeLocation", "that is outside the world. Raise MovementModel.worldSize.")

    def _check_events(self) -> None:
        if not self.radios:
            raise InputError(f"{self._settings.source}: there are no hosts. Set Group.nrofHosts above 0.")
        names, prefixes = [], []
        for number in range(1, self._settings.integer("Events.nrof", 0, 10_000) + 1):
            source = self._settings.within(f"Events{number}")
            if source.has("filePath"):
                names += self._check_trace(source)
            elif source.text("class") == "MessageEventGenerator":
                self._check_generator(source)
                prefixes.append(source.text("prefix"))
            else:
                self.routed_by_one.append(f"{source.key('class')} = {source.text('class')}")
        if _ids_may_repeat(names, prefixes):
            self.routed_by_one.append("message ids that may repeat (EventsN.prefix, or the ids in a trace)")

    def _check_trace(self, source: Settings) -> list[str]:
        if self._files.find(source, "filePath").suffix == ".binee":
            self.routed_by_one.append(f"the binary {source.key('filePath')}")
            self._files.pass_on(source, "filePath")
            return []
        trace = parse_trace(*self._files.text(source, "filePath"), self.radios)
        self._files.keep(source, "filePath", "".join(f"{line}\n" for line in trace.lines).encode(), ".txt")
        self.events += len(trace.lines)
        self.instant_sends |= trace.has_tiny_or_looping_message
        if trace.needs_one:
            self.routed_by_one.append(trace.needs_one)
        if trace.links_unlike_radios:
            self.linked_by_one.append(f"the links between unlike interfaces in {source.key('filePath')}")
        return trace.message_ids

    def _check_generator(self, source: Settings) -> None:
        self.instant_sends |= source.span("size", (1, 2), whole=True)[0] < TINY_MESSAGE
        shortest, bound = source.span("interval", (1, 2), whole=True)
        start, stop = source.span("time") if source.has("time") else (0, self._end)
        mean_interval = (shortest + max(shortest, bound - 1)) / 2
        messages = max(0, min(stop, self._end) - start) / mean_interval if mean_interval else float("inf")
        if messages > MAX_MESSAGES:
            raise source.error("interval", f"that makes more than {MAX_MESSAGES:,} messages, the limit. Lengthen it.")
        self.events += messages
        senders = self._hosts(source, "hosts")
        name = "tohosts" if source.has("tohosts") else "hosts"
        receivers = self._hosts(source, name)
        if len(receivers) == 1 and receivers[0] in senders:
            problem = f"host {receivers[0]} would have nobody to send to"
            raise source.error(name, f"{problem}. Widen the range; its upper bound is exclusive.")

    def _hosts(self, source: Settings, name: str) -> range:
        first, bound = map(int, source.span(name, whole=True))
        hosts = range(first, max(bound, first + 1))
        if hosts.stop > len(self.radios):
            count = len(self.radios)
            raise source.error(
                name, f"there are only {count} hosts. Use at most 0,{count}; the upper bound is exclusive."
            )
        return hosts

    def _pass_on_other_files(self) -> None:
        """Models that we do not know may read any file that the settings name. A missing one may be unused."""
        for key in self._settings.entries:
            if PATH_KEY.fullmatch(key) and not _OUTPUT_KEY.fullmatch(key) and key not in self._files.stored:
                try:
                    self._files.find(self._settings, key)
                except InputError:
                    continue
                self._files.pass_on(self._settings, key)


def _ids_may_repeat(names: list[str], prefixes: list[str]) -> bool:
    """A generator's ids are its prefix and a number from 1."""
    if len(set(names)) < len(names) or len(set(prefixes)) < len(prefixes):
        return True
    generated = re.compile(f"(?:{'|'.join(map(re.escape, prefixes))})[1-9][0-9]*")
    return bool(prefixes) and any(generated.fullmatch(name) for name in (*names, *prefixes))
