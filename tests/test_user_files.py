"""Files as users save them, and as they get them wrong."""

import contextlib
import re
import shutil
from random import Random

import make_presets
import pytest
from support import CONFORMANCE, ROOT, printed_fields, report_of, small

from raygi import InputError, load_scenario, simulate
from raygi.files import MAX_FILE_BYTES
from raygi.routers import Router, choose_router

PROGRAM = "; café\n(sequence (if isTransferring tryAllMessagesToAllConnections)\n  exchangeDeliverableMessages)\n"
SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "bare CR": lambda text: text.replace("\n", "\r").encode(),
    "indented": lambda text: re.sub(r"(?m)^", " \t", text).encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \t\n").encode(),
    "backslashes": lambda text: text.replace("/", "\\").encode(),
    "escaped backslashes": lambda text: text.replace("/", "\\\\").encode(),
}


def write_project(folder, save):
    """The town with a trace, its data in a folder whose name would hold escapes after a backslash."""
    data = folder / "données/new roads"
    data.mkdir(parents=True)
    for path in [*CONFORMANCE.glob("town/*.wkt"), CONFORMANCE / "trace/contacts.txt"]:
        (data / path.name).write_bytes(save(path.read_text()))
    settings = (CONFORMANCE / "town/scenario.txt").read_text() + "Events2.filePath = contacts.txt\nEvents.nrof = 2\n"
    settings = re.sub(r"= (\w+\.(wkt|txt))", r"= données/new roads/\1", settings) + "Scenario.endTime = 600\n"
    (folder / "scenario.txt").write_bytes(save(settings))
    (folder / "program.txt").write_bytes(save(PROGRAM))
    return folder


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_clean_result(form, engine, simulator, tmp_path):
    folders = write_project(tmp_path / "clean", str.encode), write_project(tmp_path / "mes scénarios", SAVED_AS[form])
    clean, saved = (
        report_of(simulator, load_scenario(f / "scenario.txt", engine=engine), choose_router(program=f / "program.txt"))
        for f in folders
    )
    assert saved == clean and int(printed_fields(clean)["relayed"]) > 0


@pytest.fixture
def project(tmp_path):
    shutil.copytree(CONFORMANCE / "town", tmp_path, dirs_exist_ok=True)
    shutil.copy(CONFORMANCE / "trace/contacts.txt", tmp_path)
    append(tmp_path / "scenario.txt", "Events.nrof = 2\nEvents2.filePath = contacts.txt")
    return tmp_path


def append(path, line):
    path.write_text(path.read_text() + line + "\n")


@pytest.mark.parametrize(
    ("file", "line", "complaint"),
    [
        ("roads.wkt", "LINESTRING (1 1, 2 2)", r"roads.wkt:19: the map is disconnected.*join this one"),
        ("roads.wkt", "LINESTRING (1 1, 2,5 2)", r"roads.wkt:19: '2' is not a point"),
        ("roads.wkt", "LINESTRING (1 1, 2 2", r"roads.wkt:19: .* never closed"),
        ("line.wkt", "LINESTRING (1 1, 2 2)", r"line.wkt:2: \(1.0 1.0\) is not a point of the map. The nearest"),
        ("scenario.txt", "MovementModel.worldSize = 10, 10", r"scenario.txt:53: MovementModel.worldSize.*at least \d+"),
        ("scenario.txt", "Events1.hosts = 0,32", r"scenario.txt:53: Events1.hosts.*at most 0,31"),
        ("scenario.txt", "Events1.hosts = 4,5", r"nobody to send to"),
        ("scenario.txt", "Events1.interval = 0,1", r"Events1.interval.*Lengthen"),
        ("scenario.txt", "Group.msgTtl = 40M", r"scenario.txt:53: Group.msgTtl.*overflows.*at most 35791394"),
        ("scenario.txt", "Group.nrofHosts = 1000000000", r"Group.nrofHosts.*20,000"),
        ("scenario.txt", "Scenario.endTime = 900M", r"Scenario.endTime.*the limit is"),
        ("scenario.txt", "Group.bufferSize = 5MB", r"'5MB' is not a number"),
        ("scenario.txt", "Scenario.updateInterval = 0,1", r"Scenario.updateInterval"),
        ("scenario.txt", "Group3.routeFile = nowhere.wkt", r"scenario.txt:53: Group3.routeFile.*no such file"),
        ("scenario.txt", "Scenario.name = %%Nothing%%", r"refers to 'Nothing'"),
        ("contacts.txt", "3 CONN 1 2 up", r"contacts.txt:1801: time 3 comes after.*Sort"),
        ("contacts.txt", "5400 CONN 1 31 up", r"contacts.txt:1801: there is no host '31'. Use 0 to 30"),
        ("contacts.txt", "9999 CONN 1 2 sideways", r"contacts.txt:1801: .*Write TIME CONN"),
    ],
)
def test_a_mistake_gets_its_place_and_fix(file, line, complaint, project, no_one):
    append(project / file, line)
    with pytest.raises(InputError, match=complaint):
        load_scenario(project / "scenario.txt")


def test_a_huge_file_is_refused_unread(project):
    with (project / "roads.wkt").open("ab") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="the limit is"):
        load_scenario(project / "scenario.txt")


def test_an_empty_file_does_not_pass_for_an_overlay(tmp_path):
    (tmp_path / "empty.txt").write_text("# nothing\n")
    with pytest.raises(InputError, match=r"empty\.txt holds no settings"):
        load_scenario(["city-40", tmp_path / "empty.txt"])


def test_an_unbuilt_one_is_named(tmp_path):
    (tmp_path / "src/core").mkdir(parents=True)
    (tmp_path / "src/core/DTNSim.java").touch()
    with pytest.raises(InputError, match="is not built"):
        load_scenario("default-40", one_home=tmp_path)


@pytest.mark.parametrize("key", ["Group.initialEnergy", "Group.net.scanInterval", "Group.activeTimes"])
def test_without_one_a_setting_that_needs_it_is_refused_by_name(key, no_one):
    with pytest.raises(InputError, match=f"{key} needs The ONE"):
        small("town", {key: "5"})


def test_a_setting_that_fast_cannot_honour_goes_to_one(one_home):
    energy = {f"Group.{key}": 1 for key in ("scanEnergy", "transmitEnergy", "scanResponseEnergy")}
    scenario = small("field", energy | {"Group.initialEnergy": 900})
    assert scenario.reason == "Group.initialEnergy"
    assert simulate(scenario).engine == "one"


def test_what_only_one_can_check_is_refused_as_input(one_home):
    with pytest.raises(InputError, match="NoSuchRouter"):
        simulate(small("field"), "NoSuchRouter")
    with pytest.raises(InputError, match="Teleport"):
        simulate(small("field", {"Group.movementModel": "Teleport"}))


def test_an_unknown_key_warns_with_the_nearest(no_one):
    (note,) = small("town", {"Events1.toHosts": "0,5"}).notes
    assert "Events1.toHosts" in note and "Did you mean Events1.tohosts?" in note


def test_run_lists_and_references(simulator):
    overrides = {
        "Group.bufferSize": "[1M; 2M; 3M]",
        "Scenario.name": "b%%Group.bufferSize%%-s%%MovementModel.rngSeed%%",
    }
    scenario = load_scenario(CONFORMANCE / "field/scenario.txt", overrides, run=5)
    assert scenario.settings["Group.bufferSize"] == "2000000"
    assert report_of(simulator, scenario, Router("epidemic"), 8).startswith("Message stats for scenario b2M-s8\n")


def test_an_overlay_lies_on_a_preset_or_on_ones_defaults(one_home, tmp_path):
    (tmp_path / "mine.txt").write_text("Scenario.name = mine\nGroup.nrofHosts = 50\n")
    assert load_scenario(["city-40", tmp_path / "mine.txt"]).hosts == 156
    on_defaults = load_scenario(tmp_path / "mine.txt")
    assert (on_defaults.hosts, on_defaults.recorder) == (156, "one-movement")
    assert "default_settings.txt" in on_defaults.notes[0]


@pytest.mark.parametrize("name", ["scenario.txt", "roads.wkt", "line.wkt", "contacts.txt"])
def test_damaged_files_end_in_a_result_or_a_clear_error(name, project, simulator, no_one):
    append(project / "scenario.txt", "Scenario.endTime = 120")
    original, random = (project / name).read_bytes(), Random(name)
    debris = [
        b"",
        b"-",
        b"0",
        b"9",
        b"1e400",
        b"nan",
        b",",
        b"(",
        b")",
        b"\\",
        b"\\u",
        b"%%",
        b"[",
        b"\n",
        b"\0",
        b"\xff",
        b" ",
    ]
    outcomes = set()
    for _ in range(100):
        at = random.randrange(len(original))
        (project / name).write_bytes(original[:at] + random.choice(debris) + original[at + random.choice((0, 1, 5)) :])
        outcome = "refused"
        with contextlib.suppress(InputError):
            outcome = simulator.report(load_scenario(project / "scenario.txt").case(), Router("epidemic"))[0].status
        outcomes.add(outcome)
    assert outcomes == {"ok", "refused"}


def test_the_shipped_presets_are_what_their_generator_writes():
    shipped = {p.relative_to(ROOT / "the_one").as_posix(): p.read_text() for p in (ROOT / "the_one").rglob("*.*")}
    assert shipped == make_presets.files()


@pytest.mark.parametrize(("preset", "hosts"), [("city-40", 126), ("city-100", 306), ("grid-40", 126)])
def test_our_presets_need_no_one(preset, hosts, no_one):
    scenario = load_scenario(preset)
    assert (scenario.hosts, scenario.recorder, scenario.notes) == (hosts, "fast", [])
