"""The user's own classes over recorded contacts give what stock ONE gives."""

import pytest
from support import CONFORMANCE, DATA, TOWN, command, fork, report_of

from raygi import InputError, load_scenario, simulate
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.stock import run_stock_one
from raygi.engines.toolkit import JvmSpec
from raygi.routers import choose_router, router_from
from raygi.store import Store

SETTINGS = {
    "Scenario.endTime": 900,
    "Scenario.updateInterval": 0.25,
    "Group.msgTtl": 8,
    "Group.bufferSize": "2M",
    "Events1.interval": "5,9",
    "Group.immunityTime": 100,
    "Group.custodyFraction": 0.3,
    "Group.nmcount": "1,3",
    "LifeRouter.nmcount": "1,3",
    "ProphetV2Router.secondsInTimeUnit": 30,
    "ProphetRouterWithEstimation.timeScale": 600,
    "MaxPropRouterWithEstimation.timeScale": 600,
}
IN_ONE = [
    "DirectDelivery",
    "Epidemic",
    "EpidemicOracle",
    "FirstContact",
    "Life",
    "MaxProp",
    "Passive",
    "Prophet",
    "ProphetV2",
    "SprayAndWait",
    "Wave",
]
OURS = {
    "Napper": "quick mode",
    "Eastward": "with real movement (core.DTNHost.getLocation reads positions)",
    "Tallier": "quick mode",
    "Peeper": "quick mode",
    "Gambler": " mode, which",
    "Shouter": "your ONE alone (it changes transmitRange)",
}


def cases(thorough, **options):
    changes = SETTINGS | ({"Scenario.endTime": 2400} if thorough else {})
    for name in ["town", "field"][: 1 + thorough]:
        scenario = load_scenario(CONFORMANCE / name / "scenario.txt", changes, **options)
        yield from (scenario.case(seed) for seed in [1, 2, 3][: 1 + 2 * thorough])


def agreed(simulator, home, case, router):
    """The first run may be that of a slower mode, so a second is made."""
    expected = run_stock_one(home, case, router, repeatable=True).report
    for _ in range(2):
        result, report = simulator.report(case, router)
        assert (result.reason, report) == (None, expected)
    return result


@pytest.mark.parametrize(
    "name", [f"{each}Router" for each in IN_ONE] + ["MaxPropRouterWithEstimation", "ProphetRouterWithEstimation"]
)
def test_each_router_of_one(simulator, one_home, thorough, name):
    for case in cases(thorough, engine="hybrid"):
        assert agreed(simulator, one_home, case, router_from(name)).engine == "hybrid"


@pytest.mark.parametrize(("name", "mode"), OURS.items())
def test_routers_with_hidden_dependencies(simulator, one_home, thorough, name, mode):
    for case in cases(thorough):
        result = agreed(simulator, one_home, case, router_from(DATA / f"routers/{name}.java"))
        assert result.metrics.relayed > 20
        assert mode in result.notes[-1]


def test_the_old_one(old_one, thorough):
    with Simulator(JvmSpec(build_toolkit(Store(), old_one), 1024, 600), Store()) as simulator:
        for case in cases(thorough, one_home=old_one):
            assert "quick mode" in agreed(simulator, old_one, case, router_from("WaveRouter")).notes[-1]


PING = {
    "ping.type": "PingApplication",
    "ping.interval": 60,
    "ping.destinationRange": "0,10",
    "Group1.nrofApplications": 1,
    "Group1.application1": "ping",
}
ENERGY = {f"Group.{key}Energy": 0.1 for key in ("scan", "transmit", "scanResponse")} | {"Group.initialEnergy": 150}


@pytest.mark.parametrize(
    ("overrides", "engine"),
    [
        ({"Group2.router": "FirstContactRouter"}, "hybrid"),
        ({"Events1.class": "MessageBurstGenerator", "Events1.hosts": "0,5", "Events1.interval": "90,99"}, "hybrid"),
        (PING, "hybrid"),
        (ENERGY, "one"),
    ],
)
def test_what_the_fast_engine_leaves_out(simulator, one_home, stock, overrides, engine):
    changes = {"Scenario.endTime": 600} | overrides
    scenario = load_scenario(TOWN, changes)
    assert report_of(simulator, scenario, choose_router()) == stock(one_home, TOWN, changes)
    assert simulator.report(scenario.case(), choose_router())[0].engine == engine


def test_identity_hashes_repeat_on_both_engines(simulator, one_home):
    scenarios = [load_scenario(TOWN, SETTINGS, engine=engine) for engine in ("hybrid", "one", "one")]
    assert len({report_of(simulator, scenario, router_from("ProphetRouter")) for scenario in scenarios}) == 1


def test_a_file_takes_the_place_of_its_class_and_then_gives_it_back(simulator, one_home, tmp_path):
    file = tmp_path / "WaveRouter.java"
    file.write_text((DATA / "routers/Napper.java").read_text().replace("Napper", "WaveRouter"))
    scenario = load_scenario(TOWN, SETTINGS)
    routers = ["WaveRouter", file, "WaveRouter", DATA / "routers/Napper.java"]
    theirs, ours, again, napper = (report_of(simulator, scenario, router_from(each)) for each in routers)
    assert theirs == again != ours == napper


def test_a_first_run_says_which_mode_it_took(one_home, tmp_path, capsys):
    home = fork(one_home, tmp_path, {"Napper": (DATA / "routers/Napper.java").read_text()})
    arguments = ["--scenario", TOWN, "--set", "Scenario.endTime=300", "--router", "Napper", "--one-home", home]
    (_, first, said), (_, second, said_next) = (command(capsys, "simulate", *arguments) for _ in range(2))
    assert first == second
    assert "safe mode" in said
    assert "quick mode" in said_next


def test_a_file_that_does_not_compile(one_home, tmp_path):
    file = tmp_path / "Napper.java"
    file.write_text((DATA / "routers/Napper.java").read_text().replace("awake = !awake", "awake = !asleep"))
    with pytest.raises(InputError, match=r"Napper.java:23: cannot find symbol symbol: variable asleep"):
        simulate(TOWN, str(file))
