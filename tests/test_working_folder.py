"""Settings are read as ONE reads them, from the folder that it would be run in."""

import shutil

import pytest
from support import CONFORMANCE, DATA, TOWN, command, differences, read_csv, report_of, small

from raygi import InputError, load_scenario, simulate
from raygi.jvm.one import find_one
from raygi.routers import Router
from raygi.scenario.load import notes_beside

OUTSIDE = DATA / "outside"
MEADOW = OUTSIDE / "epidemic-on-1.6.0/settings.txt"


@pytest.mark.parametrize("row", read_csv(OUTSIDE / "expected.csv"), ids=lambda row: row["case"])
def test_users_set_ups(row, request, monkeypatch, capsys):
    home = request.getfixturevalue({"none": "no_one", "current": "one_home", "1.6.0": "old_one"}[row["one"]])
    monkeypatch.chdir(OUTSIDE / row["case"])
    code, out, err = command(capsys, "simulate", "--scenario", row["settings"], *(["--one-home", home] if home else []))
    assert row["mentions"] in err and len(err.splitlines()) <= 3
    if row["created"]:
        assert code == 0 and differences(out, row) == {}
    else:
        assert (code, out) == (2, "")


def test_a_host_outside_the_world_is_refused_by_either_engine(engine, tmp_path):
    far = {"Group.movementModel": "StationaryMovement", "Group.nodeLocation": "900,0"}
    with pytest.raises(InputError, match="worldSize"):
        simulate(load_scenario(MEADOW, far, engine=engine))


def test_presets_are_the_same_in_any_folder(monkeypatch, tmp_path):
    before = load_scenario("city-40")
    (tmp_path / "default_settings.txt").write_text("Group.sendQueue = FIFO\n")
    (tmp_path / "city").mkdir()
    (tmp_path / "city/roads.wkt").write_text("LINESTRING (0 0, 1 1)\n")
    monkeypatch.chdir(tmp_path)
    assert load_scenario("city-40").settings == before.settings


def test_defaults_can_be_settled_by_hand(monkeypatch, tmp_path):
    monkeypatch.chdir(OUTSIDE / "defaults-in-working-folder")
    (tmp_path / "other.txt").write_text("Group.msgTtl = 77\n")
    loaded = [load_scenario("scenarios/run.txt", defaults=each) for each in (None, "none", tmp_path / "other.txt")]
    assert [scenario.settings.get("Group.msgTtl") for scenario in loaded] == ["4", None, "77"]
    with pytest.raises(InputError, match="--defaults"):
        load_scenario("scenarios/run.txt", defaults="nowhere.txt")


def test_a_working_folder_that_is_a_one_is_used_unless_another_is_named(old_one, one_home, monkeypatch):
    monkeypatch.chdir(old_one)
    assert (find_one(), find_one(one_home)) == (old_one, one_home)
    assert any("holds a ONE" in note for note in load_scenario(TOWN, one_home=one_home, defaults="none").notes)


def test_a_key_of_an_older_one_gets_one_true_hint(no_one):
    (note,) = small("town", {"Group.transmitSpeed": "100k"}).notes
    assert note.startswith("Nothing reads Group.transmitSpeed (--set). Since ONE 1.4")


def test_a_key_that_a_routers_file_reads_still_tells_which_others_are_known(no_one):
    scenario = small("town", {"spare.type": "SimpleBroadcastInterface", "spare.transmitRange": 5, "Mine.typo": 1})
    assert notes_beside(scenario, 'getProperty("type")') == scenario.notes != []


def test_a_fault_in_a_routers_settings_matters_only_if_it_runs():
    with pytest.raises(InputError, match=r"settings.txt:29: SprayAndWaitRouter.nrofCopies"):
        simulate(load_scenario(OUTSIDE / "unused-router-key/settings.txt"), "spray-and-wait")


@pytest.mark.parametrize(
    "overrides",
    [
        {"Group.waitTime": "0, 20d"},
        {"Group.bufferSize": "1M # was 2M"},
        {"Events1.prefix": "M%%Scenario.name%%"},
        {"Events1.hosts": "0,11", "Scenario.endTime": 100},
        {"Events1.time": "600,500"},
        {"Group.msgTtl": -4, "Report.precision": -1, "MovementModel.warmup": -5},
        {"Scenario.nrofHostGroups": 2, "Group2.nrofInterfaces": 0, "Events1.hosts": "0,20", "Group.msgTtl": 3},
    ],
    ids=lambda overrides: next(iter(overrides)),
)
def test_what_one_runs_is_run_as_it_runs_it(overrides, one_home, simulator, stock):
    assert report_of(simulator, load_scenario(MEADOW, overrides), Router("epidemic")) == stock(
        one_home, MEADOW, overrides
    )


@pytest.mark.parametrize("has_one", [True, False])
def test_what_one_would_crash_on_is_not_run_in_silence(has_one, request, capsys):
    request.getfixturevalue("one_home" if has_one else "no_one")
    code, _, err = command(capsys, "simulate", "--scenario", MEADOW, "--set", "Group.bufferSize=1.5M")
    assert code == 0 and "would not" in err and "bufferSize" in err


def test_a_map_that_one_would_misread_gets_a_note(tmp_path, no_one):
    town = shutil.copytree(CONFORMANCE / "town", tmp_path / "town")
    paths = (town / "paths.wkt").read_text()
    (town / "paths.wkt").write_text("# footpaths\n" + paths)
    assert "would lose part" in load_scenario(town / "scenario.txt").notes[0]
    (town / "paths.wkt").write_text("Footpaths\n" + paths)
    assert "paths.wkt:1" in load_scenario(town / "scenario.txt").notes[0]


def test_groups_that_lose_their_routers_are_named(capsys, no_one):
    mixed = ["--set", "Group2.router=FirstContactRouter", "--set", "Scenario.endTime=60"]
    _, _, err = command(capsys, "simulate", "--scenario", TOWN, *mixed, "--router", "epidemic")
    assert "EpidemicRouter, FirstContactRouter, but here all get one router" in err
