"""Reads the ways of an OpenStreetMap file, in XML or PBF."""

import itertools
import tempfile
from pathlib import Path

import osmium

from raygi.errors import InputError
from raygi.importers.sources import Source
from raygi.importers.summary import Summary
from raygi.importers.ways import Way, check_size, travellers_on


def read_osm(source: Source, suffix: str, summary: Summary) -> list[Way]:
    # osmium tells the format by the name, and opens no archives.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"map{suffix}"
        with path.open("wb") as file:
            file.writelines(source.blocks())
        try:
            return _ways_in(path, source.name, summary)
        except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
            raise InputError(f"{source.name} is not a sound OpenStreetMap file: {error}. Export it again.") from None


def _ways_in(path: Path, name: str, summary: Summary) -> list[Way]:
    """In two passes, because some servers put the ways before their nodes, and editors use negative ids."""
    roads, points = [], 0
    for way in osmium.FileProcessor(path, osmium.osm.WAY):
        assert isinstance(way, osmium.osm.Way)
        travellers = travellers_on(dict(way.tags)) if way.visible and "highway" in way.tags else frozenset()
        if travellers:
            roads.append(([node.ref for node in way.nodes], travellers))
            points += len(way.nodes)
            check_size(name, points)
        else:
            summary.leave_out(1, "way", "that neither walkers nor cars may use")
    needed = {node for nodes, _ in roads for node in nodes}
    places = {}
    for node in osmium.FileProcessor(path, osmium.osm.NODE):
        assert isinstance(node, osmium.osm.Node)
        if node.id in needed and node.location.valid():
            places[node.id] = (node.lon, node.lat)
    summary.leave_out(len(needed) - len(places), "point", "that the file names but does not hold")
    # A way that leaves the area and comes back is two ways.
    return [
        Way([places[node] for node in run], travellers)
        for nodes, travellers in roads
        for is_known, run in itertools.groupby(nodes, places.__contains__)
        if is_known
    ]
