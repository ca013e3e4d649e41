"""The commands as a user runs them."""

import io
import os
import re
import shutil
import subprocess
import sys

import pytest
from rich.console import Console
from support import CONFORMANCE, DATA, ROOT, TOWN, printed_fields, raygi

from raygi.analysis.live import dashboard
from raygi.cli import main
from raygi.progress import Progress
from raygi.result import COUNTS, Metrics


def test_simulate_prints_one_report_and_nothing_else():
    done = raygi(
        "simulate",
        "--scenario",
        TOWN,
        "--defaults",
        "none",
        "--seed",
        7129,
        "--router",
        "spray-and-wait",
        "--repeat",
        2,
    )
    assert (done.returncode, done.stderr, done.stdout.count("Message stats")) == (0, "", 1)
    assert printed_fields(done.stdout)["started"] == "2311"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("launch --scenario city-4", "Did you mean city-40"),
        ("launch --scenario default-40", "--one-home"),
        ("launch --engine one", "needs The ONE"),
        ("launch --set Group.speed", "KEY=VALUE"),
        ("launch --set Group.speed=[red]", "'red' is not a number"),
        ("launch --router spray-and-wait", "no template"),
        ("launch --grammar polcy", "Did you mean policy"),
        ("launch --workers 0", "--workers"),
        ("launch --evaluations 0", "--evaluations"),
        ("launch --time-limit nan", "--time-limit"),
        ("launch --evaluations many", "--evaluations"),
        ("launch --grammar policy --algorithm generational", "steady-state"),
        ("launch --grammar policy --without sise", "Did you mean size"),
        ("launch --without isTransferring --without canStartTransfer", "Keep one of"),
        ("launch --constraint overhead=3", "overhead<=10"),
        ("launch --start-from policy-general", "outside this grammar"),
        ("launch --resume nowhere", "not a run folder"),
        ("launch --cluster nowhere.yaml", "nowhere.yaml"),
        (f"launch --resume {DATA}/run-v1 --out elsewhere", "--out"),
        ("simulate --router epidemc", "Did you mean epidemic"),
        ("simulate --router maxprop", "needs The ONE"),
        ("simulate --router epidemic --program tryOtherMessages", "prophet"),
        ("simulate --program missing.txt", "not a file"),
        ("simulate --seed 99999999999", "out of range"),
        ("compare epidemic --seeds 5-1", "--seeds"),
        ("export update --name no;good", "cannot name"),
        ("analyze nowhere", "not a run folder"),
        ("bench speed", "no benchmark"),
    ],
)
def test_bad_input_exits_with_2_before_anything_is_made(arguments, complaint, capsys, tmp_path, monkeypatch, no_one):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as ending:
        main(arguments.split())
    assert ending.value.code == 2 and complaint in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_resume_refuses_a_changed_flag(capsys, tmp_path):
    run = shutil.copytree(DATA / "run-v1", tmp_path / "run")
    for change, complaint in (("--seed 5", "--seed was 0"), ("--set Scenario.endTime=9", "was")):
        with pytest.raises(SystemExit) as ending:
            main(["launch", "--resume", str(run), *change.split()])
        assert ending.value.code == 2 and complaint in capsys.readouterr().err


def test_a_cluster_that_is_not_up_is_refused_without_being_contacted(capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_TMPDIR", str(tmp_path))
    with pytest.raises(SystemExit) as ending:
        main(["launch", "--cluster", str(ROOT / "cluster.yaml"), "--out", str(tmp_path / "run")])
    assert ending.value.code == 2 and "ray up" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["cluster.yaml", "cluster-aws.yaml"])
def test_cluster_files_fit_rays_schema(name):
    check = (
        "import sys, yaml; from ray.autoscaler._private.util import prepare_config, validate_config;"
        "config = prepare_config(yaml.safe_load(open(sys.argv[1]))); validate_config(config); print(config)"
    )
    done = subprocess.run([sys.executable, "-c", check, name], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "setup_node.sh" in done.stdout and "0.0.0.0" not in done.stdout and "ray-wheels" not in done.stdout


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_a_local_run_stays_on_loopback(tmp_path, no_one):
    trace = tmp_path / "calls.txt"
    watch = ["strace", "-f", "-qq", "--seccomp-bpf", "-e", "trace=bind,connect,sendto,sendmsg,sendmmsg", "-o", trace]
    launch = [
        sys.executable,
        "-m",
        "raygi.launch",
        "--scenario",
        CONFORMANCE / "field/scenario.txt",
        "--time-limit",
        "3",
    ]
    home = tmp_path / "home"
    done = subprocess.run(
        [*watch, *launch], cwd=tmp_path, env=os.environ | {"HOME": str(home)}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Running on this machine" in done.stdout and "\x1b" not in done.stdout
    assert (tmp_path / done.stdout.split()[-1]).read_text().count("class EvolvedRouter") == 1
    addresses = set(re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', trace.read_text()))
    assert addresses and addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert not (home / "ray_bootstrap_config.yaml").exists()


def test_the_live_table_fits_an_80_by_24_terminal():
    means = dict.fromkeys(Metrics._fields, 123456.0)
    progress = Progress(
        "[bold]x", "this machine", "search", 5, 10, 3.0, best=means, baseline=means, best_program="(a b) " * 400
    )
    progress.baseline_name = "epidemic"
    console = Console(file=io.StringIO(), width=80, markup=False)
    console.print(dashboard(progress, 80, 24))
    text = console.file.getvalue()
    assert len(text.splitlines()) <= 24 and "[bold]x" in text and all(name in text for name in COUNTS)


def test_doctor_passes_without_one(no_one):
    done = raygi("doctor")
    assert done.returncode == 0 and "optional" in done.stdout
