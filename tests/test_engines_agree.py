"""The fast engine against the user's ONE, on random programs and awkward settings."""

import itertools
from random import Random

import numpy as np
import pytest
from support import CONFORMANCE, printed_fields, report_of, small

from raygi import export, load_scenario
from raygi.engines.simulator import Simulator
from raygi.engines.stock import run_stock_one
from raygi.genomes import Options, Simplifier, parse_program
from raygi.genomes.policy import Policy
from raygi.genomes.trees.breed import Breeder
from raygi.genomes.trees.grammar import paper_grammar, policy_grammar
from raygi.genomes.trees.starters import STARTERS
from raygi.routers import Router, choose_router
from raygi.routers.catalog import NAMED_PROGRAMS, PROPHETS
from raygi.store import Store

CROWDED = {"near.transmitRange": 90, "Scenario.endTime": 700, "Events1.interval": "3,9", "Group.msgTtl": 4}
VARIANTS = [
    ("town", {}),
    ("field", {"Group.bufferSize": "3M"}),
    ("grid", CROWDED | {"Report.warmup": 50}),
    ("trace", {"Scenario.endTime": 3000}),
    ("field", CROWDED | {"Events1.size": "0,4", "Group.bufferSize": 20, "Group.deleteDelivered": "false"}),
]


def assert_agree(simulator, name, overrides, router, seed=3):
    fast = small(name, overrides)
    assert fast.engine == "fast"
    expected = report_of(simulator, small(name, overrides, "one"), router, seed)
    assert report_of(simulator, fast, router, seed) == expected, (name, overrides, router)
    return expected


def random_programs(grammar, count, parents=()):
    """Bred for a few steps, because most trees that are merely random never send anything."""
    random = Random(count)
    breeder = Breeder(grammar, random)
    for _ in range(count):
        program = random.choice(parents) if parents else breeder.random_program()
        for _ in range(8):
            program = breeder.offspring(program, breeder.random_program())[0]
        yield program


@pytest.mark.parametrize("templates", [("epidemic",), PROPHETS, ("policy",)], ids=lambda names: names[0])
def test_random_programs_simplified_or_not(templates, one_home, simulator, thorough):
    is_policy = templates == ("policy",)
    grammar = policy_grammar() if is_policy else paper_grammar(templates == PROPHETS)
    programs = random_programs(grammar, 200 if thorough else 10, list(STARTERS.values())[1:] if is_policy else ())
    reports = set()
    for program, template, (name, overrides) in zip(programs, itertools.cycle(templates), itertools.cycle(VARIANTS)):
        report = assert_agree(simulator, name, overrides, Router(template, program))
        scenario = small(name, overrides)
        canonical = Simplifier(scenario.instant_sends).canonical(program)
        assert report_of(simulator, scenario, Router(template, canonical), 3) == report, program
        reports.add(report)
    assert len(reports) > 5


def test_programs_with_one_cache_key_give_one_report(simulator):
    simplifier, scenario, reports = Simplifier(), small("field", CROWDED | {"Group.bufferSize": "3M"}), {}
    programs = {simplifier.canonical(program) for program in random_programs(paper_grammar(prophet=True), 1500)}
    for program in programs:
        report = report_of(simulator, scenario, Router("prophet", program))
        assert reports.setdefault(simplifier.key(program), report) == report, program
    assert 20 < len(reports) < len(programs)


@pytest.mark.parametrize("name", [*PROPHETS, "spray-and-wait:5", "first-contact"])
def test_baselines(name, one_home, simulator):
    assert_agree(
        simulator, "grid", CROWDED | {"SprayAndWaitRouter.binaryMode": "false", "Report.warmup": 0}, Router(name)
    )


SECOND_GENERATOR = {
    "Events.nrof": 2,
    "Events2.class": "MessageEventGenerator",
    "Events2.prefix": "Z",
    "Events2.interval": 7,
    "Events2.size": "50k",
    "Events2.hosts": "0,1",
    "Events2.tohosts": "3,9",
    "Events2.time": "100.25, 600",
}
AWKWARD = {
    "two generators": ("town", SECOND_GENERATOR),
    "odd step": ("town", {"Scenario.updateInterval": 0.37, "MovementModel.warmup": 11}),
    "long step": ("town", {"Scenario.updateInterval": 9, "Optimization.cellSizeMult": 1, "near.transmitRange": 60}),
    "huge buffers": (
        "field",
        {"Group.bufferSize": "", "Group.msgTtl": -1, "Events1.size": "1k", "Events1.interval": "1,3"},
    ),
    "messages larger than buffers": ("town", {"Group.bufferSize": "600k"}),
    "trace and movement": (
        "trace",
        {"Scenario.simulateConnections": "true", "Group.movementModel": "RandomWaypoint", "near.transmitRange": 200},
    ),
    "links made once": ("field", {"Optimization.simulateConnectionsOnce": "true", "near.transmitRange": 120}),
    "first stop": ("grid", {"Group3.routeFirstStop": 4, "Report.warmup": 0, "Report.precision": 7}),
    "stationary group": ("town", {"Group2.movementModel": "StationaryMovement", "Group2.nodeLocation": "300, 300"}),
    "moved by ONE": ("field", {"Group.movementModel": "RandomWalk", "Group.activeTimes": "100, 900"}),
    "linked by ONE": ("town", {"Group.net.scanInterval": 7}),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_settings(case, one_home, simulator):
    assert int(printed_fields(assert_agree(simulator, *AWKWARD[case], Router("epidemic")))["relayed"]) > 0


def reading_every_input():
    """Any error in one of them changes what is sent."""
    sketch, random = Policy(Options()).sketch(80), Random(2)
    (program,) = sketch.programs(
        np.array([[random.gauss(0, 0.2) + (name == "forward ") for name in sketch.parameters()]])
    )
    return Router("policy", parse_program(program.text))


@pytest.mark.parametrize(
    "case", ["odd step", "trace and movement", "moved by ONE", "linked by ONE", "messages larger than buffers"]
)
def test_a_policy_that_reads_every_input(case, one_home, simulator):
    assert int(printed_fields(assert_agree(simulator, *AWKWARD[case], reading_every_input()))["relayed"]) > 0


def test_a_policy_that_reads_positions_on_a_trace_and_on_hybrid(one_home, simulator):
    router = reading_every_input()
    assert_agree(simulator, "trace", {"Group.movementModel": "RandomWaypoint"}, router)
    assert report_of(simulator, small("town", engine="hybrid"), router) == report_of(simulator, small("town"), router)


def test_points_of_interest(one_home, simulator, tmp_path):
    stops = (CONFORMANCE / "town/line.wkt").read_text().partition("(")[2].strip(")\n").split(", ")
    (tmp_path / "poi.wkt").write_text("".join(f"POINT ({stop})\n" for stop in stops))
    overrides = {"PointsOfInterest.poiFile2": tmp_path / "poi.wkt", "Group.pois": "2, 0.6"}
    assert assert_agree(simulator, "town", overrides, Router("epidemic")) != report_of(
        simulator, small("town"), Router("epidemic"), 3
    )


def test_message_ids_that_crowd_one_hash_bucket(one_home, simulator, tmp_path):
    """These ids all have one hash code, so ONE's buffers turn into trees."""
    ids = ["".join(pairs) for pairs in itertools.product(("Aa", "BB"), repeat=7)]
    Random(1).shuffle(ids)
    (tmp_path / "new.txt").write_text(
        "".join(f"{5 * n} C {name} {n % 3} n{3 + n % 14} 100k\n" for n, name in enumerate(ids))
    )
    assert_agree(
        simulator, "field", {"Events1.filePath": tmp_path / "new.txt", "Group.bufferSize": "6M"}, Router("epidemic")
    )


def test_working_day_movement_is_recorded_by_one(one_home, simulator):
    layers = [one_home / "wdm_settings/ORIGINAL.txt"]
    overrides = {
        "Scenario.endTime": 3000,
        "Report.warmup": 0,
        "MovementModel.warmup": 0,
        "Events1.hosts": "0,40",
    }
    overrides |= {f"Group{n}.nrofHosts": 3 for n in range(1, 18)} | {"btInterface.transmitRange": 200}
    fast, one = (load_scenario(layers, overrides, engine=engine) for engine in ("fast", "one"))
    assert (fast.engine, fast.recorder) == ("fast", "one-movement")
    report = report_of(simulator, fast, Router("epidemic"))
    assert int(printed_fields(report)["relayed"]) > 0
    assert report == report_of(simulator, one, Router("epidemic"))


def test_a_warm_jvm_gives_what_cold_ones_give(engine, spec, simulator):
    first = (small("town", engine=engine), choose_router("prophet", "(if isTransferring tryOtherMessages)"))
    second = (small("grid", engine=engine), Router("epidemic"))
    cold = []
    for scenario, router in (first, second, first):
        with Simulator(spec, Store()) as fresh:
            cold.append(report_of(fresh, scenario, router))
    assert [report_of(simulator, *each) for each in (first, second, first)] == cold


def test_an_exported_policy_alone_in_stock_one(one_home, simulator, town, tmp_path):
    exported = export("policy-general", name="Mine", out=tmp_path)
    expected = report_of(simulator, town, choose_router(program="policy-general"))
    assert run_stock_one(one_home, town.case(), exported).report == expected


def test_every_named_program_runs(simulator, town):
    for path in NAMED_PROGRAMS.glob("*.txt"):
        assert int(printed_fields(report_of(simulator, town, choose_router(program=path.stem)))["delivered"]) > 0
