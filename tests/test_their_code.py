"""Idioms of researchers' own code give stock ONE's files, or a true message. No test here leans on `--verify`."""

import re
import shutil

import pytest
from check_routers import differing_routers
from support import command
from workplace import CASES, build, differing, left_by_stock, write

from raygi.jvm.one import source_root

EDITS_ONE = "ferry-edited"
SEEDS = "MovementModel.rngSeed = [1; 2]\n"

ODOMETER = """package routing;
import core.*;
public class Restless extends EpidemicRouter {
    private final boolean on = new Settings("Mine").getBoolean("on");
    public Restless(Settings s) { super(s); }
    protected Restless(Restless r) { super(r); }
    @Override public Restless replicate() { return new Restless(this); }
    @Override protected boolean canStartTransfer() {
        return super.canStartTransfer() && (!on || getHost().secondsMoved > 200);
    }
}"""


def sources_of(case):
    return {path.name: path.read_text() for path in case.glob("*.java")}


@pytest.fixture(scope="module")
def built(one_home, tmp_path_factory):
    """One ONE for all cases that only add classes, because each new ONE is examined first."""
    cases = [case for case in CASES.iterdir() if case.is_dir() and case.name != EDITS_ONE]
    sources = {name: text for case in cases for name, text in sources_of(case).items()}
    return build(one_home, tmp_path_factory.mktemp("built"), sources)


@pytest.fixture
def batch_in(local_ray, monkeypatch, capsys, tmp_path):
    """Runs the sweep in a folder. Returns the files that are not stock's, and what raygi said."""

    def run(folder, *java_options):
        write(folder, {"one.sh": f'java {" ".join(java_options)} -cp "target:lib/*" core.DTNSim "$@"\n'})
        expected = left_by_stock(folder, 2, *java_options)
        monkeypatch.chdir(folder)
        monkeypatch.delenv("RAYGI_ONE_HOME", raising=False)
        # Two runs would be left to their ONE alone, and the quick mode would go untested.
        how = ["--verify", 0, "--engine", "hybrid"]
        code, _, said = command(capsys, "batch", 2, "sweep.txt", *how, "--out", tmp_path / "log")
        assert code == 0, said
        return differing(folder, expected), said

    return run


@pytest.mark.long
@pytest.mark.parametrize("name", sorted(case.name for case in CASES.iterdir() if case.is_dir()))
def test_an_idiom(name, built, one_home, batch_in, tmp_path):
    case, folder = CASES / name, tmp_path / "work"
    if name == EDITS_ONE:
        build(one_home, folder, sources_of(case))
    else:
        shutil.copytree(built, folder)
    shutil.copytree(case, folder, dirs_exist_ok=True)
    notes = dict(re.findall(r"(?m)^# (flags|may differ if it says): (.*)$", (case / "sweep.txt").read_text()))
    wrong, said = batch_in(folder, *notes.get("flags", "").split())
    warnings = [line for line in said.splitlines() if line.startswith("warning:") and "laid over" not in line]
    if excuse := notes.get("may differ if it says"):
        assert len(warnings) == 1 and excuse in warnings[0]
    else:
        assert (wrong, warnings) == ([], [])


def edited(home, name, pattern, replacement):
    if source_root(home) is None:
        pytest.skip("needs the source of The ONE")
    text, count = re.subn(pattern, replacement, (source_root(home) / name).read_text())
    assert count == 1
    return {name: text}


@pytest.mark.long
def test_a_host_that_counts_while_it_moves(one_home, batch_in, tmp_path):
    counting = r"public double secondsMoved; \g<0> secondsMoved += \1;"
    host = edited(one_home, "core/DTNHost.java", r"public void move\(double (\w+)\)\s*\{", counting)
    folder = build(one_home, tmp_path / "work", host | {"Restless.java": ODOMETER})
    write(folder, {"sweep.txt": "Scenario.name = on-%%Mine.on%%\nMine.on = [false; true]\nGroup.router = Restless"})
    assert batch_in(folder)[0] == []


@pytest.mark.long
def test_a_host_that_casts_its_router(one_home, batch_in, tmp_path):
    cast = r"\g<0> ((routing.ActiveRouter) getRouter()).isTransferring();"
    folder = build(one_home, tmp_path / "work", edited(one_home, "core/DTNHost.java", r"connectionUp\(.*\)\s*\{", cast))
    write(folder, {"sweep.txt": f"{SEEDS}Group.router = EpidemicRouter"})
    wrong, said = batch_in(folder)
    assert wrong == []
    assert "cannot be recorded apart" in said


@pytest.mark.long
def test_a_report_with_a_label_of_its_own(one_home, batch_in, tmp_path):
    report = edited(one_home, "report/MessageStatsReport.java", r"(?<=n)relayed:", "forwarded:")
    folder = build(one_home, tmp_path / "work", report)
    write(folder, {"sweep.txt": f"{SEEDS}Group.router = EpidemicRouter"})
    wrong, said = batch_in(folder)
    assert wrong == []
    assert "labels of its own" in said


@pytest.mark.long
def test_generated_routers(one_home, local_ray, thorough):
    assert differing_routers(range(200) if thorough else [7, 13, 26, 27, 28, 32, 37, 44]) == []
