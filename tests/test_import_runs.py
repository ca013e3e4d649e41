"""Imported folders in stock ONE, and the published data, which is not part of the project."""

import pytest
from support import ROOT, report_of
from test_import_places import TRACKS, gps, map_file, plain

from raygi import import_contacts, import_map, load_scenario
from raygi.routers import Router

REAL_DATA = ROOT.parent / "shared/real-data"
TRACES = {
    "SFHH_tij.dat.gz": (403, 26_040, 114_320, 1_405_220),
    "workplace_InVS_tij.dat.zip": (92, 4_592, 987_640, 196_540),
    "workplace_InVS15_tij.dat.gz": (217, 33_751, 993_560, 1_564_980),
}
MAPS = ["West-Oakland.osm.bz2", "Helsinki.osm.pbf"]


def published(name):
    if not (REAL_DATA / name).is_file():
        pytest.skip(f"needs the published file {name}")
    return REAL_DATA / name


@pytest.fixture
def agrees_with_stock(simulator, stock, one_home):
    def check(file, seconds):
        changes = {"Scenario.endTime": seconds}
        scenario = load_scenario(file, changes)
        assert scenario.engine == scenario.recorder == "fast"
        report = report_of(simulator, scenario, Router("epidemic"))
        assert "\nrelayed: 0\n" not in report
        assert stock(one_home, file, changes) == report
        over_defaults = file.with_name("over.txt")
        over_defaults.write_bytes((one_home / "default_settings.txt").read_bytes() + b"\n" + file.read_bytes())
        assert stock(one_home, over_defaults, changes) == report

    return check


@pytest.mark.parametrize("name", TRACES)
def test_published_traces_need_no_flags(tmp_path, name):
    result = import_contacts(published(name), tmp_path / "out")
    assert (result.hosts, result.contacts, result.seconds, result.link_seconds) == TRACES[name]


@pytest.mark.long
@pytest.mark.parametrize(("name", "file"), list(zip(TRACES, ["scenario.txt", "train.txt", "test.txt"], strict=True)))
def test_published_traces_run_in_stock_one(tmp_path, name, file, agrees_with_stock):
    agrees_with_stock(import_contacts(published(name), tmp_path / "out").folder / file, 8000)


@pytest.mark.long
@pytest.mark.parametrize("name", MAPS)
def test_published_maps_run_in_stock_one(tmp_path, name, agrees_with_stock):
    agrees_with_stock(import_map(published(name), tmp_path / "out").folder / "scenario.txt", 1500)


@pytest.mark.long
def test_gps_and_a_small_map_run_in_stock_one(tmp_path, agrees_with_stock):
    agrees_with_stock(gps(tmp_path, plain(TRACKS)).folder / "scenario.txt", 100)
    agrees_with_stock(import_map(map_file(tmp_path, "osm"), tmp_path / "town").folder / "scenario.txt", 500)
