"""A map's ways, and who may use each by its OpenStreetMap tags."""

from collections.abc import Mapping
from typing import NamedTuple

from raygi.errors import InputError

MAX_POINTS = 1_000_000
OSM_CREDIT = "Map data © OpenStreetMap contributors, under the ODbL 1.0: https://www.openstreetmap.org/copyright"

_MOTORWAYS = {"motorway", "motorway_link"}
_MAIN_ROADS = {kind + link for kind in ("trunk", "primary", "secondary", "tertiary") for link in ("", "_link")}
_STREETS = _MAIN_ROADS | {"unclassified", "residential", "living_street", "service", "road"}
_FOOTWAYS = {"footway", "path", "pedestrian", "steps", "track"}
_BY_PERMISSION = {"cycleway", "bridleway", "busway"}
_OPEN = {"yes", "designated", "permissive", "destination"}
_CLOSED = {"no", "private", "use_sidepath", "agricultural", "forestry", "emergency", "military", "delivery", "permit"}


class Way(NamedTuple):
    points: list[tuple[float, float]]
    """Longitude and latitude."""
    travellers: frozenset[str]


def travellers_on(tags: Mapping[str, str]) -> frozenset[str]:
    """Walkers, cars, both or neither. The most specific tag on access decides."""
    kind = tags.get("highway", "")
    if kind not in _MOTORWAYS | _STREETS | _FOOTWAYS | _BY_PERMISSION or tags.get("area") == "yes":
        return frozenset()
    travellers = set()
    is_for_walking = kind in _STREETS | _FOOTWAYS and tags.get("motorroad") != "yes"
    foot = tags.get("foot") or tags.get("access")
    if tags.get("foot") in _OPEN or (is_for_walking and foot not in _CLOSED):
        travellers.add("walkers")
    motor = tags.get("motorcar") or tags.get("motor_vehicle") or tags.get("vehicle") or tags.get("access")
    if kind in _MOTORWAYS | _STREETS and motor not in _CLOSED:
        travellers.add("cars")
    return frozenset(travellers)


def check_size(name: str, points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"{name} has roads of over {MAX_POINTS:,} points, the limit. Cut out a smaller area.")
