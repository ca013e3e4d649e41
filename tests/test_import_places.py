"""`raygi import gps` and `raygi import map`, on small files in each published form."""

import bz2
import json
import math
import re
from datetime import datetime, timedelta

import numpy as np
import osmium
import pyproj
import pytest

from raygi import InputError, RunError, import_gps, import_map, load_scenario
from raygi.importers import extras, proximity
from raygi.scenario.wkt import parse_wkt

EARTH = pyproj.Geod(ellps="WGS84")
START = 1_700_000_000
MEETING = "0 CONN 0 1 up\n100 CONN 0 1 down\n"
"""One host stands, and the other passes at 2 m/s, so they are within 100 m for 100 s."""


def east(metres):
    lon, lat, _ = EARTH.fwd(24.9, 60.2, 90, metres)
    return round(lat, 8), round(lon, 8)


def date(time, between=" "):
    return (datetime(1970, 1, 1) + timedelta(seconds=time)).isoformat(between)


TRACKS = {
    "1": [(START + time, *east(0)) for time in range(0, 601, 60)],
    "2": [(START + time, *east(2 * (time - 300))) for time in range(7, 601, 45)],
}
GEOLIFE = "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n"


def for_each_host(name, row, head="", tail="", order=1):
    return {name.format(host): head + "".join(row(*fix) for fix in TRACKS[host][::order]) + tail for host in TRACKS}


def in_one_file(row, head="", tracks=TRACKS):
    return {"all.txt": head + "".join(row(host, *fix) for host in tracks for fix in tracks[host])}


def plain(tracks):
    return in_one_file(lambda *fields: ",".join(map(str, fields)) + "\n", "id,time,lat,lon\n", tracks)


GPS_FORMS = {
    "newest first": (
        for_each_host("new_{}.txt", lambda time, lat, lon: f"{lat} {lon} 0 {time}\n", order=-1) | {"_cabs.txt": "<x>"},
        {"columns": "lat,lon,_,time"},
    ),
    "points": (
        in_one_file(lambda host, time, lat, lon: f"{host};{date(time)}.000000+01;POINT({lat} {lon})\n"),
        {"columns": "id,time,lat,lon"},
    ),
    "geolife": (
        for_each_host(
            "00{}/Trajectory/20231114221320.plt",
            lambda time, lat, lon: f"{lat},{lon},0,492,45244.9,{date(time, ',')}\r\n",
            GEOLIFE,
        )
        | {"001/labels.txt": "Start Time\tEnd Time\tTransportation Mode\n1\t2\tbus\n"},
        {},
    ),
    "gpx": (
        for_each_host(
            "{}.gpx",
            lambda time, lat, lon: f'<trkpt lon="{lon}" lat="{lat}"><time>{date(time, "T")}Z</time></trkpt>\n',
            '<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>\n',
            "</trkseg></trk></gpx>",
        ),
        {},
    ),
    "a header": (
        in_one_file(lambda host, time, lat, lon: f"{lon},{lat},{time}000,{host}\n", "Longitude,Latitude,time_ms,ID\n"),
        {},
    ),
    "stray fixes": (plain(TRACKS | {"1": [*TRACKS["1"], (START + 290, 61, 25), (START + 310, 0, 0)]}), {}),
    "a gap of hours": (plain({host: [*TRACKS[host], (START + 20_000, *east(0))] for host in TRACKS}), {}),
}


def gps(tmp_path, files, **options):
    for name, text in files.items():
        (tmp_path / "logs" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "logs" / name).write_text(text)
    return import_gps(tmp_path / "logs", tmp_path / "out", **options)


@pytest.mark.parametrize("form", GPS_FORMS)
def test_each_form_of_gps_gives_the_same_contact(tmp_path, form):
    files, options = GPS_FORMS[form]
    assert (gps(tmp_path, files, **options).folder / "contacts.txt").read_text() == MEETING


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        (GPS_FORMS["points"][0], {}, "all.txt:1: .*--columns"),
        (plain({"1": [(0, 37.7, -122.4)]}), {"columns": "id,time,lon,lat"}, "all.txt:2: '-122.4' is not a latitude"),
        (plain({"1": TRACKS["1"]}), {}, "needs two"),
        (plain({"1": TRACKS["1"], "2": TRACKS["2"][:3]}), {}, "--range"),
        ({"a.gpx": '<gpx>\n<trkpt lat="1" lon="2"/></gpx>'}, {}, "a.gpx:2: .*no <time>"),
    ],
)
def test_unclear_gps_is_refused(tmp_path, files, options, message):
    with pytest.raises(InputError, match=message):
        gps(tmp_path, files, **options)
    assert not (tmp_path / "out").exists()


def test_contacts_agree_with_distances_measured_every_second(tmp_path, monkeypatch):
    monkeypatch.setattr(proximity, "_LEGS_AT_ONCE", 17)
    random, tracks = np.random.default_rng(1), {}
    for host in range(6):
        times = [0, *sorted(random.choice(np.arange(30, 3000, 30), 30, replace=False)), 3000]
        tracks[host] = [(time, 60 + random.random() / 300, 25 + random.random() / 150) for time in times]
    result = gps(tmp_path, plain(tracks), range=80)
    seconds = np.arange(3000) + 0.5
    places = [[np.interp(seconds, *np.array(track).T[[0, axis]]) for axis in (2, 1)] for track in tracks.values()]
    measured = sum((EARTH.inv(*places[a], *places[b])[2] < 80).sum() for a in range(6) for b in range(a))
    assert result.link_seconds == pytest.approx(measured, abs=2)


NODES = {1: (0, 0), 2: (1, 0), 3: (1, 1), 4: (0, 1), 5: (2, 1), 6: (-1, 0), 7: (5, 5), 8: (5, 6)}
WAYS = [
    ([1, 2, 3, 4], {"highway": "residential"}),
    ([4, 1], {"highway": "footway"}),
    ([3, 5], {"highway": "motorway"}),
    ([1, 6], {"highway": "service", "access": "private"}),
    ([2, 4], {"waterway": "river"}),
    ([7, 8], {"highway": "residential"}),
]


def degrees(node):
    """A step is 111 m, both east and north."""
    return 25 + NODES[node][0] / 500, 60 + NODES[node][1] / 1000


def osm_xml():
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for number, (nodes, tags) in enumerate([*WAYS, ([4, 99, 2], {"highway": "primary"})], 1):
        lines += [f'<way id="{number}">', *(f'<nd ref="{node}"/>' for node in nodes)]
        lines += [*(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()), "</way>"]
    lines += [f'<node id="{node}" lon="{degrees(node)[0]}" lat="{degrees(node)[1]}"/>' for node in NODES]
    return "\n".join([*lines, "</osm>"])


def geojson(ways=WAYS, place=degrees, **members):
    features = [
        {"type": "Feature", "properties": tags, "geometry": {"type": "LineString", "coordinates": [*map(place, nodes)]}}
        for nodes, tags in ways
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def map_file(folder, form):
    path = folder / f"town.{form}"
    if form == "pbf":
        with osmium.SimpleWriter(path) as writer:
            for item in osmium.FileProcessor(map_file(folder, "osm")):
                writer.add(item)
    elif form == "utm.json":
        to_metres = pyproj.Proj("EPSG:32635")
        path.write_text(
            geojson(place=lambda node: to_metres(*degrees(node)), crs={"properties": {"name": "EPSG:32635"}})
        )
    else:
        text = geojson() if form == "geojson" else osm_xml()
        path.write_bytes(bz2.compress(text.encode()) if form == "osm.bz2" else text.encode())
    return path


def segments(path):
    return [shape.points for shape in parse_wkt(path.read_text(), path.name)]


@pytest.mark.parametrize("form", ["osm", "osm.bz2", "pbf", "geojson", "utm.json"])
def test_each_form_of_map_gives_the_same_ways(tmp_path, form, no_one):
    folder = import_map(map_file(tmp_path, form), tmp_path / "out").folder
    roads, paths = segments(folder / "roads.wkt"), segments(folder / "paths.wkt")
    for ways in (roads, paths):
        assert sum(math.dist(*segment) for segment in ways) == pytest.approx(4 * 111.5, abs=1)
    # The footway joins two points of the road, so without a point of its own it would be open to cars.
    on_roads = {point for segment in roads for point in segment}
    assert not [segment for segment in paths if segment not in roads and on_roads.issuperset(segment)]
    assert "OpenStreetMap contributors" in (folder / "scenario.txt").read_text("utf-8")
    assert load_scenario(folder / "scenario.txt").hosts == 60


def test_plain_lines_are_open_to_all(tmp_path, no_one):
    (tmp_path / "lines.json").write_text(geojson([([1, 2, 3], None), ([7, 8], {})], attribution="The town"))
    result = import_map(tmp_path / "lines.json", tmp_path / "out")
    assert sorted(path.name for path in result.folder.iterdir()) == ["roads.wkt", "scenario.txt"]
    assert "# The town" in (result.folder / "scenario.txt").read_text()
    assert load_scenario(result.folder / "scenario.txt").hosts == 60


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (osm_xml()[:300], r"line \d+"),
        (geojson()[:-5], "map:1: "),
        (geojson(place=lambda node: (385_000 + node, 6_672_000)), "feature 1 .*degrees"),
        (geojson(place=NODES.get), "the limit is 200"),
        (geojson([([1, 2], {"waterway": "river"})]), "no way"),
        ("LINESTRING (0 0, 1 1)", "is not OpenStreetMap"),
    ],
    ids=range(6),
)
def test_a_bad_map_is_refused(tmp_path, text, message):
    (tmp_path / "map").write_text(text)
    with pytest.raises(InputError, match=message):
        import_map(tmp_path / "map", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_map_in_degrees_gets_a_warning(tmp_path, no_one):
    folder = import_map(map_file(tmp_path, "osm"), tmp_path / "out").folder
    for name in ("roads.wkt", "paths.wkt"):
        (folder / name).write_text("LINESTRING (24.94 60.17, 24.95 60.18)\n")
    assert re.search("roads.wkt: .*degrees", "\n".join(load_scenario(folder / "scenario.txt").notes))


def test_a_missing_library_names_the_extra():
    with pytest.raises(RunError, match=r"\[geo\]"):
        extras.require("no_such_library")
