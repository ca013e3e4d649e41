"""What a new user meets in the first hour."""

import asyncio
import errno
import io
import os
import pty
import subprocess
import sys

import pyte
import pytest
from rich.console import Console
from support import TOWN, command, printed_fields, raygi, rows_of, small

import raygi as library
from raygi import Input, InputError, RunError, SearchConfig, Session, analyze, batch, compare, evolve, simulate, store
from raygi.analysis.live import dashboard, plain_line
from raygi.bench.search import unlogged
from raygi.engines.jobs import Simulation
from raygi.genomes import parse_program
from raygi.genomes.trees.starters import STARTERS
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.search.cases import Cases
from raygi.search.evaluation import Subject
from raygi.search.finals import Elite, Finals
from raygi.search.individual import Individual, Trial
from raygi.session.dispatch import settled
from raygi.workflows.sweep import planning

SHORT = ["--set", "Scenario.endTime=600"]
WARNS_UNDER_A_TABLE = """
import logging
from raygi.cli.console import Notes, watching
from raygi.progress import Progress
logging.getLogger("raygi").addHandler(Notes())
with watching() as show:
    show(Progress("a sweep"))
    logging.getLogger("raygi").warning("Several runs write one file.")
    show(Progress("a sweep", done=1))
"""


@pytest.fixture
def here(tmp_path, monkeypatch, no_one):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def run(town, local_ray, tmp_path_factory):
    config = SearchConfig("policy", evaluations=9, train_seeds=2, validation_seeds=0, test_seeds=2, confirm=False)
    return evolve(town, config, out=tmp_path_factory.mktemp("run"))


def test_the_live_table_leaves_warnings_on_the_terminal():
    ours, theirs = pty.openpty()
    terminal = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    subprocess.run([sys.executable, "-c", WARNS_UNDER_A_TABLE], stdout=theirs, stderr=theirs, env=terminal, check=True)
    printed = os.read(ours, 100_000)
    os.close(ours)
    os.close(theirs)
    screen = pyte.Screen(80, 24)
    pyte.ByteStream(screen).feed(printed)
    assert b"a sweep" in printed
    assert [line.strip() for line in screen.display if line.strip()] == ["warning: Several runs write one file."]


def test_settings_that_change_together_are_shown_together(here, local_ray):
    lists = {"Scenario.endTime": 600, "Group.bufferSize": "[1M; 4M]", "Group.msgTtl": "[3; 9]"}
    result = batch(2, TOWN, lists | {"Scenario.name": "ttl%%Group.msgTtl%%"})
    page = analyze(result).page
    assert page.read_text().count("<h2>The sweep of") == 1
    assert "change together" in page.read_text()
    assert "together with Group." in (page.parent / "figures/sweep-1.svg").read_text()


def test_batch_varies_every_combination_and_shows_its_runs(here, local_ray):
    vary, shown = ["Group.bufferSize=1M;4M", "Group.msgTtl=3;9"], Console(file=io.StringIO(), width=100)
    changes = {
        "Scenario.endTime": 600,
        "MovementModel.rngSeed": "[1; 2]",
        "Scenario.name": "s%%MovementModel.rngSeed%%",
    }
    result = batch(2, TOWN, changes, vary=vary, observer=lambda progress: shown.print(dashboard(progress, 100, 40)))
    assert (
        len({frozenset(row["settings"]) for row in rows_of(result, "sweep")}) == len(list(here.glob("reports/*"))) == 8
    )
    alone = simulate(small("town", {"Scenario.endTime": 600, "Group.bufferSize": "4M", "Group.msgTtl": 3}), seed=2)
    report = (here / "reports/s2_bufferSize=4M_msgTtl=3_MessageStatsReport.txt").read_text()
    assert printed_fields(report) == printed_fields(alone.text)
    assert "change together" not in analyze(result).page.read_text()
    assert "s2_bufferSize=4M_msgTtl=9  fast" in shown.file.getvalue()


def test_compare_varies_every_combination(here, local_ray, capsys):
    vary = ["--vary", "Group.bufferSize=1M;4M", "--vary", "Group.msgTtl=3;9"]
    assert (
        command(capsys, "compare", "epidemic", "--scenario", TOWN, *SHORT, *vary, "--seeds", 1, "--out", "out")[0] == 0
    )
    assert len({frozenset(row["settings"]) for row in rows_of("out", "test")}) == 4


def test_a_long_reading_of_settings_shows_progress(here, monkeypatch):
    def stop(progress):
        raise InterruptedError(plain_line(progress))

    monkeypatch.setattr(planning, "_REPORT_SECONDS", 0)
    with pytest.raises(InterruptedError, match="reading settings 1/50,000"):
        batch(50_000, TOWN, observer=stop)


def test_a_misspelt_setting_is_refused(town, local_ray):
    with Session(town) as session, pytest.raises(InputError, match=r"Did you mean SprayAndWaitRouter\.nrofCopies"):
        session.evaluate("spray-and-wait", settings={"SprayAndWaitRouter.nrofCopys": 4})
    with pytest.raises(InputError, match=r"--vary: nothing reads Group\.bufferSiz"):
        compare(town, "epidemic", vary={"Group.bufferSiz": ["1M", "2M"]})


def test_compare_and_evolve_tune_alike_and_take_a_run(run, town, tmp_path):
    def tuning(folder):
        return [(row["label"], row["seed"], row["traffic"], row["delivered"]) for row in rows_of(folder, "tuning")]

    result = compare(town, ["known", "spray-and-wait:tuned", run], [1, 2], out=tmp_path)
    assert set() < set(tuning(result)) <= set(tuning(run))
    known, spray, _ = (row[1] for row in result.tables[0].rows)
    assert known == run.outcome.baselines["town"] and spray.removesuffix(" (tuned)") in run.outcome.medians["town"]
    assert analyze(run).page.is_file()
    assert library.export(run).is_file()


def test_batch_takes_a_run_as_its_router(run, here):
    batch(1, TOWN, {"Scenario.endTime": 600}, routers=run)
    expected = simulate(library.load_scenario(TOWN, {"Scenario.endTime": 600}), program=run).text
    assert (here / "reports/town_MessageStatsReport.txt").read_text() == expected


@pytest.mark.parametrize("cost", ["overhead_ratio", "latency_avg"])
def test_minimising_keeps_a_part_that_only_saves_cost(cost, town):
    program = STARTERS["spray-and-wait"]
    whole = Metrics(*[10] * 15)

    def result_of(job):
        return Result("ok", whole if "(acks on)" in job.router.label else whole._replace(**{cost: 17}))

    async def choose():
        config = SearchConfig("policy", train_seeds=1, validation_seeds=0).with_defaults()
        trial = Trial(Individual(0, 0, program, ""), program, [Result("ok", whole)], (0, -1), complete=True)
        finals = Finals(config, Cases.of([town], config), unlogged(lambda job, _: settled(result_of(job))))
        return (await finals.choose([Elite([trial])])).program

    winner = asyncio.run(choose())
    assert "(acks on)" in winner.text
    assert winner.size < program.size


def test_a_start_may_use_the_configurations_inputs():
    fill = Input("fill", "s.size * 0.5")
    text = STARTERS["spray-and-wait"].text.replace("held", "fill") + " ; (a comment)"
    config = SearchConfig("policy", inputs=[fill], start_from=[text]).with_defaults()
    assert config.first_programs()[0][1].inputs == (fill,)
    assert config.with_defaults() == config


def test_a_cut_off_probe_is_no_failure(simulator):
    case = small("town", {"near.transmitRange": 100, "near.transmitSpeed": "100M"}).case()
    hot_potato = Router("policy", parse_program(STARTERS["direct-delivery"].text.replace("forward 0", "forward 1")))

    async def log():
        evaluator = unlogged(lambda job, _: settled(simulator.do(Simulation(case, hot_potato, cuts_off=True))))
        await evaluator.measure([(Subject("test", "", "policy"), hot_potato, [case])])
        evaluator.progress.workers = 1
        return plain_line(evaluator.progress)

    assert "1 worker, 1 cut off, 0 failures" in asyncio.run(log())


def test_with_no_one_an_empty_group_and_a_class_name_are_fine(here, capsys):
    groups = small("town").settings["Scenario.nrofHostGroups"]
    new = f"Group{int(groups) + 1}"
    empty = [f"Scenario.nrofHostGroups={int(groups) + 1}", f"{new}.groupID=x", f"{new}.nrofHosts=0"]
    changes = [word for each in [*empty, f"{new}.movementModel=RandomWalk"] for word in ("--set", each)]
    code, out, err = command(capsys, "simulate", TOWN, *SHORT, *changes, "--router", "EpidemicRouter")
    assert (code, out) == command(capsys, "simulate", "--scenario", TOWN, *SHORT, "--router", "epidemic")[:2], err
    assert code == 0


@pytest.mark.parametrize(
    "arguments",
    ["compare nowhere.txt", "export runs/none", "launch --start-from (if", "compare epidemc", "batch no.txt"],
)
def test_an_error_blames_no_flag_that_was_not_typed(arguments, here, capsys):
    code, _, err = command(capsys, *arguments.split())
    assert code == 2
    assert not any(flag in err for flag in ("--program", "--router", "--scenario"))


def test_a_cache_that_cannot_be_written_is_named(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "file").touch()
    with pytest.raises(RunError, match=r"cache at .*file.*Make it writable.*RAYGI_CACHE"):
        store.Store(tmp_path / "file/cache")
    monkeypatch.setattr(store, "write_atomically", full)
    with pytest.raises(RunError, match=r"Free some space there.*RAYGI_CACHE"):
        store.Store(tmp_path / "cache").add(b"", "")


def test_an_accented_name_under_an_ascii_locale(here):
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    (here / "café.txt").write_text("Scenario.name = café\nScenario.endTime = 60\n", "utf-8")
    done = raygi("simulate", TOWN, "café.txt", env=ascii_locale)
    assert done.stdout.startswith("Message stats for scenario café"), done.stderr


def test_windows_gets_advice():
    script = "import sys, raygi.cli; sys.platform = 'win32'; raygi.cli.main(['doctor'])"
    without_fcntl = "import subprocess, asyncio, filelock, rich.live, psutil, sys; sys.modules['fcntl'] = None; "
    done = subprocess.run([sys.executable, "-c", without_fcntl + script], capture_output=True, text=True)
    assert (done.returncode, "WSL" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_version_and_help(capsys):
    assert command(capsys, "--version")[1].startswith("raygi 0.")
    assert "..." not in command(capsys, "--help")[1].partition("Commands:")[2]
    sections = [part.count("\n  -") for part in command(capsys, "launch", "--help")[1].split("\n\n")]
    assert max(sections) <= 10 < 40 < sum(sections)


def test_the_state_of_a_run_is_not_among_its_choices():
    config = SearchConfig("policy", survey="1 2", inherited=3)
    assert config == SearchConfig("policy")
    assert config.with_defaults().state == ("", "1 2", 3, {}, 0, 1, (), ())
