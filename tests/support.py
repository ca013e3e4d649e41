"""What several test modules share."""

import csv
import subprocess
import sys
import time
from pathlib import Path

from raygi import load_scenario, open_log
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


def timeless(run):
    """A log's rows without what depends on the machine, and in a form in which NaN equals NaN."""
    return [repr(row) for row in open_log(run).to_table().drop_columns(TIMING_COLUMNS).to_pylist()]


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
