"""What several test modules share."""

import csv
import io
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from raygi import load_scenario, open_log
from raygi.cli import main
from raygi.jvm.java import find_java
from raygi.jvm.one import pack_one
from raygi.result import Metrics

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests/data"
CONFORMANCE = DATA / "conformance"
TOWN = CONFORMANCE / "town/scenario.txt"
TIMING_COLUMNS = ["worker", "seconds", "elapsed"]


def small(name, overrides=None, engine="fast"):
    """A conformance scenario, shortened, with a TTL short enough for messages to expire."""
    changes = {"Scenario.endTime": 1500, "Group.msgTtl": 9} | (overrides or {})
    return load_scenario(CONFORMANCE / name / "scenario.txt", changes, engine=engine)


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def printed_fields(report):
    return dict(line.split(": ") for line in report.splitlines()[1:])


def report_of(simulator, scenario, router, seed=None):
    result, text = simulator.report(scenario.case(seed), router)
    assert result.status == "ok", result.reason
    return text


def timeless(run, also_without=()):
    """A log's rows without what depends on the machine, and in a form in which NaN equals NaN."""
    table = open_log(run).to_table().drop_columns([*TIMING_COLUMNS, *also_without])
    return [repr(row) for row in table.to_pylist()]


def rows_of(run, phase):
    return [row for row in open_log(run).to_table().to_pylist() if row["phase"] == phase]


def metrics_of(row):
    return Metrics._make(row[name] for name in Metrics._fields)


def raygi(*arguments, **options):
    command = [sys.executable, "-m", "raygi", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def differences(report, row):
    printed = printed_fields(report)
    assert len(printed.keys() & row.keys()) >= 15
    return {key: (printed[key], value) for key, value in row.items() if key in printed and printed[key] != value}


def command(capsys, *arguments):
    """A command in this process: its exit code, output and notes."""
    with pytest.raises(SystemExit) as ending:
        main(list(map(str, arguments)))
    return ending.value.code, *capsys.readouterr()


def fork(home, folder, routers):
    """A copy of a built ONE, with some router classes of ours added or put in place of its own."""
    zipfile.ZipFile(io.BytesIO(pack_one(home))).extractall(folder)
    for name, source in routers.items():
        (folder / "routing" / f"{name}.java").write_text(source)
        subprocess.run([find_java().tool("javac"), "-cp", ".", f"routing/{name}.java"], cwd=folder, check=True)
    return folder


def one_sh(home, folder, *arguments):
    """What `./one.sh -b` does in the folder, with identity hashes that repeat."""
    (folder / "one.jar").write_bytes(pack_one(home))
    java = [find_java().tool("java"), "-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3", "-cp", "one.jar"]
    subprocess.run([*java, "core.DTNSim", "-b", *arguments], cwd=folder, check=True, capture_output=True)
