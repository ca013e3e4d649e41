"""Each command on the run folders of earlier releases, typed as a user would type it.

The folders of version 2 were made beside the `field` scenario as scenario.txt: each search with the
configuration in its run.json, the sweep by SWEEP. In them, workers are renamed, and WORKING_FOLDER stands for that
place. The sweep's key depends on it, so key.txt has the text that was hashed. Its overlay and reports lie there too.
Only the source search had a ONE, at ONE_HOME.
"""

import dataclasses
import json
import shutil
from pathlib import Path
from random import Random

import pytest
from support import CONFORMANCE, DATA, command, printed_fields, rows_of, timeless

from raygi import SearchConfig, open_log
from raygi.engines.dissecting import anatomy_of
from raygi.files import digest
from raygi.genomes import parse_program
from raygi.genomes.trees import java
from raygi.routers import Router, choose_router, java_source
from raygi.runlog import saved
from raygi.runlog.manifest import Manifest
from raygi.runlog.schema import SCHEMA
from raygi.workflows.exporting import files_of, save_router

SWEEP = "batch 4 scenario.txt sweep.txt --out run-v2-sweep"
SHORT = "--scenario scenario.txt --set Scenario.endTime=900"
EDIT = b"// My own note.\n"


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch, no_one):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CONFORMANCE / "field/scenario.txt", tmp_path)


@pytest.fixture
def raygi(capsys):
    """The output and the notes of a command that must succeed."""

    def run(line):
        code, out, err = command(capsys, *line.split())
        assert code == 0, err
        return out, err

    return run


def copy_of(name):
    folder = Path(shutil.copytree(DATA / name, name))
    text = (folder / "run.json").read_text().replace("WORKING_FOLDER", json.dumps(str(Path.cwd()))[1:-1])
    if (folder / "key.txt").exists():
        hashed = (folder / "key.txt").read_text().strip().replace("'WORKING_FOLDER'", repr(str(Path.cwd())))
        text = text.replace(json.loads(text)["sweep"]["key"], digest(hashed))
        for each in ("sweep.txt", "reports"):
            (folder / each).rename(each)
    (folder / "run.json").write_text(text)
    return folder


@pytest.fixture(params=["run-v1", "run-v2-islands"])
def run(request):
    return copy_of(request.param)


@pytest.fixture
def sweep():
    return copy_of("run-v2-sweep")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def edit(path):
    path.write_bytes(path.read_bytes() + (b"; My own note.\n" if path.suffix == ".txt" else EDIT))
    return path.read_bytes()


def todays_java(run, router=None, name="EvolvedRouter"):
    return java_source(router or choose_router(program=run), name, Manifest.load(run).scenarios[0].settings)


def change_the_template(monkeypatch):
    fill = java.fill
    monkeypatch.setattr(java, "fill", lambda *names, **fields: fill(*names, **fields) + "\n// Of a later release.")


def export(raygi, arguments):
    """The printed path and the notes, once it is seen that no file changed and that a second call adds none."""
    before = contents(".")
    out, err = raygi(f"export {arguments}")
    after = contents(".")
    assert before.items() <= after.items()
    assert raygi(f"export {arguments}") == (out, err) and contents(".") == after
    return Path(out.strip()), err


def test_export(run, raygi):
    path, err = export(raygi, run)
    assert path.name == "EvolvedRouter.java" and path.read_text() == todays_java(run)
    assert len(err.splitlines()) == (path.parent != run)


def test_export_leaves_edited_files_alone(run, raygi):
    edit(run / "EvolvedRouter.java")
    for number in (1, 2):
        path, err = export(raygi, run)
        assert path == run / f"export-{number}/EvolvedRouter.java" and path.read_text() == todays_java(run)
        assert err.count("\n") == 1 and "left as it is" in err and str(path.parent) in err
        edit(path)


def test_export_of_an_individual(run, raygi):
    row = next(row for row in rows_of(run, "search") if row["individual"] == 3)
    path, err = export(raygi, f"{run} --individual 3")
    assert (path, err) == (run / "EvolvedRouter3.java", "")
    assert path.read_text() == todays_java(run, Router("policy", parse_program(row["canonical"])), path.stem)


@pytest.mark.parametrize("flags", ["", "--individual 3", "--name Mine", "--out mine"])
def test_export_after_a_template_has_changed(run, flags, raygi, monkeypatch):
    earlier, _ = export(raygi, f"{run} {flags}")
    change_the_template(monkeypatch)
    path, err = export(raygi, f"{run} {flags}")
    assert path.name == earlier.name and "left as it is" in err
    assert path.read_text().replace("\n// Of a later release.", "") == earlier.read_text() != path.read_text()


@pytest.mark.parametrize("flags", ["--name Mine", "--name Other", "--out mine"])
def test_an_unrelated_file_where_the_user_points_is_refused(run, flags, raygi, capsys):
    (run / "Mine.java").write_bytes(EDIT)
    raygi(f"export {run} --individual 0 --name Other")
    raygi("export policy-general --out mine")
    before = contents(".")
    code, _, err = command(capsys, "export", run, *flags.split())
    assert code == 2 and "Choose another --name or --out" in err and contents(".") == before


def with_winner(config, router):
    """No released folder is of this grammar, so one is given another configuration and winner."""
    run = copy_of("run-v2-islands")
    dataclasses.replace(Manifest.load(run), config=config).save(run)
    save_router(router, {}, run)
    return run


def test_export_in_the_papers_grammar(raygi, monkeypatch):
    router = Router("prophet", parse_program("(if isTransferring return)"))
    run = with_winner(SearchConfig(router="prophet"), router)
    change_the_template(monkeypatch)
    path, _ = export(raygi, run)
    assert path.parent != run and path.read_text() == todays_java(run, router)


def test_export_of_edits_keeps_the_class_with_its_helpers(one_home, raygi):
    config = SearchConfig(grammar="source", anatomy=anatomy_of(str(DATA / "routers/Gossip.java"), one_home))
    routers = (Router("Gossip", config.genome.random(Random(seed))) for seed in range(1000))
    router = next(each for each in routers if len(files_of(each, {})) > 2)
    run, files = with_winner(config, router), files_of(router, {})
    edit(run / list(files)[1])
    for flags, name in (("", None), ("--name Mine", "Mine")):
        path, _ = export(raygi, f"{run} {flags}")
        assert path.parent != run and path.stem == (name or "Gossip")
        assert all((path.parent / each).read_bytes() == held for each, held in files_of(router, {}, name).items())


def test_only_what_may_be_the_users_work_is_kept(caplog):
    run = Path("run")
    first, second = (choose_router(program=text) for text in ("update", "(if isTransferring return)"))
    for router in (first, second, first):
        save_router(router, {}, run)
    assert not list(run.glob("kept-*")) and not caplog.text
    for number, router in enumerate((second, first), 1):
        mine = edit(run / "EvolvedRouter.java")
        save_router(router, {}, run)
        assert list(contents(run / f"kept-{number}").values()) == [mine]


def test_open_log(run, sweep):
    log = open_log(run).to_table()
    assert log.schema == SCHEMA and {"search", "test"} <= set(log["phase"].to_pylist())
    assert set(log["island"].to_pylist()) == ({None} if run.name == "run-v1" else {None, 0, 1})
    assert sorted(open_log(sweep).to_table()["individual"].to_pylist()) == [1, 2, 3, 4]


def test_analyze(run, raygi):
    out, _ = raygi(f"analyze {run}")
    assert str(run / "analysis/report.html") in out and "Best program" in (run / "analysis/report.html").read_text()


def test_analyze_a_sweep(sweep, raygi):
    raygi(f"analyze {sweep}")
    page = (sweep / "analysis/report.html").read_text()
    assert "EpidemicRouter" in page and "SprayAndWaitRouter" in page


def test_simulate_repeats_a_logged_row(run, raygi):
    row = next(row for row in rows_of(run, "test") if row["label"] == "winner")
    scenario = "--scenario city-40 --set Scenario.endTime=1800" if run.name == "run-v1" else SHORT
    out, _ = raygi(f"simulate --program {run} {scenario} --seed {row['seed']} --fresh-traffic")
    counts = ("created", "started", "relayed", "dropped", "delivered")
    assert [int(printed_fields(out)[name]) for name in counts] == [row[name] for name in counts]


def test_compare(raygi, local_ray):
    runs = [copy_of(name) for name in ("run-v1", "run-v2-islands")]
    raygi(f"compare {runs[0]} {runs[1]} {SHORT}")
    (folder,) = Path("runs").iterdir()
    rows = open_log(folder).to_table().to_pylist()
    assert len(rows) == 20 and {row["status"] for row in rows} == {"ok"}
    assert {row["canonical"] for row in rows} == {Manifest.load(run).outcome.winner.program for run in runs}


def test_resume_of_a_finished_run_changes_no_result_and_loses_no_edit(run, raygi, local_ray):
    rows, winner = timeless(run), Manifest.load(run).outcome.winner.program
    mine = edit(run / "EvolvedRouter.java")
    out, _ = raygi(f"launch --resume {run}")
    assert "Winner" in out and (timeless(run), Manifest.load(run).outcome.winner.program) == (rows, winner)
    assert mine in contents(run).values()


def test_resume_with_a_larger_budget_keeps_rows_and_edits(run, raygi, local_ray):
    rows, budget = timeless(run), Manifest.load(run).config.evaluations + 8
    mine = {run / "kept-1" / name: edit(run / name) for name in ("best.txt", "EvolvedRouter.java")}
    _, err = raygi(f"launch --resume {run} --evaluations {budget}")
    assert timeless(run)[: len(rows)] == rows
    assert {row["individual"] for row in rows_of(run, "search")} == set(range(budget))
    assert contents(run / "kept-1") == mine and err.count("kept in") == 1
    assert choose_router(program=run).program.text == Manifest.load(run).outcome.winner.program
    assert export(raygi, run) == (run / "EvolvedRouter.java", "")


@pytest.mark.long
def test_a_policy_run_that_began_beside_a_one_resumes(one_home, raygi, local_ray):
    run = copy_of("run-v2-islands")
    content = json.loads((run / "run.json").read_text())
    content["versions"] |= {"one": "as it was packed then", "one_used": "of the rivals then"}
    (run / "run.json").write_text(json.dumps(content))
    out, err = raygi(f"launch --resume {run} --one-home {one_home}")
    assert "Winner" in out and "The ONE changed" in err


def test_a_source_search_gives_the_same_patch_and_a_report(raygi):
    run = copy_of("run-v2-source")
    export(raygi, f"{run} --out again")
    for name in ("Gossip.java", "best.patch"):
        assert Path("again", name).read_bytes() == (run / name).read_bytes()
    raygi(f"analyze {run}")
    assert "getFreeBufferSize" in (run / "analysis/report.html").read_text()


@pytest.mark.long
def test_a_source_search_resumes(one_home, raygi, local_ray):
    run = copy_of("run-v2-source")
    content = json.loads((run / "run.json").read_text().replace("ONE_HOME", json.dumps(str(one_home))[1:-1]))
    # This ONE may be another build. With no hash to compare, raygi checks it by simulating logged rows again.
    content["versions"] |= {"one": "another build", "one_used": ""}
    (run / "run.json").write_text(json.dumps(content))
    rows, budget = timeless(run), Manifest.load(run).config.evaluations + 8
    out, err = raygi(f"launch --resume {run} --evaluations {budget} --one-home {one_home}")
    assert "its counts agree with the log" in out and "The ONE changed" in err
    assert timeless(run)[: len(rows)] == rows
    assert {row["individual"] for row in rows_of(run, "search")} == set(range(budget))


def test_start_from(raygi, local_ray):
    runs = [copy_of(name) for name in ("run-v1", "run-v2-islands")]
    small = f"{SHORT} --evaluations 12 --train-seeds 1 --validation-seeds 1 --test-seeds 1"
    raygi(f"launch --grammar policy --start-from {runs[0]} --start-from {runs[1]} {small} --out next")
    given = {row["program"] for row in rows_of("next", "search") if row["operator"] == "start:given"}
    assert given == {Manifest.load(run).outcome.winner.program for run in runs}


def test_the_same_sweep_again_makes_only_what_is_missing(sweep, raygi, local_ray):
    rows, reports = timeless(sweep), contents("reports")
    out, err = raygi(SWEEP)
    assert "4 runs finished" in out and "4 runs have their reports already" in err and timeless(sweep) == rows
    min(reports).unlink()
    _, err = raygi(SWEEP)
    assert "3 runs have their reports already" in err and contents("reports") == reports
    assert sorted(timeless(sweep)) == sorted(rows)


def test_an_edit_outlasts_a_copy_from_a_cluster(tmp_path):
    saved.save(tmp_path, {"Mine.java": b"as evolved", "best.txt": b"old"})
    edited = edit(tmp_path / "Mine.java")
    with saved.keeping_edits(tmp_path):
        saved.write(tmp_path, {"Mine.java": b"from the head", "best.txt": b"new"})
    assert contents("kept-1") == {Path("kept-1/Mine.java"): edited}
