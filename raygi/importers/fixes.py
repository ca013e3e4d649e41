"""Reads GPS fixes from tables, GeoLife's files and GPX."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raygi.errors import InputError
from raygi.importers import values
from raygi.importers.columns import Roles, Vocabulary, check_width, describe, time_column, unit_in_header
from raygi.importers.gpx import GPX_ROLES, read_gpx
from raygi.importers.hosts import NOBODY, UNWANTED, HostIds
from raygi.importers.sources import Source, owners
from raygi.importers.summary import Summary
from raygi.importers.table import Block, read_table

GPS_COLUMNS = Vocabulary(
    {
        "id": "u?id|(node|host|user|device|vehicle|taxi|cab|car|bus|driver|person|agent|tag)(id)?|mmsi",
        "time": "t|ts|(gps|unix|epoch|utc)?(time|timestamp|datetime)(utc)?",
        "lat": "(location|gps)?lat(itude)?(deg)?",
        "lon": "(location|gps)?(lon|lng|long|longitude)(deg)?",
    },
    [{"id", "time", "lat", "lon"}, {"time", "lat", "lon"}],
    "Name them in order with --columns: time, lat and lon; id, unless each host has its own file; _ for any other."
    " An example is --columns lat,lon,_,time. POINT(x y) counts as two columns.",
)
_GEOLIFE_ROLES = {"lat": 0, "lon": 1, "time": 6}
_GEOLIFE_HEADER_LINES = 6


class Fixes(NamedTuple):
    host: NDArray[np.int32]
    time: values.Times
    lat: NDArray[np.float64]
    lon: NDArray[np.float64]

    def where(self, chosen: NDArray[Any] | slice) -> "Fixes":
        return Fixes(self.host[chosen], self.time[chosen], self.lat[chosen], self.lon[chosen])


def read_fixes(
    sources: list[Source], given: Roles | None, unit: str | None, ids: HostIds, summary: Summary
) -> Iterator[Fixes]:
    if any(source.path.suffix.lower() == ".plt" for source in sources):
        labels = [source for source in sources if source.path.name == "labels.txt"]
        summary.leave_out(len(labels), "file", "of GeoLife's labels")
        sources = [source for source in sources if source not in labels]
    first_file_of: dict[str, Source] = {}
    for source, owner in zip(sources, owners(sources), strict=True):
        blocks, roles = _blocks_of(source, given, summary)
        is_geolife = roles is _GEOLIFE_ROLES
        if is_geolife:
            owner = _geolife_user(source)
        for block in blocks:
            roles = roles or _roles_of(block)
            check_width(block, roles)
            if roles is not GPX_ROLES and not is_geolife:
                summary.readings.append(describe(block, roles))
            if "id" in roles:
                host = ids.codes(block.column(roles["id"]))
            else:
                other = first_file_of.setdefault(owner, source)
                if other.path.parent != source.path.parent and not is_geolife:
                    raise InputError(f"{other.name} and {source.name} would be one host. Give each its own name.")
                summary.readings.append("a host for each GeoLife user" if is_geolife else "a host for each file")
                host = np.full(len(block.lines), ids.code(owner), np.int32)
            time = time_column(block, roles["time"])
            fixes = Fixes(
                host,
                values.times(time, unit_in_header(block, roles["time"]) or unit),
                values.degrees(block.column(roles["lat"]), "latitude", 90),
                values.degrees(block.column(roles["lon"]), "longitude", 180),
            )
            summary.leave_out((host == NOBODY).sum(), "row", "with a negative id")
            summary.leave_out((host == UNWANTED).sum(), "row", "with a host outside --hosts")
            yield fixes


def _blocks_of(source: Source, given: Roles | None, summary: Summary) -> tuple[Iterable[Block], Roles | None]:
    """The rows, and their columns if those are known already."""
    start = next(source.blocks(), b"")[:2000].replace(b"\0", b"").lower()
    if source.path.suffix.lower() == ".gpx" or b"<gpx" in start:
        return read_gpx(source), GPX_ROLES
    if b"geolife trajectory" in start[:30]:
        return read_table(source, GPS_COLUMNS.is_header, summary, _GEOLIFE_HEADER_LINES), _GEOLIFE_ROLES
    return read_table(source, GPS_COLUMNS.is_header, summary), given


def _geolife_user(source: Source) -> str:
    """GeoLife has a file for each trip, as in 000/Trajectory/20081023025304.plt."""
    path = source.path
    if path.parent.name.lower() == "trajectory":
        return path.parent.parent.name or path.parent.name
    if re.fullmatch(r"\d{14}", path.stem):
        return path.parent.name or "."
    return path.stem


def _roles_of(block: Block) -> Roles:
    roles = GPS_COLUMNS.named(block)
    if set(roles) not in GPS_COLUMNS.complete:
        raise GPS_COLUMNS.unclear(block)
    return roles
