"""Killed processes, damaged caches and candidates that fail."""

import contextlib
import dataclasses
import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from random import Random
from typing import ClassVar

import psutil
import pytest
from support import TOWN, report_of, small, timeless, wait_until

from raygi import RunError, open_log, simulate
from raygi.cluster.startup import QUIET_RAY
from raygi.engines import one as requests
from raygi.engines.simulator import Simulator
from raygi.routers import Router, choose_router
from raygi.store import Store

MARK = "RAYGI_TEST_RUN"


class Launch:
    """A real `python -m raygi.launch`. Its processes carry a mark, by which any that outlive it are found."""

    started: ClassVar = []

    def __init__(self, mark, folder, *arguments):
        Launch.started.append(self)
        self.mark, self.folder = mark, folder
        command = [sys.executable, "-m", "raygi.launch", "--workers", "2", *map(str, arguments)]
        self.output = folder.with_suffix(".log")
        with self.output.open("w") as output:
            self.driver = subprocess.Popen(
                command, env=os.environ | {MARK: mark}, stdout=output, stderr=output, start_new_session=True
            )

    def processes(self):
        found = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if process.environ().get(MARK) == self.mark and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def jvms(self):
        with contextlib.suppress(psutil.Error):
            return [
                child for child in psutil.Process(self.driver.pid).children(recursive=True) if child.name() == "java"
            ]
        return []

    def islands(self):
        with contextlib.suppress(psutil.Error):
            family = psutil.Process(self.driver.pid).children(recursive=True)
            return [child for child in family if child.name().startswith("ray::Island")]
        return []

    def rows(self):
        return open_log(self.folder).count_rows() if (self.folder / "evaluations").is_dir() else 0

    def assert_nothing_is_left(self, family):
        def alive(process):
            with contextlib.suppress(psutil.Error):
                return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

        def left():
            return [*self.processes(), *filter(alive, family)]

        with contextlib.suppress(AssertionError):
            wait_until(lambda: not left(), 20)
        assert [process.cmdline() for process in left()] == []


@pytest.fixture(autouse=True)
def no_launch_outlives_its_test():
    yield
    while Launch.started:
        Launch.started.pop().driver.kill()


def search(evaluations):
    flags = ["--grammar", "policy", "--window", 8, "--evaluations", evaluations, "--test-seeds", 2, "--no-confirm"]
    return "--scenario", TOWN, *flags


@pytest.mark.parametrize("islands", [1, 3])
def test_random_kills_leave_the_log_of_an_undisturbed_run(islands, tmp_path, thorough):
    mark, random = uuid.uuid4().hex, Random(5)
    victims = ["jvm", "actor", "driver", "island"][: 3 + (islands > 1)]
    kills = victims[::-1] + (
        random.choices(victims, [5, 4, 1, 4][: len(victims)], k=50 - len(victims)) if thorough else []
    )
    arguments = (
        *search((30_000 if thorough else 2500) if islands > 1 else 20_000 if thorough else 1500),
        "--islands",
        islands,
    )
    arguments += ("--set", "Scenario.endTime=1000", "--train-seeds", 3)
    calm = Launch(mark, tmp_path / "calm", *arguments, "--out", tmp_path / "calm")
    assert calm.driver.wait() == 0, calm.output.read_text()
    folder = tmp_path / "disturbed"
    run, family = Launch(mark, folder, *arguments, "--out", folder), []
    for victim in kills:
        jvm = random.choice(wait_until(run.jvms))
        if islands > 1:
            island = random.choice(wait_until(run.islands))
        time.sleep(random.uniform(0, 2 if thorough else 0.5))
        assert run.driver.poll() is None, "the run ended before all the kills: " + run.output.read_text()
        family += psutil.Process(run.driver.pid).children(recursive=True)
        if victim == "driver":
            rows = run.rows()
            wait_until(lambda: run.rows() > rows)  # noqa: B023
            run.driver.kill()
            run.driver.wait()
            run.assert_nothing_is_left(family)
            run = Launch(mark, folder, "--resume", folder)
        else:
            with contextlib.suppress(psutil.NoSuchProcess, AttributeError):
                (jvm if victim == "jvm" else island if victim == "island" else jvm.parent()).kill()
    assert run.driver.wait() == 0, run.output.read_text()
    run.assert_nothing_is_left(family)
    assert timeless(folder) == timeless(calm.folder)


def test_ctrl_c_keeps_the_rows_and_leaves_no_process(tmp_path):
    run = Launch(
        uuid.uuid4().hex, tmp_path / "run", *search(10**6), "--set", "Scenario.endTime=1000", "--out", tmp_path / "run"
    )
    wait_until(lambda: run.rows() > 150)
    family, rows = psutil.Process(run.driver.pid).children(recursive=True), run.rows()
    os.killpg(run.driver.pid, signal.SIGINT)
    assert run.driver.wait(60) == 1
    run.assert_nothing_is_left(family)
    assert "--resume" in run.output.read_text() and "Traceback" not in run.output.read_text()
    assert run.rows() >= rows and (run.folder / "best.txt").exists()
    assert set(open_log(run.folder).to_table()["status"].to_pylist()) == {"ok"}


def test_a_ray_that_misses_its_start_up_deadline_is_started_again(tmp_path, monkeypatch):
    for name, value in (QUIET_RAY | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}).items():
        monkeypatch.setenv(name, value)
    launch = """
import sys, ray
from raygi.cli import main

wait = ray._private.services.get_node
def time_out_once(*arguments, **options):
    ray._private.services.get_node = wait
    print("timed out")
    raise TimeoutError
ray._private.services.get_node = time_out_once
main(sys.argv[1:])
"""
    arguments = ["launch", "--scenario", TOWN, "--evaluations", "3", "--test-seeds", "1", "--out", tmp_path / "run"]
    done = subprocess.run([sys.executable, "-c", launch, *arguments], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and "timed out" in done.stdout, done.stderr


def test_every_damaged_cache_entry_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("RAYGI_CACHE", str(tmp_path))
    expected = simulate(small("town")).text
    entries = [path for folder in ("files", "contacts") for path in (tmp_path / folder).iterdir()]
    assert {path.suffix for path in entries} == {".jar", ".wkt", ".gz"}
    for path in entries:
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    assert simulate(small("town")).text == expected


def test_a_jvm_killed_in_mid_simulation_costs_a_retry(spec, simulator):
    scenario = small("town", {"Scenario.endTime": 400_000})
    with Simulator(spec, Store()) as victim:
        pid = victim.start()
        threading.Timer(0.3, os.kill, [pid, signal.SIGKILL]).start()
        assert report_of(victim, scenario, Router("epidemic")) == report_of(simulator, scenario, Router("epidemic"))
        assert victim.start() != pid


@pytest.mark.parametrize(
    ("code", "status"),
    [
        ("while (SimClock.getTime() >= 0) {}", "timeout"),
        ("System.exit(3);", "error"),
        ("getMessage(null).getId();", "error"),
        ("not java", "invalid"),
    ],
)
def test_a_bad_candidate_gets_its_status_and_the_next_is_unharmed(code, status, spec, one_home, monkeypatch):
    scenario, router, real = small("field", engine="one"), choose_router(program="update"), requests.java_source
    with Simulator(dataclasses.replace(spec, timeout=6 if status == "timeout" else 600), Store()) as simulator:
        with monkeypatch.context() as patch:
            broken = code.replace("SimClock", "core.SimClock")
            patch.setattr(requests, "java_source", lambda *a, **k: real(*a, **k).replace("super.update();", broken))
            result, _ = simulator.report(scenario.case(), router)
        assert (result.status, result.metrics, result.delivery) == (status, None, 0) and result.reason
        assert simulator.report(small("field").case(), router)[0].status == "ok"


def test_too_small_a_heap_stops_the_work_instead_of_blaming_the_candidate(spec):
    with (
        Simulator(dataclasses.replace(spec, heap_mb=32), Store()) as simulator,
        pytest.raises(RunError, match="--heap"),
    ):
        simulator.report(small("town", {"Scenario.endTime": 2_000_000}).case(), Router("epidemic"))


def test_a_jvm_that_prints_at_start_up_still_answers(spec, town, monkeypatch):
    monkeypatch.setenv("_JAVA_OPTIONS", "-XX:-DisplayVMOutputToStderr -XX:+PrintCommandLineFlags")
    with Simulator(spec, Store()) as simulator:
        assert "delivered" in report_of(simulator, town, Router("epidemic"))
