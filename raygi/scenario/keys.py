"""The keys that stock ONE reads, so that a misspelt one is noticed. ONE itself ignores it."""

import re
from collections.abc import Iterator

from raygi.errors import nearest
from raygi.scenario.properties import Entry

_PROPHET = "secondsInTimeUnit beta gamma"
_GROUP = """groupID nrofHosts nrofInterfaces interface# movementModel router bufferSize msgTtl sendQueue deleteDelivered
    speed waitTime okMaps pois routeFile routeType routeFirstStop nodeLocation activeTimes activePeriods
    net.scanInterval net.activeTimes net.activePeriods net.activenessOffsetJitter nrofApplications application#
    initialEnergy scanEnergy scanResponseEnergy transmitEnergy energyWarmup mtaPolicy busControlSystemNr
    homeLocationsFile officeLocationsFile meetingSpotsFile nrOfMeetingSpots nrOfOffices officeSize workDayLength
    officeWaitTimeParetoCoeff officeMinWaitTime officeMaxWaitTime minGroupSize maxGroupSize minAfterShoppingStopTime
    maxAfterShoppingStopTime shoppingControlSystemNr ownCarProb probGoShoppingAfterWork probTakeOtherBus probs
    timeDiffSTD clusterCenter clusterRange traceFile activeFile"""
_BY_NAMESPACE = {
    "Scenario": "name simulateConnections updateInterval endTime nrofHostGroups",
    "Group": _GROUP,
    "Group#": _GROUP,
    "Events": "nrof",
    "Events#": "class interval size hosts tohosts prefix time filePath nrofPreload",
    "MovementModel": "rngSeed worldSize warmup",
    "MapBasedMovement": "nrofMapFiles mapFile#",
    "PointsOfInterest": "poiFile#",
    "ExternalMovement": "file nrofPreload",
    "Optimization": "cellSizeMult randomizeUpdateOrder simulateConnectionsOnce realtime",
    "Report": "nrofReports report# reportDir warmup precision interval output granularity",
    "SprayAndWaitRouter": "nrofCopies binaryMode",
    "ProphetRouter": _PROPHET,
    "ProphetV#Router": _PROPHET,
    "MaxPropRouter": "alpha probSetMaxSize",
    "raygi": "moveWith",
}
_RADIO = "type transmitSpeed transmitRange transmitSpeeds"
_NOT_CHECKED = re.compile(
    r"(GUI|Settings|\w+Report|\w+WithEstimation|LifeRouter|WaveRouter)\..*"
    r"|Group\d*\.(GridLocation|LinearFormation|LinearMovement)\..*"
)


def unknown_key_warnings(entries: dict[str, Entry]) -> Iterator[str]:
    def named_by(pattern: str) -> set[str]:
        return {entry.value for key, entry in entries.items() if re.fullmatch(pattern, key)}

    radios = named_by(r"Group\d*\.interface\d+") | {
        k.partition(".")[0] for k in entries if k.endswith(".transmitSpeed")
    }
    foreign = named_by(r"Group\d*\.(application\d+|mtaPolicy)")
    foreign |= {name for name in named_by(r"Group\d*\.(router|movementModel)") if _shape(name) not in _BY_NAMESPACE}
    spaces = _BY_NAMESPACE | {_shape(radio): _RADIO for radio in radios}
    known = {f"{space}.{name}" for space, names in spaces.items() for name in names.split()}
    for key, entry in entries.items():
        if _shape(key) in known or _NOT_CHECKED.fullmatch(key) or key.partition(".")[0] in foreign:
            continue
        match = nearest(_shape(key), sorted(known), cutoff=0.75)
        for number in re.findall(r"\d+", key):
            match = match and match.replace("#", number, 1)
        hint = f" Did you mean {match.replace('#', '1')}?" if match else ""
        yield f"{entry.place}: stock ONE does not know {key[:80]}, and ignores it.{hint}"


def _shape(key: str) -> str:
    return re.sub(r"\d+", "#", key)
