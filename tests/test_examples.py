"""The examples and a notebook, run as users run them."""

import os
import subprocess
import sys

import nbclient
import nbformat
import pytest
from support import CONFORMANCE, ROOT, metrics_of, raygi, rows_of, wait_until

from raygi import load_scenario, open_log
from raygi.cluster.startup import QUIET_RAY
from raygi.engines.stock import run_stock_one
from raygi.jvm.one import find_one
from raygi.result import Metrics

FIELD = CONFORMANCE / "field/scenario.txt"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment of a raygi that is installed from its wheel."""
    site = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site, ROOT], check=True)
    return os.environ | {"PYTHONPATH": str(site)}


def test_the_wheel_carries_java_presets_and_programs(installed, tmp_path):
    done = raygi("simulate", "--router", "policy-general", "--set", "Scenario.endTime=900", cwd=tmp_path, env=installed)
    assert done.returncode == 0 and "scenario city-40" in done.stdout
    where = [sys.executable, "-c", "import raygi.files; print(raygi.files.shipped('java'))"]
    assert subprocess.check_output(where, cwd=tmp_path, env=installed, text=True).strip().endswith("raygi/_java")


def test_own_extensions_run_from_the_wheel_and_resume_after_a_kill(installed, tmp_path):
    run = tmp_path / "runs/own"
    script = [sys.executable, ROOT / "examples/own_extensions.py", FIELD, "400"]
    with subprocess.Popen(script, cwd=tmp_path, env=installed) as first:
        try:
            wait_until(lambda: first.poll() is not None or ((run / "run.json").exists() and rows_of(run, "search")))
        finally:
            first.kill()
    assert not rows_of(run, "test")
    done = raygi("launch", "--resume", run, cwd=tmp_path, env=installed)
    assert done.returncode == 0 and "thrift" in done.stdout, done.stderr
    assert open_log(run).to_table()["individual"].drop_null().unique().to_pylist()[-1] == 399
    assert any("fill" in row["program"] for row in rows_of(run, "search"))
    if home := find_one():
        row = rows_of(run, "test")[0]
        report = run_stock_one(home, load_scenario(FIELD).case(row["seed"], True), run / "EvolvedRouter.java").report
        assert repr(Metrics.parse(report)) == repr(metrics_of(row))


def test_optuna_tunes_a_router(tmp_path):
    script = [sys.executable, ROOT / "examples/tune_with_optuna.py", FIELD, "5"]
    assert "Best: {'copies'" in subprocess.check_output(script, cwd=tmp_path, text=True)


def test_a_notebook_with_its_own_ray_before_and_after(tmp_path, monkeypatch):
    # The user's own Ray is kept on loopback too, by a home of its own with a cluster configuration.
    (tmp_path / "ray_bootstrap_config.yaml").write_text("{}\n")
    for name, value in (QUIET_RAY | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", "HOME": str(tmp_path)}).items():
        monkeypatch.setenv(name, value)
    own_ray = (
        "import ray\nray.init(address='local', num_cpus=1, include_dashboard=False, object_store_memory=10**8)\n"
        "assert ray.get(ray.remote(lambda: 7).remote()) == 7\nray.shutdown()"
    )
    cells = [
        own_ray,
        f"import raygi\nthrift = raygi.Objective('thrift', lambda m: m.delivered / m.started, maximise=True)\n"
        f"raygi.evolve({str(FIELD)!r}, raygi.SearchConfig(evaluations=30, test_seeds=2, objectives=[thrift]))",
        own_ray,
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = {output.output_type: output.get("data") for output in notebook.cells[1].outputs}
    assert "finished" in shown["display_data"]["text/plain"]
    assert '<td class="name">thrift</td>' in shown["execute_result"]["text/html"]
    assert "m.delivered / m.started" in next(tmp_path.glob("runs/*/extensions.py")).read_text()
