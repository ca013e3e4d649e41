"""Whatever ONE the user gives is the authority."""

import subprocess

import pytest
from support import CONFORMANCE, DATA, TOWN, command, fork, printed_fields, report_of, small

from raygi import InputError, export, load_scenario, simulate
from raygi.engines import agreement
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.stock import run_stock_one
from raygi.engines.toolkit import JvmSpec
from raygi.jvm.java import find_java
from raygi.jvm.one import pack_one
from raygi.routers import Router, choose_router
from raygi.store import Store

SHORT = {"Scenario.endTime": 1500}


@pytest.fixture(scope="module")
def edited(one_home, tmp_path_factory):
    quitter = (DATA / "routers/LateQuitter.java").read_text().replace("LateQuitter", "EpidemicRouter")
    sources = {"EpidemicRouter": quitter, "Rationer": (DATA / "routers/Rationer.java").read_text()}
    return fork(one_home, tmp_path_factory.mktemp("edited"), sources)


@pytest.fixture(scope="module", params=["old_one", "one_151", "edited"])
def other(request):
    home = request.getfixturevalue(request.param)
    with Simulator(JvmSpec(build_toolkit(Store(), home), 1024, 600), Store()) as simulator:
        yield home, simulator


@pytest.mark.parametrize("router", ["EpidemicRouter", "SprayAndWaitRouter"])
@pytest.mark.parametrize("name", ["town", "grid", "field", "trace"])
def test_each_one_gets_its_own_report(other, name, router, stock, thorough):
    (home, simulator), file = other, CONFORMANCE / name / "scenario.txt"
    overrides = {"Group.router": router} | ({} if thorough else SHORT)
    expected = stock(home, file, overrides)
    for engine in ("fast", "one"):
        scenario = load_scenario(file, overrides, engine=engine, one_home=home)
        assert report_of(simulator, scenario, choose_router()) == expected


def test_only_the_parts_that_differ_are_left_to_it(one_home, old_one, edited):
    assert build_toolkit(Store(), one_home).unlike == {}
    assert set(build_toolkit(Store(), old_one).unlike) == {"movement", "SprayAndWaitRouter"}
    assert set(build_toolkit(Store(), edited).unlike) == {"EpidemicRouter"}


def test_a_one_is_examined_once(one_home, monkeypatch):
    first = build_toolkit(Store(), one_home)
    monkeypatch.setattr(agreement, "_examine", None)
    assert build_toolkit(Store(), one_home) == first


def test_the_arrangement_is_said_in_one_line(old_one, capsys):
    arguments = ["--scenario", TOWN, "--defaults", "none", "--set", "Scenario.endTime=60", "--one-home", old_one]
    _, _, err = command(capsys, "simulate", *arguments)
    assert err == "Engine fast: your ONE moves the hosts (it moves hosts differently), raygi routes.\n"


def test_a_scenario_keeps_the_one_that_it_was_read_for(old_one, stock):
    assert simulate(load_scenario(TOWN, SHORT, one_home=old_one)).text == stock(old_one, TOWN, SHORT)


@pytest.mark.parametrize("version", ["old_one", "one_151"])
@pytest.mark.parametrize(("program", "template"), [("policy-general", None), ("tryOtherMessages", "prophet-plus")])
def test_exported_routers_build_for_java_8_and_give_our_counts(version, program, template, request, tmp_path):
    home = request.getfixturevalue(version)
    source = export(program, router=template, out=tmp_path)
    (tmp_path / "one.jar").write_bytes(pack_one(home))
    javac = [find_java().tool("javac"), "--release", "8", "-encoding", "ASCII", "-cp", "one.jar", "-d", ".", source]
    assert subprocess.run(javac, cwd=tmp_path, capture_output=True).returncode == 0
    scenario = load_scenario(TOWN, SHORT, one_home=home)
    assert simulate(scenario, template, program).text == run_stock_one(home, scenario.case(), source).report


def test_their_classes_get_their_keys_and_files_and_keep_no_state(edited, monkeypatch, tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/ration.txt").write_text("40\n")
    monkeypatch.chdir(tmp_path)
    overrides = SHORT | {"Group.router": "Rationer", "Group.extraRation": 2}
    scenario = load_scenario(TOWN, overrides, one_home=edited, defaults="none")
    assert scenario.notes == []
    assert printed_fields(simulate(scenario, repeat=3).text)["started"] == "42"


def test_identity_hashes_repeat_in_the_order_of_a_counting_jvm(one_home, simulator, stock):
    overrides = SHORT | {"Group.router": "ProphetRouter"}
    reports = {report_of(simulator, small("town", overrides | {"Group.msgTtl": 40}), choose_router()) for _ in range(2)}
    assert reports == {stock(one_home, TOWN, overrides)}
    assert report_of(simulator, small("town", {"Group.msgTtl": 40}), Router("prophet")) not in reports


def test_a_one_that_cannot_be_driven_gets_one_message(tmp_path, capsys):
    (tmp_path / "core").mkdir()
    (tmp_path / "core/DTNSim.class").touch()
    code, _, err = command(capsys, "simulate", "--one-home", tmp_path)
    assert code == 2 and "cannot drive" in err and len(err.splitlines()) == 1


def test_a_one_built_for_a_later_java_is_refused(one_home, tmp_path):
    home = fork(one_home, tmp_path, {})
    code = bytearray((home / "core/World.class").read_bytes())
    code[7] = 44 + 99
    (home / "core/World.class").write_bytes(code)
    with pytest.raises(InputError, match="built for Java 99"):
        build_toolkit(Store(), home)
