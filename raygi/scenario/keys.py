"""The keys that ONE reads, so that a misspelt one is noticed. ONE itself ignores it."""

import re
from collections.abc import Iterable, Iterator, Mapping

from raygi._moved import lent_by
from raygi.errors import nearest
from raygi.jvm.classes import Classes
from raygi.notes import listing
from raygi.scenario.properties import Entry

__getattr__ = lent_by(__name__)

_PROPHET = "secondsInTimeUnit beta gamma"
_GROUP = """groupID nrofHosts nrofInterfaces interface# movementModel router bufferSize msgTtl sendQueue deleteDelivered
    speed waitTime okMaps pois routeFile routeType routeFirstStop nodeLocation activeTimes activePeriods
    activePeriodsOffset net.scanInterval net.activeTimes net.activePeriods net.activePeriodsOffset
    net.activenessOffsetJitter nrofApplications application# immunityTime custodyFraction nmcount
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
    "raygi": "moveWith imported train test",
}
_RADIO = "type transmitSpeed transmitRange transmitSpeeds"
_STOCK_NAMES = {name for names in (*_BY_NAMESPACE.values(), _RADIO) for name in re.split(r"[\s.]+", names)}
NOTHING_READS = "Nothing reads"
_NOT_CHECKED = re.compile(
    r"(GUI|Settings|\w+Report\w*|\w+WithEstimation|LifeRouter|WaveRouter)\..*"
    r"|Group\d*\.(GridLocation|LinearFormation|LinearMovement)\..*"
)
_OF_OLDER_ONES = {
    r"Group\d*\.(transmitRange|transmitSpeed)": r"Since ONE 1.4, \1 belongs to an interface, as in btInterface.\1.",
    r"(Group\d*)\.scanInterval": r"Since ONE 1.5 it is \1.net.scanInterval.",
    r"(Group\d*)\.intialEnergy": r"Since ONE 1.5 it is \1.initialEnergy.",
    r"Optimization\.connectionAlg": "Only older versions of ONE read it.",
}


def is_stock_key(key: str) -> bool:
    return _shape(key).rpartition(".")[2] in _STOCK_NAMES or bool(_NOT_CHECKED.fullmatch(key))


def is_read_by(key: str, java: str) -> bool:
    return f'"{key.rpartition(".")[2]}"' in java


def unknown_keys_note(entries: dict[str, Entry], classes: Classes | None, java: str = "") -> str | None:
    """One summary of the keys that neither stock ONE, the user's classes nor this Java read."""

    values = {key: entry.value for key, entry in entries.items()}
    foreign = _named_by(r"Group\d*\.(application\d+|mtaPolicy)", values)
    foreign |= {
        name for name in _named_by(r"Group\d*\.(router|movementModel)", values) if _shape(name) not in _BY_NAMESPACE
    }
    known = _known_shapes(values)
    unknown = [
        key
        for key in entries
        if not (_shape(key) in known or _NOT_CHECKED.fullmatch(key) or key.partition(".")[0] in foreign)
        and not is_read_by(key, java)
        and not (classes and any(_readers(key, classes)))
    ]
    if not unknown:
        return None
    one_of_a_kind = {_shape(key): key for key in reversed(unknown)}
    hints = {key: hint for key in reversed(one_of_a_kind.values()) if (hint := _hint(key, known))}
    named = [f"{key[:60]} ({entries[key].place})" for key in list(dict.fromkeys([*hints, *unknown]))]
    return " ".join([f"{NOTHING_READS} {listing(named, 3)}.", *list(dict.fromkeys(hints.values()))[:3]])


def unread_key_note(key: str, settings: Mapping[str, str], classes: Classes | None) -> str | None:
    """Stricter than the summary: with a ONE, a key in the namespace of the user's own class must be in some class."""
    known = _known_shapes(settings)
    if _shape(key) in known or (any(_readers(key, classes)) if classes else _NOT_CHECKED.fullmatch(key)):
        return None
    return f"nothing reads {key[:60]}. {_hint(key, known, 0.7) or 'Check its spelling.'}"


def _named_by(pattern: str, settings: Mapping[str, str]) -> set[str]:
    return {value for key, value in settings.items() if re.fullmatch(pattern, key)}


def _known_shapes(settings: Mapping[str, str]) -> list[str]:
    radios = _named_by(r"Group\d*\.interface\d+", settings)
    radios |= {key.removesuffix(".type") for key in settings if key.endswith(".type")}
    spaces = dict.fromkeys(map(_shape, radios), _RADIO) | _BY_NAMESPACE
    return sorted(f"{space}.{name}" for space, names in spaces.items() for name in names.split())


def routing_keys(keys: Iterable[str], classes: Classes) -> list[str]:
    """Those of the user's own keys that cannot bear on the contacts."""
    routing = ("routing/", "applications/", "report/")
    return [key for key in keys if not is_stock_key(key) and all(n.startswith(routing) for n in _readers(key, classes))]


def contact_keys(keys: Iterable[str], classes: Classes) -> list[str]:
    """Those keys that look like a router's or a report's, and that a movement model reads all the same."""
    literals = {text for name in classes.names if name.startswith("movement/") for text in classes.literals(name)}
    routing = re.compile(r"\w+(Router|Report)\..*|Group\d*\.(router|bufferSize|msgTtl)")
    return [key for key in keys if routing.fullmatch(key) and not literals.isdisjoint({key, key.rpartition(".")[2]})]


def _readers(key: str, classes: Classes) -> Iterator[str]:
    """A class that reads a key holds its last part as a string. A stock name counts only beside its namespace."""
    space, _, leaf = key.rpartition(".")
    forms = {key, leaf, leaf.rstrip("0123456789"), key.partition(".")[2], f".{leaf}"}
    is_stock_name = _shape(leaf) in _STOCK_NAMES
    for name in classes.names:
        literals = classes.literals(name)
        has_space = key in literals or space in literals or name.endswith(f"/{space}")
        if not forms.isdisjoint(literals) and (has_space or not is_stock_name) and not name.startswith("test/"):
            yield name


def _hint(key: str, known: list[str], cutoff: float = 0.85) -> str | None:
    for pattern, hint in _OF_OLDER_ONES.items():
        if older := re.fullmatch(pattern, key):
            return older.expand(hint)
    space, _, leaf = _shape(key).partition(".")
    leaves = [each.partition(".")[2] for each in known if each.startswith(f"{space}.")]
    if leaves:
        match = (near := nearest(leaf, leaves, cutoff)) and f"{space}.{near}"
    else:
        match = nearest(_shape(key), [each for each in known if each.endswith(f".{leaf}")], cutoff)
    for number in re.findall(r"\d+", key):
        match = match and match.replace("#", number, 1)
    return match and f"Did you mean {match.replace('#', '1')}?"


def _shape(key: str) -> str:
    return re.sub(r"\d+", "#", key)
