"""raygi from Python: sessions, users' extensions, and the forms in which people pass things."""

import json
import sys

import numpy as np
import psutil
import pytest
from support import DATA, TOWN, command, metrics_of, report_of, rows_of, small, timeless

import raygi
from raygi import Input, InputError, Objective, Resources, SearchConfig, Session, evolve, simulate
from raygi.engines.stock import run_stock_one
from raygi.genomes import parse_program
from raygi.result import Metrics
from raygi.routers import Router, choose_router
from raygi.runlog.schema import SCHEMA
from raygi.search.extensions import Carrier, NotCarriedError, module_of

pytestmark = pytest.mark.usefixtures("local_ray")

FILL = Input("fill", "1 - (double) s.peer.free / s.peer.capacity", "the peer's */ \\u002a buffer")
USES_FILL = (
    "(policy (logic forwardBest) (forward (sub 0.5 fill)) (drop held) (initialCopies 9) (split 0.5) (acks on)"
    f" {FILL.clause})"
)


def test_a_session_evaluates_routers_programs_seeds_and_overrides(town, simulator, tmp_path):
    with Session(town, out=tmp_path) as session:
        table = session.evaluate(["epidemic", parse_program("exchangeDeliverableMessages")], np.arange(1, 3))
        roomy = session.evaluate("epidemic", 1, fresh_traffic=True, settings={"Group.bufferSize": "10M"})
        again = session.evaluate("epidemic")
        with pytest.raises(InputError, match="bufferSize"):
            session.evaluate("epidemic", settings={"Group.bufferSize": "lots"})
        with pytest.raises(InputError, match="worldSize"):
            session.evaluate(settings={"Group2.movementModel": "StationaryMovement", "Group2.nodeLocation": (9e3, 0)})
        assert session.evaluate(USES_FILL)["status"].to_pylist() == ["ok"]
    assert table.schema == SCHEMA and table["seed"].to_pylist() == [1, 2, 1, 2]
    assert metrics_of(table.to_pylist()[1]) == simulator.report(town.case(2), Router("epidemic"))[0].metrics
    (row,) = roomy.to_pylist()
    expected, _ = simulator.report(small("town", {"Group.bufferSize": "10M"}).case(1, True), Router("epidemic"))
    assert metrics_of(row) == expected.metrics and row["settings"] == [("Group.bufferSize", "10M")]
    assert again["cached"].to_pylist() == [True] and raygi.open_log(tmp_path).count_rows() == 7
    with pytest.raises(InputError, match="not open"):
        session.evaluate("epidemic")


def test_a_session_gets_larger_workers_for_a_router_of_ones(town, one_home):
    with Session(town) as session:
        assert session.evaluate("epidemic")["engine"].to_pylist() == ["fast"]
        assert session.evaluate("EpidemicOracleRouter")["status"].to_pylist() == ["ok"]


def test_simulate_keeps_its_jvm(town):
    def jvms():
        return {child.pid for child in psutil.Process().children() if child.name() == "java"}

    first = simulate(town, "epidemic")
    before = jvms()
    assert simulate(town, "policy-general").text != first.text == simulate(town, "epidemic").text
    assert jvms() == before != set()


def test_names_files_and_single_routers_are_taken(tmp_path):
    result = raygi.compare(TOWN, "policy-general", 4, out=tmp_path)
    assert result.tables[0].rows[0][:3] == ["town", "policy-general", "1"] and "<table>" in result._repr_html_()
    assert SearchConfig(objectives="latency", evaluations=1e3).objectives == ("latency",)


def test_a_shipped_policy_can_be_the_baseline(town, tmp_path):
    config = SearchConfig(grammar="policy", router="policy-general", evaluations=5, train_seeds=1, test_seeds=2)
    assert evolve(town, config, out=tmp_path).outcome.baselines == {"town": "policy-general"}


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: SearchConfig(evaluations=10.5), "--evaluations is 10.5. Use a whole number"),
        (lambda: SearchConfig(window="8"), "--window is"),
        (lambda: SearchConfig(searches=None), "--searches is"),
        (lambda: SearchConfig(objectives=[len]), "--objective cannot be"),
        (lambda: SearchConfig(inputs=[FILL]), "--grammar policy"),
        (lambda: SearchConfig(grammar="policy", inputs=[Input("size", "1")]), "size is taken"),
        (lambda: Input("x", "s.size = 0"), "only reads"),
        (lambda: Input("x", "1; } static {"), "only reads"),
        (lambda: Resources(workers=1.5), "--workers"),
        (lambda: simulate("city-40", seed=1.5), "whole number"),
        (lambda: simulate(7), "not a scenario"),
        (lambda: raygi.compare("city-40", [3]), "not a router"),
        (lambda: evolve("city-40", {"evaluations": 3}), "SearchConfig"),
        (lambda: evolve("city-40", SearchConfig(algorithm="nowhere:thing")), "nowhere cannot be imported"),
        (lambda: evolve("city-40", SearchConfig(algorithm=dict)), "genome, config, random"),
        (lambda: evolve("city-40", SearchConfig(grammar="policy", inputs=[Input("x", "s.sise")])), "symbol.*sise"),
    ],
)
def test_the_rest_is_refused_by_name_before_anything_is_made(call, complaint, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=complaint):
        call()
    assert not list(tmp_path.iterdir())


def test_a_program_carries_its_inputs_into_stock_one(town, simulator, one_home, tmp_path):
    expected = report_of(simulator, town, choose_router(program=USES_FILL))
    assert run_stock_one(one_home, town.case(), raygi.export(USES_FILL, out=tmp_path)).report == expected
    with pytest.raises(InputError, match="fill is not for this drop"):
        parse_program(USES_FILL.replace("held", "fill"))


def test_extensions_from_the_command_line_resume_without_their_module(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text((DATA.parents[1] / "examples/own_extensions.py").read_text())
    flags = f"--scenario {TOWN} --set Scenario.endTime=900 --grammar policy --window 4 --train-seeds 1 --test-seeds 2"
    flags += " --no-confirm"
    flags += " --input mine:fill --objective mine:thrift --algorithm mine:HillClimber --start-from policy-general"
    assert command(capsys, "launch", *flags.split(), "--evaluations", 30, "--out", "whole")[0] == 0
    code, out, _ = command(capsys, "launch", *flags.split(), "--evaluations", 10, "--out", "parts")
    assert code == 0 and "thrift" in out
    (tmp_path / "mine.py").unlink()
    del sys.modules["mine"]
    assert command(capsys, "launch", "--resume", "parts", "--evaluations", 30)[0] == 0
    assert [row["program"] for row in rows_of("parts", "search")] == [r["program"] for r in rows_of("whole", "search")]
    assert "thrift" in raygi.analyze("parts").page.read_text()


def test_an_objective_that_cannot_be_saved_is_asked_for_on_resuming(town, tmp_path, caplog):
    weights = np.ones(1)
    fewest = Objective("fewest", lambda metrics: weights[0] * metrics.started)
    run = evolve(town, SearchConfig(objectives=[fewest], evaluations=20, test_seeds=1, confirm=False), out=tmp_path)
    assert run.outcome.winner.means["fewest"] == 0 and "pass it again" in caplog.text
    with pytest.raises(InputError, match="Pass it to raygi"):
        raygi.resume(tmp_path)
    before = timeless(tmp_path)
    raygi.resume(tmp_path, objectives=[fewest])
    assert timeless(tmp_path) == before


SCALE = 3


def tripled(value):
    return SCALE * value


def test_code_is_carried_with_what_it_uses_and_no_more():
    offset, carrier = 0.5, Carrier()
    pair = (lambda metrics: 0, lambda metrics: json.loads("1") + tripled(metrics.created) + offset)
    carrier.add("mine", Objective("mine", pair[1], True))
    with pytest.raises(NotCarriedError):
        carrier.add("other", lambda: sys.stdout if carrier else None)
    carried = module_of(carrier.source()).mine
    assert carried.value(Metrics(*[2] * 15)) == 7.5 and carried.maximise and "pytest" not in carrier.source()
