"""The text of the settings files. Each sets every key that it needs, so ONE's own defaults change nothing."""

import math
import re
from pathlib import Path

from raygi.scenario.inspection import MAX_TICKS

MESSAGES = 1500


def scenario_name(folder: Path) -> str:
    """The ONE builds file names from it, and gives some characters a meaning."""
    return re.sub(r"[^A-Za-z0-9_.]+", "-", folder.resolve().name).strip("-.")[:80] or "imported"


def comment(text: str) -> str:
    """In ASCII and on one line, so that a file's name cannot become a setting."""
    return f"# {ascii(text)[1:-1]}\n"


def step_for(seconds: float) -> int:
    return max(1, math.ceil(seconds / MAX_TICKS))


def general(name: str, seconds: float, step: int) -> str:
    return f"""
Scenario.name = {name}
# Times are in seconds.
Scenario.endTime = {max(1, math.ceil(seconds))}
Scenario.updateInterval = {step}
"""


def network(hosts: int, seconds_between_messages: float) -> str:
    shortest = max(1, round(0.8 * seconds_between_messages))
    longest = max(shortest, round(2 * seconds_between_messages) - shortest)
    return f"""
# The data says nothing about radios, buffers or messages. These values are raygi's defaults: change them freely.
Group.router = EpidemicRouter
Group.bufferSize = 10M
# In minutes: one day.
Group.msgTtl = 1440
Group.nrofInterfaces = 1
Group.interface1 = radio
radio.type = SimpleBroadcastInterface
# In bytes a second.
radio.transmitSpeed = 250k

# Messages go between random hosts, evenly through day and night. The upper end of each range is left out.
Events1.class = MessageEventGenerator
Events1.interval = {shortest},{longest + 1}
Events1.size = 500k,1M
Events1.hosts = 0,{hosts}
# Another prefix gives other messages.
Events1.prefix = M

# These are read only if you choose that router.
SprayAndWaitRouter.nrofCopies = 6
SprayAndWaitRouter.binaryMode = true
ProphetRouter.secondsInTimeUnit = 30

Report.nrofReports = 1
Report.report1 = MessageStatsReport
Report.reportDir = reports/
Report.warmup = 0
"""


def standing_hosts(hosts: int, contacts_file: str) -> str:
    return f"""
# The hosts do not move. All their contacts come from this file, and hosts.csv has their original ids.
Events.nrof = 2
Events2.class = ExternalEventsQueue
Events2.filePath = {contacts_file}
Scenario.simulateConnections = false
Scenario.nrofHostGroups = 1
Group1.groupID = n
Group.nrofHosts = {hosts}
Group.movementModel = StationaryMovement
Group.nodeLocation = 0,0
# These have no effect here, but The ONE needs them.
Group.speed = 0,0
Group.waitTime = 0,0
radio.transmitRange = 10
MovementModel.worldSize = 100,100
MovementModel.rngSeed = 1
MovementModel.warmup = 0
"""
