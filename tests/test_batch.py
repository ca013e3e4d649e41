"""`raygi batch` leaves the files that `one.sh -b` leaves."""

import shutil
import signal
import subprocess
import sys
import zipfile

import pytest
from support import DATA, TOWN, command, fork, one_sh, rows_of, wait_until

from raygi import analyze, batch, open_log
from raygi.jvm.one import pack_one

SWEEP = """Scenario.name = %%Group.router%%_%%Group.bufferSize%%_%%MovementModel.rngSeed%%
Scenario.endTime = 600
Group.router = [EpidemicRouter; SprayAndWaitRouter; {third}]
Group.bufferSize = [1M; 4M]
MovementModel.rngSeed = [1;1;1;1;1;1;2;2;2;2;2;2]
Report.nrofReports = 2
Report.report2 = DeliveredMessagesReport
"""
# The first three are abstract, and the others talk to a server.
NOT_ALONE = {"Report", "SamplingReport", "SnapshotReport", "ConnectivityReportConnector", "DTN2Reporter"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(TOWN.parent, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    (tmp_path / "work/scenario.txt").rename("default_settings.txt")
    return tmp_path / "work"


def reports_in(folder):
    return {path.name: path.read_bytes() for path in sorted((folder / "reports").iterdir())}


def stock_reports(home, folder, *arguments):
    one_sh(home, folder, *arguments)
    written = reports_in(folder)
    shutil.rmtree(folder / "reports")
    return written


def test_a_sweep_gives_stocks_files_and_a_figure_and_resumes(one_home, folder, local_ray, tmp_path):
    (folder / "sweep.txt").write_text(SWEEP.format(third="Napper"))
    napper = DATA / "routers/Napper.java"
    expected = stock_reports(
        fork(one_home, tmp_path / "fork", {"Napper": napper.read_text()}), folder, "12", "sweep.txt"
    )
    result = batch(12, "sweep.txt", routers=napper)
    assert (result.finished, len(expected), reports_in(folder)) == (12, 24, expected)
    rows = rows_of(result.folder, "sweep")
    assert {dict(row["settings"])["Group.bufferSize"] for row in rows} == {"1M", "4M"}
    assert "Group.bufferSize" in analyze(result.folder).page.read_text()

    (folder / "reports/Napper_4M_2_DeliveredMessagesReport.txt").unlink()
    assert batch(12, "sweep.txt", routers=napper).folder == result.folder
    assert reports_in(folder) == expected
    assert open_log(result.folder).count_rows() == 12, "a run that is made again keeps its one row"


def test_every_report_class_alone(one_home, folder, local_ray, thorough):
    """Only a second seed's files are those of the quick mode; the first's have been compared with them."""
    (folder / "one.jar").write_bytes(pack_one(one_home))
    files = [name for name in zipfile.ZipFile("one.jar").namelist() if name.startswith("report/") and "$" not in name]
    names = sorted({name.removeprefix("report/").removesuffix(".class") for name in files} - NOT_ALONE)
    names.remove("EnergyLevelReport")
    seeds = ";".join(seed for seed in "12"[: 1 + thorough] for _ in names)
    common = f"Report.granularity = 60\nReport.messages = P1,P2\nScenario.endTime = {2000 if thorough else 300}\n"
    lines = [f"Report.report1 = [{';'.join(names)}]", f"MovementModel.rngSeed = [{seeds}]"]
    (folder / "all.txt").write_text(common + "\n".join([*lines, "Scenario.name = s%%MovementModel.rngSeed%%"]))
    lines = [f"Group.{key}Energy = 0.1" for key in ("scan", "transmit", "scanResponse")] + ["Group.initialEnergy = 99"]
    (folder / "energy.txt").write_text(common + "\n".join([*lines, "Report.report1 = EnergyLevelReport"]))
    for runs, file, engine in ((seeds.count(";") + 1, "all.txt", "hybrid"), (1, "energy.txt", "one")):
        expected = stock_reports(one_home, folder, str(runs), file)
        result = batch(runs, file)
        assert (result.failures, reports_in(folder)) == ({}, expected)
        assert len(expected) >= runs - 2
        assert {row["engine"] for row in rows_of(result.folder, "sweep")} <= {engine, "fast"}
        shutil.rmtree(folder / "reports")


def test_a_failed_run_costs_only_itself(one_home, folder, local_ray, capsys):
    (folder / "sweep.txt").write_text(SWEEP.format(third="WaveRouter"))
    code, out, err = command(capsys, "batch", "1:4", "sweep.txt")
    assert (code, len(reports_in(folder))) == (1, 6)
    assert "3 runs finished, 1 failed" in out
    assert "run 3" in err
    assert "immunityTime" in err


def test_with_no_one_it_names_what_it_leaves_out(no_one, folder, local_ray, capsys):
    (folder / "sweep.txt").write_text(SWEEP.format(third="FirstContactRouter"))
    code, _, err = command(capsys, "batch", 3, "sweep.txt")
    assert code == 0
    assert "DeliveredMessagesReport" in err
    assert [name.endswith("_MessageStatsReport.txt") for name in reports_in(folder)] == [True] * 3


def test_compare_takes_run_lists(folder, local_ray, capsys):
    overrides = ["--set", "Scenario.endTime=600", "--set", "Group.bufferSize=[1M;4M]"]
    arguments = ["--scenario", "default_settings.txt", "--router", "epidemic", "--seeds", "1-2", "--out", "out"]
    assert command(capsys, "compare", *arguments, *overrides)[0] == 0
    rows = open_log(folder / "out").to_table().to_pylist()
    assert sorted(dict(row["settings"])["Group.bufferSize"] for row in rows) == ["1M", "1M", "4M", "4M"]


def test_an_interrupted_sweep_leaves_only_whole_reports(folder):
    (folder / "sweep.txt").write_text(
        "Scenario.name = s%%MovementModel.rngSeed%%\nMovementModel.rngSeed = [1;2;3;4;5;6]"
    )
    arguments = [sys.executable, "-m", "raygi", "batch", "6", "sweep.txt", "--workers", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: list(folder.glob("reports/s*")))
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert all(b"rtt_med" in content for content in reports_in(folder).values())
    subprocess.run(arguments, check=True, capture_output=True)
    assert len(reports_in(folder)) == 6
