"""The text of the settings files. They set every key that ONE's own default_settings.txt would otherwise supply."""

import math
import textwrap
from collections.abc import Sequence

MESSAGES = 1500
"""In each half of a trace, and on a map."""
WALKERS = 40
CARS = 20
MAP_SECONDS = 43_200

_COMMON = """\
Scenario.name = {name}
# In seconds
Scenario.endTime = {seconds}
Scenario.updateInterval = 1

# The traffic, buffers and links below are raygi's defaults. They do not come from the data, so change them freely.
# About {messages:,} messages go between random hosts, evenly through day and night.
Events1.class = MessageEventGenerator
# Seconds from one message to the next
Events1.interval = {shortest}, {bound}
Events1.size = 500k, 1M
# The upper bound is exclusive
Events1.hosts = 0, {hosts}
# The prefix also seeds the traffic
Events1.prefix = {prefix}
# In minutes: one day
Group.msgTtl = 1440
Group.bufferSize = 10M
Group.nrofInterfaces = 1
Group.interface1 = radio
radio.type = SimpleBroadcastInterface
# In bytes per second
radio.transmitSpeed = 250k

Group.router = EpidemicRouter
ProphetRouter.secondsInTimeUnit = 30
ProphetV2Router.secondsInTimeUnit = 30
SprayAndWaitRouter.nrofCopies = 6
SprayAndWaitRouter.binaryMode = true

Report.nrofReports = 1
Report.report1 = MessageStatsReport
Report.reportDir = reports/
Report.warmup = 0
MovementModel.rngSeed = 1
Optimization.randomizeUpdateOrder = true
"""

_TRACE = """\
# The contacts come from this file alone. hosts.csv has each host's id in the data.
Events.nrof = 2
Events2.filePath = {file}
Scenario.simulateConnections = false
Scenario.nrofHostGroups = 1
Group.nrofHosts = {hosts}
Group1.groupID = h

# The ONE asks for these, but places and ranges change nothing here.
Group.movementModel = StationaryMovement
Group.nodeLocation = 0, 0
Group.speed = 0, 0
Group.waitTime = 0, 0
radio.transmitRange = 10
MovementModel.worldSize = 100, 100
MovementModel.warmup = 0
Optimization.cellSizeMult = 5
"""

_MAP = """\
# The map is in metres. The hosts and their movement are raygi's defaults.
{layers}
MovementModel.worldSize = {width}, {height}
MovementModel.warmup = 1000
Group.movementModel = ShortestPathMapBasedMovement
Group.waitTime = 0, 120
Events.nrof = 1
Scenario.simulateConnections = true
# In metres. A contact shorter than Scenario.updateInterval may be missed.
radio.transmitRange = 10
Optimization.cellSizeMult = {cell}
Scenario.nrofHostGroups = {groups}
"""

_GROUP = """
# The {who}; speeds are in metres per second
Group{number}.groupID = {letter}
Group{number}.nrofHosts = {hosts}
Group{number}.speed = {speed}
Group{number}.okMaps = {layer}
"""
_TRAVELLERS = {"walkers": ("p", WALKERS, "0.5, 1.5"), "cars": ("c", CARS, "2.7, 13.9")}


def comment(lines: Sequence[str]) -> str:
    """Users' text stays a comment, whatever line ends it holds."""
    printable = ("".join(sign if sign.isprintable() else "?" for sign in line) for line in lines)
    return "".join(f"# {part}\n" for line in printable for part in textwrap.wrap(line, 118, break_on_hyphens=False))


def trace_settings(name: str, file: str, hosts: int, seconds: int, messages: int, prefix: str) -> str:
    return _common(name, hosts, seconds, messages, prefix) + "\n" + _TRACE.format(file=file, hosts=hosts)


def map_hosts(travellers: Sequence[str]) -> int:
    return sum(_TRAVELLERS[who][1] for who in travellers)


def map_settings(name: str, file_of: dict[str, str], width: int, height: int) -> str:
    """`file_of` names the file of ways for the walkers, the cars or both."""
    files = sorted(set(file_of.values()), key=lambda file: file != "roads.wkt")
    layers = [f"MapBasedMovement.nrofMapFiles = {len(files)}"]
    layers += [f"MapBasedMovement.mapFile{number} = {file}" for number, file in enumerate(files, 1)]
    # ONE keeps an object for each cell of its grid, so a large map gets large cells.
    cell = max(5, math.ceil(max(width, height) / 2000))
    text = _common(name, map_hosts(list(file_of)), MAP_SECONDS, MESSAGES, "M") + "\n"
    text += _MAP.format(layers="\n".join(layers), width=width, height=height, cell=cell, groups=len(file_of))
    for number, (who, file) in enumerate(file_of.items(), 1):
        letter, hosts, speed = _TRAVELLERS[who]
        text += _GROUP.format(
            who=who, number=number, letter=letter, hosts=hosts, speed=speed, layer=files.index(file) + 1
        )
    return text


def _common(name: str, hosts: int, seconds: int, messages: int, prefix: str) -> str:
    # ONE draws whole seconds, from the shortest to one below the bound.
    mean = max(1, seconds / messages)
    shortest = max(1, math.floor(0.8 * mean))
    longest = round(2 * mean - shortest)
    made = round(2 * seconds / (shortest + longest))
    return _COMMON.format(
        name=name, seconds=seconds, messages=made, shortest=shortest, bound=longest + 1, hosts=hosts, prefix=prefix
    )
