"""Reads the lines of a GeoJSON file as ways."""

import json
from typing import Any

import pyproj

from raygi.errors import InputError, quote
from raygi.importers.sources import Source
from raygi.importers.summary import Summary
from raygi.importers.ways import OSM_CREDIT, Way, check_size, travellers_on

_CREDIT_KEYS = ("copyright", "attribution", "license", "licence")
_NOT_ROADS = ("railway", "waterway", "barrier", "power", "boundary", "building", "natural")


def read_geojson(source: Source, summary: Summary) -> tuple[list[Way], list[str]]:
    """The ways, and the lines of credit."""
    try:
        document = json.loads(source.whole_text())
    except json.JSONDecodeError as error:
        raise InputError(f"{source.name}:{error.lineno}: this is not GeoJSON ({error.msg}). Export it again.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source.name} is not GeoJSON. Export it again.") from None
    features = document.get("features", [document]) if isinstance(document, dict) and "type" in document else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise InputError(f"{source.name} is JSON, but not GeoJSON. Export the map as GeoJSON or OpenStreetMap XML.")
    to_degrees = _transformer(document, source.name)
    has_tags = any("highway" in _tags(feature) for feature in features)
    ways = []
    for number, feature in enumerate(features, 1):
        tags = _tags(feature)
        if has_tags:
            travellers = travellers_on(tags)
        else:
            travellers = frozenset() if tags.keys() & _NOT_ROADS else frozenset({"walkers", "cars"})
        try:
            lines = [_points(line, to_degrees) for line in _lines(feature.get("geometry", feature))]
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise InputError(
                f"{source.name}: feature {number} is not a line of [longitude, latitude] in degrees. Export the map in"
                " WGS 84 (EPSG:4326)."
            ) from None
        if not lines:
            summary.leave_out(1, "feature", "with no line")
        elif not travellers:
            summary.leave_out(len(lines), "way", "that neither walkers nor cars may use")
        else:
            ways += [Way(line, travellers) for line in lines]
    check_size(source.name, sum(len(way.points) for way in ways))
    credit = [document[key] for key in _CREDIT_KEYS if isinstance(document.get(key), str)]
    if not has_tags:
        summary.readings.append("no line has a `highway` tag, so walkers and cars may use them all")
    return ways, credit or ([OSM_CREDIT] if has_tags else [])


def _transformer(document: dict[str, Any], name: str) -> pyproj.Transformer | None:
    """Older GeoJSON, which QGIS still writes, may name other coordinates than degrees."""
    if not (crs := document.get("crs")):
        return None
    try:
        return pyproj.Transformer.from_crs(crs["properties"]["name"], "EPSG:4326", always_xy=True)
    except (KeyError, TypeError, pyproj.exceptions.ProjError):
        raise InputError(f"{name}: the crs {quote(str(crs))} is not known. Export the map in WGS 84.") from None


def _tags(feature: dict[str, Any]) -> dict[str, str]:
    properties = feature.get("properties")
    if not isinstance(properties, dict):
        return {}
    if isinstance(properties.get("tags"), dict):
        properties = properties | properties["tags"]
    # OSMnx gives a list where it has merged ways.
    return {key: str(value[0] if isinstance(value, list) else value) for key, value in properties.items() if value}


def _lines(geometry: Any) -> list[Any]:
    if geometry is None:
        return []
    if geometry["type"] == "GeometryCollection":
        return [line for part in geometry["geometries"] for line in _lines(part)]
    if geometry["type"] == "MultiLineString":
        return list(geometry["coordinates"])
    return [geometry["coordinates"]] if geometry["type"] == "LineString" else []


def _points(line: Any, to_degrees: pyproj.Transformer | None) -> list[tuple[float, float]]:
    points = [(float(x), float(y)) for x, y, *_ in line]
    if to_degrees:
        points = [to_degrees.transform(x, y) for x, y in points]
    if not all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points):
        raise ValueError("not degrees")
    return points
