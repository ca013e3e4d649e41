"""Imports a street map."""

import math
from pathlib import Path

from raygi.errors import InputError
from raygi.importers.extras import require
from raygi.importers.folder import building, check_free, scenario_name
from raygi.importers.settings import MAP_SECONDS, comment, map_hosts, map_settings
from raygi.importers.sources import Source, opened
from raygi.importers.summary import Imported, Summary
from raygi.importers.ways import OSM_CREDIT, Way
from raygi.notes import counted, listing, log
from raygi.scenario.wkt import Point, Shape, format_wkt

MAX_SIDE = 200_000
"""In metres. Up to here, the flat map is true to a part in 3,000."""


def import_map(file: str | Path, out: str | Path) -> Imported:
    """Writes the folder `out`, with walkers and cars on a map in OpenStreetMap's XML or PBF, or in GeoJSON."""
    require("osmium", "pyproj")
    from raygi.importers.network import all_segments, connected, kept_apart, length, points_of, projected

    out = Path(out)
    check_free(out)
    summary = Summary()
    with opened(file, summary) as sources:
        if len(sources) > 1:
            names = listing(source.path.name for source in sources)
            raise InputError(f"{file} holds several files: {names}. Name one map.")
        ways, credit = _read(sources[0], summary)
    summary.read = f"{counted(len(ways), 'way')} of {sources[0].path.name}"
    if not any(way.points for way in ways) or not all_segments(found := projected(ways)):
        raise InputError(f"{file} has no way that walkers or cars may use. Export an area with roads, and their nodes.")
    networks = kept_apart(connected(found))
    total, kept = length(all_segments(found)), length(all_segments(networks))
    if total - kept >= 1:
        summary.omissions.append(f"{_distance(total - kept)} of {_distance(total)}, not connected to the largest part")
    if kept < total / 2:
        log.warning("Most of the map is left out, because lines are connected only at points that they share.")
    xs, ys = zip(*points_of(all_segments(networks)), strict=True)
    width, height = math.ceil(max(xs) - min(xs)) + 1, math.ceil(max(ys) - min(ys)) + 1
    if max(width, height) > MAX_SIDE:
        raise InputError(
            f"{file} is {_distance(max(width, height))} across; the limit is {_distance(MAX_SIDE)}. Cut out a smaller"
            " area, and check that the coordinates are degrees."
        )
    summary.changes.append("turned degrees into metres")
    file_of = dict.fromkeys(networks, "roads.wkt")
    if "walkers" in networks and networks.get("cars", networks["walkers"]) != networks["walkers"]:
        file_of["walkers"] = "paths.wkt"
    with building(out) as folder:
        for who, segments in networks.items():
            (folder / file_of[who]).write_text(_wkt(sorted(segments), (min(xs), min(ys))))
        origin = comment(["Made by `raygi import map`.", *summary.lines(), *credit]) + "raygi.imported = map\n\n"
        settings = map_settings(scenario_name(out), file_of, width, height)
        (folder / "scenario.txt").write_text(origin + settings, "utf-8")
    groups = [f"{map_hosts([who])} {who} on {_distance(length(networks[who]))} ({file_of[who]})" for who in networks]
    wrote = f"Wrote {out / 'scenario.txt'}: {width:,} by {height:,} m, with {' and '.join(groups)}."
    return Imported(out, map_hosts(list(networks)), MAP_SECONDS, [*summary.lines(), wrote, *credit])


def _read(source: Source, summary: Summary) -> tuple[list[Way], list[str]]:
    from raygi.importers.geojson import read_geojson
    from raygi.importers.osm import read_osm

    start = next(source.blocks(), b"")[:4000].replace(b"\0", b"")
    if b"OSMHeader" in start[:32]:
        return read_osm(source, ".osm.pbf", summary), [OSM_CREDIT]
    if start.lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b"{"):
        return read_geojson(source, summary)
    if b"<osm" in start:
        return read_osm(source, ".osm", summary), [OSM_CREDIT]
    raise InputError(f"{source.name} is not OpenStreetMap XML or PBF, or GeoJSON. Export the map as one of these.")


def _wkt(segments: list[tuple[Point, Point]], corner: Point) -> str:
    def moved(point: Point) -> Point:
        return round(point[0] - corner[0], 3), round(point[1] - corner[1], 3)

    return format_wkt([Shape("LINESTRING", [moved(here), moved(there)], 0) for here, there in segments])


def _distance(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 1000 else f"{metres:.0f} m"
