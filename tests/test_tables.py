"""What hosts remember, and the copy budget as a formula."""

from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import report_of, small

from raygi import InputError, export
from raygi.engines.jobs import Simulation, Surveying
from raygi.engines.stock import run_stock_one
from raygi.genomes import Options, control_bytes_of, parse_program, reductions_of, terms_of
from raygi.genomes.policy import Policy
from raygi.genomes.trees.grammar import GUARD, Program
from raygi.genomes.trees.starters import STARTERS
from raygi.genomes.trees.tables import Table
from raygi.routers import Router, router_from

SHARES = st.floats(0, 1)
RULES = (
    "(table memoryA (halfLife 0.3) (take 0.2) (closeness 0.5)) (table memoryB (forget 0.1) (take 0.4) (firstHand 0.5))"
)


def policy(forward="memoryBLead", tables=RULES, copies="1000"):
    return parse_program(
        "(policy (logic (sequence exchangeSmallest forwardBest))"
        f" (forward {forward}) (drop held) (initialCopies {copies}) (split 0.5) (acks on) {tables})"
    )


@given(st.builds(Table, st.floats(1e-9, 1e9), SHARES, SHARES, SHARES, SHARES, SHARES))
def test_a_table_is_read_as_it_is_written(table):
    program = Program(policy().trees, (), [table, table])
    assert parse_program(program.text) == program
    assert parse_program(program.text).size == program.size


def test_a_program_keeps_only_the_tables_that_it_needs():
    assert [len(policy(forward).tables) for forward in ("hops", "peerMemoryA", "memoryBLead")] == [0, 1, 2]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ("(table memoryC)", "at most once for each of memoryA and memoryB"),
        ("(table memoryA) (table memoryA)", "at most once"),
        ("(table memoryA (riise 0.5))", "rise"),
        ("(table memoryA (rise 2))", "a number from 0 to 1"),
        ("(table memoryA (halfLife 0))", "a number from 1e-09"),
        ("(table memoryA (rise 0.5) (rise 0.5))", "twice"),
    ],
)
def test_a_faulty_table_is_named(tables, said):
    with pytest.raises(InputError, match=said):
        policy(tables=tables)


def test_each_number_of_a_table_changes_what_is_sent(simulator, town):
    first = Table(halfLife=0.3, take=0.2, forget=0.01, firstHand=0.1, closeness=0.1)
    trees = policy("(sub peerMemoryB (add memoryB 0.02))").trees
    seconds = [first, *(first._replace(**{field: 0.9}) for field in Table._fields)]
    programs = [Program(trees, (), [Table(rise=0.5), second]) for second in seconds]
    assert len({report_of(simulator, town, Router("policy", each)) for each in programs}) == len(programs)


def test_tables_and_a_budget_by_load_are_exact_in_stock_one(one_home, simulator, town, tmp_path):
    program = policy(
        "(add memoryBLead (mul 0.1 popularityLead))",
        copies="(exp (sub 4 (add (add load (mul 9 linkLoad)) relativeSize)))",
    )
    exported = export(program, out=tmp_path)
    assert run_stock_one(one_home, town.case(), exported).report == report_of(simulator, town, router_from(program))


def test_the_budget_can_follow_the_buffer(simulator):
    def relayed(copies, buffer):
        case = small("town", {"Group.bufferSize": buffer}).case()
        return simulator.do(Simulation(case, router_from(policy("(sub copies 1)", "", copies)))).metrics.relayed

    by_load = "(div 0.05 (add load 0.001))"
    assert relayed(by_load, "1M") < relayed("40", "1M") / 2
    assert relayed(by_load, "2000M") > 0.9 * relayed("40", "2000M")


def test_the_budget_can_follow_the_links(simulator):
    def relayed(copies, speed):
        scenario = small("town", {"near.transmitSpeed": speed, "far.transmitSpeed": speed})
        return simulator.report(scenario.case(), router_from(policy("(sub copies 1)", "", copies)))[0].metrics.relayed

    by_links = "(sub 9 (mul 400 linkLoad))"
    assert relayed(by_links, "100k") < 0.9 * relayed("8", "100k")
    assert relayed(by_links, "900M") >= relayed("8", "900M")


def test_tables_are_explained_and_counted_in_the_control_bytes():
    assert control_bytes_of(policy(), 100, 0) == {"evolved tables": 2 * 101 * 4}
    assert control_bytes_of(policy("relativeSize"), 100, 0) == {"means over all hosts": 8}
    assert ("table memoryA", "halfLife = 0.3") in [term[:2] for term in terms_of(policy())]


def test_no_probe_passes_a_last_copy_to_and_fro(simulator):
    case = small("town", {"near.transmitRange": 100, "near.transmitSpeed": "100M", "Group.bufferSize": "900M"}).case()
    survey = simulator.do(Surveying(case, Policy(Options()).survey())).files["survey"].decode()

    def cut_off(without):
        sketch = Policy(Options(survey=survey)).sketch(120)
        random = Random(1)
        probes = sketch.programs(np.array([[random.gauss(0, 1) for _ in sketch.parameters()] for _ in range(12)]))
        programs = [parse_program(probe.text.replace(without, "0") if without else probe.text) for probe in probes]
        return sum(simulator.do(Simulation(case, router_from(each), True)).status != "ok" for each in programs)

    assert cut_off("") == 0 < cut_off("(mul lastCopy peerHad)")


def test_minimising_keeps_the_guard():
    program = policy(f"(add (add hops size) {GUARD.text})")
    smaller = [reduction.apply(program) for reduction in reductions_of(program)]
    assert smaller and all(GUARD.text in each.text for each in smaller)


@pytest.mark.parametrize("name", ["spray-into-free-space", "small-messages-to-busy-hosts"])
def test_a_router_written_for_a_preset_runs_by_name_and_is_no_starter(name):
    assert router_from(name).program not in STARTERS.values()


def test_a_router_may_have_the_name_of_the_tables_class(one_home, simulator, town, tmp_path):
    router = router_from(policy())
    export(router.program.text, name="Memory", out=tmp_path)
    assert run_stock_one(one_home, town.case(), tmp_path / "Memory.java").report == report_of(simulator, town, router)
