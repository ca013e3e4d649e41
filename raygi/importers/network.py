"""Turns ways in degrees into connected networks in metres, one for walkers and one for cars."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyproj
from scipy.cluster.hierarchy import DisjointSet

from raygi.importers.ways import Way
from raygi.scenario.wkt import Point

Segment = tuple[Point, Point]
Networks = dict[str, set[Segment]]
"""The segments that walkers may use, and those that cars may use."""


def projected(ways: list[Way]) -> Networks:
    """To the centimetre, on a plane that touches the Earth among the ways."""
    points = list({point for way in ways for point in way.points})
    lons, lats = np.array(points).T
    # A real point is the centre: a mean would be far off for a map that crosses longitude 180.
    lon, lat = sorted(points)[len(points) // 2]
    xs, ys = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84")(lons, lats)
    metres = dict(zip(points, zip(xs.round(2).tolist(), ys.round(2).tolist(), strict=True), strict=True))
    networks: Networks = {"walkers": set(), "cars": set()}
    for way in ways:
        for here, there in itertools.pairwise(metres[point] for point in way.points):
            if here != there:
                for who in way.travellers:
                    networks[who].add((min(here, there), max(here, there)))
    return networks


def connected(networks: Networks) -> Networks:
    """ONE needs a map in one piece, and each group must be able to reach every point that it may use."""
    whole = _largest_part(all_segments(networks))
    parts = {who: _largest_part(segments & whole) for who, segments in networks.items()}
    if points_of(parts["walkers"]).isdisjoint(points_of(parts["cars"])):
        longer = max(parts, key=lambda who: length(parts[who]))
        return {longer: parts[longer]}
    return parts


def kept_apart(networks: Networks) -> Networks:
    """ONE lets a group go between any two neighbours that it may visit. A point in the middle closes a short cut."""
    short_cuts = set()
    everything = all_segments(networks)
    for segments in networks.values():
        points = points_of(segments)
        short_cuts |= {segment for segment in everything - segments if points.issuperset(segment)}
    apart = {}
    for who, segments in networks.items():
        apart[who] = segments - short_cuts
        for here, there in segments & short_cuts:
            middle = (round((here[0] + there[0]) / 2, 3), round((here[1] + there[1]) / 2, 3))
            apart[who] |= {(here, middle), (middle, there)}
    return apart


def all_segments(networks: Networks) -> set[Segment]:
    return {segment for segments in networks.values() for segment in segments}


def points_of(segments: Iterable[Segment]) -> set[Point]:
    return {point for segment in segments for point in segment}


def length(segments: Iterable[Segment]) -> float:
    return math.fsum(math.dist(*segment) for segment in segments)


def _largest_part(segments: set[Segment]) -> set[Segment]:
    groups = DisjointSet(points_of(segments))
    for here, there in segments:
        groups.merge(here, there)
    parts = defaultdict(set)
    for segment in sorted(segments):
        parts[groups[segment[0]]].add(segment)
    return max(parts.values(), key=length, default=set())
