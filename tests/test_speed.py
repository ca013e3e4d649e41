"""The devices that save time change no result. Nothing here is timed."""

import asyncio
import json
import shutil
import subprocess
import sys

import pytest
from support import DATA, TOWN, report_of, small
from test_their_code import edited
from workplace import build, differing, left_by_stock, write

from raygi import load_scenario
from raygi.engines import hybrid
from raygi.engines.agreement import CLASSES
from raygi.engines.known import outer_class, strange_methods
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec, Toolkit
from raygi.genomes import Simplifier, parse_program
from raygi.jvm.one import pack_one, source_root
from raygi.result import Metrics, Result
from raygi.routers import router_from
from raygi.search.minimising import Minimiser
from raygi.search.objectives import Objectives
from raygi.store import Store

NAPPER = DATA / "routers/Napper.java"
GETTER = r"public int raygiAnswer() { return 42; } \g<0>"
FIELD = r"private java.util.List<String> diary = new java.util.ArrayList<>(); private int count = 3; \g<0>"
EDITS = {
    "a getter": ("core/DTNHost.java", r"public int getAddress\(", GETTER, []),
    "plain fields": ("core/DTNHost.java", r"public int getAddress\(", FIELD, []),
    "a greeting": ("core/DTNSim.java", r"void main\(.*\)\s*\{", r'\g<0> System.out.println("hello");', []),
    "more settings": (
        "core/DTNSim.java",
        r"void main\(.*\)\s*\{",
        r'\g<0> Settings.addSettings("x");',
        ["core/DTNSim"],
    ),
    "a rare turn": ("core/Message.java", r"int getSize\(\)\s*\{", r"\g<0> if (size == 77) return 1;", ["core/Message"]),
    "an override": (
        "routing/EpidemicRouter.java",
        r"public EpidemicRouter\(",
        r"protected boolean canStartTransfer() { return true; } \g<0>",
        ["routing/EpidemicRouter"],
    ),
    "a lost override": (
        "routing/SprayAndWaitRouter.java",
        r"@Override\s+protected void transferDone",
        "void unused",
        ["routing/SprayAndWaitRouter"],
    ),
}


def strange_classes(home):
    store = Store()
    plain = build_toolkit(store, None)
    toolkit = Toolkit(plain.java_major, "", plain.engine_jar, store.add(pack_one(home), ".jar"))
    with Simulator(JvmSpec(toolkit, 512, 60, is_brief=True), store) as simulator:
        return sorted({outer_class(name) for name in strange_methods(simulator.methods_of(CLASSES))})


@pytest.mark.long
@pytest.mark.parametrize("edit", EDITS)
def test_a_one_is_known_by_the_methods_that_would_run(one_home, tmp_path, edit):
    *change, expected = EDITS[edit]
    assert strange_classes(build(one_home, tmp_path / "work", edited(one_home, *change))) == expected


@pytest.mark.long
def test_a_one_built_by_eclipse_runs_on_fast(one_home, tmp_path):
    if not (shutil.which("ecj") and source_root(one_home)):
        pytest.skip("needs ecj and the source of The ONE")
    sources = [path for path in source_root(one_home).rglob("*.java") if "test" not in path.parent.parts[-1:]]
    libraries = ":".join(map(str, one_home.glob("lib/*.jar")))
    options = ["-1.8", "-proc:none", "-nowarn", "-encoding", "ISO-8859-1", "-cp", libraries, "-d", tmp_path / "target"]
    subprocess.run(["ecj", *options, *sources], check=True)
    assert build_toolkit(Store(), tmp_path).unlike == {}


def test_raygi_finds_the_contacts_of_an_older_one_unless_their_meaning_is_in_doubt(one_151):
    toolkit = build_toolkit(Store(), one_151)
    plain, sleepy = (load_scenario(TOWN, changes, one_home=one_151) for changes in ({}, {"Group.activeTimes": "0,100"}))
    assert [toolkit.recorder(scenario)[0] for scenario in (plain, sleepy)] == ["one-movement", "one"]


@pytest.mark.parametrize(("seconds_alone", "engine"), [(100, "one"), (900, "hybrid")])
def test_a_slow_router_gets_the_engine_that_was_quicker(one_home, spec, monkeypatch, seconds_alone, engine):
    asked = []

    class Noting(Simulator):
        def ask(self, request):
            asked.append(request["do"])
            return super().ask(request)

    def clock():
        return 500 * asked.count("hybrid") + seconds_alone * asked.count("one")

    monkeypatch.setattr(hybrid, "perf_counter", clock)
    # Each end time has a verdict of its own.
    case, router = small("town", {"Scenario.endTime": 201 + seconds_alone}).case(), router_from(NAPPER)
    with Noting(spec, Store()) as simulator:
        _, first = simulator.report(case, router)
        result, second = simulator.report(case, router)
    assert [*asked[:2], asked[-1]] == ["hybrid", "one", engine]
    assert (result.engine, second) == (engine, first)


def test_two_runs_need_neither_ray_nor_a_check(one_home, tmp_path):
    folder = build(one_home, tmp_path / "work", {"Unused.java": "class Unused {}"})
    write(folder, {"sweep.txt": "MovementModel.rngSeed = [1; 2]\nGroup.router = LifeRouter\nGroup.nmcount = 0,5"})
    expected = left_by_stock(folder, 2)
    code = (
        "import json, sys, raygi; raygi.batch(2, 'sweep.txt', out=sys.argv[1]); print(json.dumps('ray' in sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "log"], cwd=folder, capture_output=True, text=True)
    assert json.loads(done.stdout) is False, done.stderr
    assert differing(folder, expected) == []


@pytest.mark.parametrize("precision", [4, 14])
def test_hosts_without_links_take_their_turns_in_any_order(simulator, one_home, precision):
    """With many decimals the order shows in a sum, and the replay is made again with every rank."""
    changes = {"Report.precision": precision, "Group.msgTtl": 2, "Scenario.updateInterval": 0.3}
    fast, one = (
        report_of(simulator, small("field", changes, engine), router_from("epidemic")) for engine in ("fast", "one")
    )
    assert fast == one


def test_minimising_takes_few_runs_and_keeps_what_is_needed():
    idle = ["age", "size", "hops", "held", "free", "links", "rate", "met", "speed", "ttlLeft", "timesSent", "capacity"]
    formula = "(add copies overflow)"
    for name in idle:
        formula = f"(add {formula} {name})"
    program = parse_program(
        f"(policy (logic forwardBest) (forward {formula}) (drop 0) (initialCopies 8) (split 0.5) (acks off))"
    )
    runs = []

    def results_of(program, cases):
        delivered = 50 + 10 * sum(f" {name}" in program.text for name in ("copies", "overflow"))
        return [Result("ok", Metrics(100, *[1] * 14)._replace(delivered=delivered))] * len(cases)

    async def measure(programs, cases):
        runs.append(len(programs) * len(cases))
        return [results_of(each, cases) for _, each in programs]

    minimiser = Minimiser(program, results_of(program, range(12)), Objectives(["delivery"]), 0.002, Simplifier())
    asyncio.run(minimiser.run(measure, range(12)))
    assert minimiser.program.trees[1].text == "(add copies overflow)"
    assert sum(runs) < 14 * 12
