"""Files that the user's code reads and writes end as `one.sh -b` leaves them, and a doubt is settled by stock ONE."""

import shutil

import pytest
from support import DATA, command, rows_of
from workplace import build, differing, files_in, left_by_stock, write

from raygi import InputError, Resources, SearchConfig, batch, evolve, load_scenario, simulate
from raygi.engines.prepare import build_toolkit
from raygi.runlog.manifest import Manifest
from raygi.scenario.load import reload
from raygi.store import Store
from raygi.workflows import batching
from raygi.workflows.sweep import placing
from raygi.workflows.sweep.verifying import most_different

SWEEP = "MovementModel.rngSeed = [1; 2; 3]\nScenario.endTime = 300\nGroup.router = Clerk\nClerk.does = {}\n"


@pytest.fixture(scope="module")
def built(one_home, tmp_path_factory):
    return build(one_home, tmp_path_factory.mktemp("built"), {"Clerk.java": (DATA / "routers/Clerk.java").read_text()})


@pytest.fixture
def folder(built, local_ray, tmp_path, monkeypatch):
    shutil.copytree(built, tmp_path / "work")
    write(tmp_path / "work", {"diary.txt": "An earlier line.\n", "stale.txt": "To be removed.\n"})
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.delenv("RAYGI_ONE_HOME", raising=False)
    return tmp_path / "work"


def sweep_that(does, folder, *options):
    """Returns what stock ONE leaves."""
    write(folder, {"sweep.txt": SWEEP.format(does)})
    return left_by_stock(folder, 3, *options)


def run(folder, **options):
    result = batch(3, "sweep.txt", out=folder.with_name("log"), **options)
    assert result.failures == {}
    return result


@pytest.mark.parametrize(
    ("does", "said"),
    [
        ("append", ""),
        ("learn", ""),
        ("tidy", ""),
        pytest.param("spawn", "stock ONE makes such runs in your folder", marks=pytest.mark.long),
        pytest.param("thread", "uses threads", marks=pytest.mark.long),
    ],
)
def test_files_end_as_stock_leaves_them(does, said, folder, capsys):
    expected = sweep_that(does, folder)
    for _ in range(2):
        code, _, err = command(capsys, "batch", 3, "sweep.txt", "--out", folder.with_name("log"))
        assert (code, differing(folder, expected)) == (0, [])
        assert said in err
        said = "3 runs have their reports already"


def test_no_line_is_added_twice_or_lost_through_an_interruption(folder, monkeypatch):
    expected, append, calls = sweep_that("append", folder), placing._append, []

    def cut_short(path, content, start):
        calls.append(path)
        append(path, content if len(calls) == 1 else content[:10], start)
        if len(calls) == 2:
            raise InterruptedError

    with monkeypatch.context() as patch, pytest.raises(InterruptedError):
        patch.setattr(placing, "_append", cut_short)
        run(folder)
    assert expected["diary.txt"].startswith((folder / "diary.txt").read_bytes())
    run(folder)
    assert differing(folder, expected) == []


@pytest.mark.long
def test_runs_made_on_a_head_are_put_in_place_later(folder, monkeypatch):
    expected, before = sweep_that("append", folder), files_in(folder)
    made = batching._make

    def as_on_a_head(log, spec, resources, observer, placer):
        made(log, spec, resources, observer, None)
        assert files_in(folder) == before

    monkeypatch.setattr(batching, "_make", as_on_a_head)
    run(folder)
    assert differing(folder, expected) == []


@pytest.mark.parametrize("engine", ["fast", "stock"])
def test_a_simulation_writes_nothing(folder, engine):
    sweep_that("tidy", folder)
    before = files_in(folder)
    assert simulate(load_scenario("sweep.txt", engine=engine)).metrics.created > 0
    assert files_in(folder) == before


@pytest.mark.long
def test_a_searchs_candidates_write_nothing(folder):
    sweep_that("append", folder)
    before = files_in(folder)
    config = SearchConfig(grammar="source", router="own/Clerk.java", evaluations=4, train_seeds=1, test_seeds=2)
    evolve(load_scenario("sweep.txt"), config, out=folder.with_name("log"))
    assert files_in(folder) == before


def test_a_java_option_reaches_their_code_on_stock_too(folder):
    expected = sweep_that("property", folder, "-Dclerk.word=two words")
    result = run(folder, engine="stock", resources=Resources(java_options=["-Dclerk.word=two words"]))
    assert differing(folder, expected) == []
    assert b"two words" in expected["diary.txt"]
    assert {row["engine"] for row in rows_of(result.folder, "sweep")} == {"stock"}


@pytest.mark.long
@pytest.mark.parametrize(("does", "warnings"), [("gamble", ["draws unseeded"]), ("doodle", [])])
def test_a_source_of_difference_is_named_only_if_it_changes_a_file(does, warnings, folder, caplog):
    write(folder, {"sweep.txt": SWEEP.format(does)})
    run(folder, defaults="default_settings.txt")
    said = {record.getMessage() for record in caplog.records if record.levelname == "WARNING"}
    assert len(said) == len(warnings) and all(words in "".join(said) for words in warnings)


def test_an_option_that_java_refuses_is_named(folder):
    sweep_that("append", folder)
    with pytest.raises(InputError, match=r"--no-such-thing.*--java-option"):
        run(folder, resources=Resources(java_options=["--no-such-thing"]))


@pytest.mark.long
def test_a_mismatch_is_said_mended_and_remembered(folder, capsys):
    """The router asks who has loaded it, which no guard foresees."""
    # With an option of its own, this ONE's verdict does not reach the other tests.
    write(folder, {"one.sh": "java -Dclerk.word=pry core.DTNSim"})
    expected = sweep_that("pry", folder)
    code, _, err = command(capsys, "batch", 3, "sweep.txt", "--verify", 1, "--out", folder.with_name("log"))
    assert (code, differing(folder, expected)) == (0, [])
    assert "differs from stock ONE in diary.txt" in err
    assert list(build_toolkit(Store(), folder).slower.values()) == ["stock"]
    assert simulate(load_scenario("sweep.txt")).engine == "stock"


@pytest.mark.long
def test_ten_runs_verify_one(folder, capsys):
    write(folder, {"sweep.txt": SWEEP.format("nothing") + "Scenario.name = s%%Mine.run%%\n"})
    runs = ["--set", f"Mine.run=[{';'.join(map(str, range(10)))}]"]
    code, _, err = command(capsys, "batch", 10, "sweep.txt", *runs, "--out", folder.with_name("log"))
    assert (code, err.count("gives the files of stock ONE")) == (0, 1)
    assert len(Manifest.load(folder.with_name("log")).sweep["verify"]) == 1


def test_the_runs_to_verify_are_far_from_the_first(no_one):
    lists = {"Group.bufferSize": "[1M; 1M; 2M; 2M]", "Group.msgTtl": "[5; 9; 9; 5]"}
    scenarios = {run: reload(load_scenario("city-40", lists, run=run), writes_reports=True) for run in (1, 2, 3, 4)}
    assert most_different(scenarios, 1) == [3]
    assert sorted(most_different(scenarios, 9)) == [1, 2, 3, 4]
