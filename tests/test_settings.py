"""Tuning a router's own settings."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, TOWN, command, metrics_of, rows_of, small, timeless

from raygi import InputError, Resources, SearchConfig, evolve, load_scenario, resume, simulate
from raygi.engines.readings import ranges_for
from raygi.genomes import parse_program
from raygi.genomes.ranges import REAL, SWITCH, WHOLE, Range, parse_wishes, value_of
from raygi.routers import Router, router_from

WEIGHER = {"Weigher.mostHops": 3, "Weigher.isChoosy": "true", "Weigher.copyTtl": 5}
BUSY = {"Group.bufferSize": "2M", "Events1.interval": "5,8", "Scenario.updateInterval": 1}
COPIES = "SprayAndWaitRouter.nrofCopies"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("copies=1", "write it like"),
        ("A.b=1:2:3", "write it like"),
        ("A.b=low:high", "write it like"),
        ("A.b=false:3", "write it like"),
        ("A b=1:2", "write it like"),
        ("A.b=nan:1", "write it like"),
        ("A.b=5:1", "lower end first"),
        ("A.b=true:true", "one value"),
        ("Group.bufferSize=1M:5M", "belongs to the scenario"),
        ("Group2.msgTtl=1:9", "belongs to the scenario"),
        ("radio.transmitRange=1:9", "belongs to the scenario"),
        ("Events1.interval=1:9", "belongs to the scenario"),
        ("Group.nrofHosts=1:9", "belongs to the scenario"),
    ],
)
def test_a_bad_range_is_refused_with_its_fix(text, complaint):
    with pytest.raises(InputError, match=complaint):
        SearchConfig("settings", tune=[text])


def test_the_ends_tell_the_kind_until_the_router_does():
    wishes = parse_wishes(["A.n=1:1k", "A.p=0:1", "A.x=1.0:9", "A.on=false:true"])
    assert [wish.as_range().kind for wish in wishes] == [WHOLE, REAL, REAL, SWITCH]
    assert str(wishes[0].as_range(REAL)) == "A.n=1.0:1000.0"


@given(st.sampled_from([WHOLE, REAL]), st.floats(-1e9, 1e9), st.floats(1e-3, 1e9), st.floats(-1, 2))
def test_every_value_lies_in_its_range(kind, low, width, place):
    span = Range("A.b", kind, *((round(low), round(low) + 1 + round(width)) if kind == WHOLE else (low, low + width)))
    text = span.value_at(place)
    assert span.low <= value_of(text) <= span.high and (kind == REAL or str(int(text)) == text)
    assert 0 <= span.place_of(value_of(text)) <= 1


def test_a_wide_range_is_searched_by_ratios():
    assert 500 < value_of(Range("A.b", WHOLE, 1, 10**6).value_at(0.5)) < 2000
    assert {Range("A.b", SWITCH, 0, 1).value_at(place) for place in (0.4, 0.6)} == {"false", "true"}


@given(st.text("()setings A.b1;\n-", max_size=30))
def test_a_program_is_read_or_refused(text):
    try:
        program = parse_program(f"(settings {text}")
    except InputError:
        return
    assert parse_program(program.text) == program


def test_a_program_cannot_change_the_scenario():
    with pytest.raises(InputError, match="belongs to the scenario"):
        parse_program("(settings (Group.bufferSize 1G))")


def test_the_default_is_the_numbers_that_the_router_itself_reads(one_home):
    scenario, weigher = small("town", WEIGHER), router_from(DATA / "improving/Weigher.java")
    assert ranges_for(scenario, weigher, [], Resources()) == [
        Range("Weigher.mostHops", WHOLE, 1, 90, 3),
        Range("Weigher.memory", REAL, 0.0099, 0.99, 0.5),
    ]
    wished = ranges_for(scenario, weigher, ["Weigher.memory=0:2", "Weigher.isChoosy"], Resources())
    assert [(each.kind, each.start) for each in wished] == [(REAL, 0.5), (SWITCH, 1)]
    for tune, complaint in [("Weigher.mostHops=1:900", "too many hops"), ("Weigher.mostHopz=1:9", "nothing reads")]:
        with pytest.raises(InputError, match=complaint):
            ranges_for(scenario, weigher, [tune], Resources())
    with pytest.raises(InputError, match="not seen to read a number"):
        ranges_for(scenario, Router("epidemic"), [], Resources())


def test_our_own_routers_need_no_one(no_one):
    keys = [each.key for each in ranges_for(small("town"), Router("prophet"), [], Resources())]
    assert keys == ["ProphetRouter.secondsInTimeUnit", "ProphetRouter.beta", "ProphetRouter.gamma"]
    with pytest.raises(InputError, match=r"does not read ProphetRouter\.beta.*nrofCopies"):
        ranges_for(small("town"), Router("spray-and-wait"), ["ProphetRouter.beta=0:1"], Resources())


def test_changes_carry_over_to_another_program():
    genome = SearchConfig("settings", tune=["A.x=1:9", "A.y=1:9", "A.z=1:9"]).genome
    parent, child, onto = map(parse_program, ["(settings (A.x 1))", "(settings (A.y 2))", "(settings (A.x 1) (A.z 3))"])
    assert genome.rebased(child, parent, onto).text == "(settings (A.y 2) (A.z 3))"
    assert genome.random(Random(0)).size == 3


def test_a_search_finds_better_settings_and_resumes_exactly(local_ray, tmp_path):
    scenario = small("town", {COPIES: 1, "Group.bufferSize": "50M"})
    config = SearchConfig(
        "settings", router="spray-and-wait", window=4, train_seeds=2, validation_seeds=2, test_seeds=4
    )
    config = replace(config, tune=[f"{COPIES}=1:1k", "SprayAndWaitRouter.binaryMode=false:true"])
    evolve(scenario, replace(config, evaluations=50, confirm=False), out=tmp_path / "parts")
    resume(tmp_path / "parts", evaluations=100)
    run = evolve(scenario, replace(config, evaluations=100), out=tmp_path / "whole")
    searched = [[row for row in timeless(tmp_path / name) if "'search'," in row] for name in ("parts", "whole")]
    assert searched[0] == searched[1]
    rows = rows_of(run.folder, "search")
    assert {"probe", "tuned", "random"} <= {row["operator"] for row in rows} and {row["engine"] for row in rows} == {
        "fast"
    }
    assert run.outcome.improved and run.outcome.confirmed is not False

    row = next(row for row in rows_of(run.folder, "test") if row["canonical"] == run.outcome.winner.program)
    changes = {"Scenario.endTime": 1500, "Group.msgTtl": 9, "Group.bufferSize": "50M"}
    theirs = load_scenario([TOWN, run.folder / "best-settings.txt"], changes)
    assert simulate(theirs, seed=row["seed"], fresh_traffic=True).metrics == metrics_of(row)


@pytest.mark.parametrize("verb", ["simulate", pytest.param("batch 1", marks=pytest.mark.long)])
def test_a_key_that_only_a_router_file_reads_is_not_called_unread(verb, one_home, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sets = [f"--set={key}={value}" for key, value in (WEIGHER | {"Scenario.endTime": 60, "Weigher.typo": 1}).items()]
    scenario = [TOWN] if "batch" in verb else ["--scenario", TOWN]
    router = ["--router", DATA / "improving/Weigher.java"]
    code, _, err = command(capsys, *verb.split(), *scenario, *router, *sets)
    assert code == 0 and "Nothing reads Weigher.typo (--set)." in err


@pytest.mark.long
def test_the_scenarios_own_router_is_called_by_its_class(no_one, local_ray, tmp_path, capsys):
    changes = {"Group.router": "SprayAndWaitRouter", COPIES: 1, "Group.bufferSize": "50M", "Scenario.endTime": 1500}
    sets = [*(f"--set={key}={value}" for key, value in changes.items()), "--tune", f"{COPIES}=1:9"]
    small_search = ["--evaluations", 8, "--train-seeds", 1, "--validation-seeds", 1, "--test-seeds", 2]
    arguments = ["--grammar", "settings", "--scenario", TOWN, *sets, *small_search, "--out", tmp_path / "run"]
    code, out, err = command(capsys, "launch", *arguments)
    assert code == 0 and "the evolved SprayAndWaitRouter delivers" in out and "as-configured" not in out + err
    assert command(capsys, "analyze", tmp_path / "run")[0] == 0
    assert "as-configured" not in (tmp_path / "run/analysis/report.html").read_text()


@pytest.mark.long
def test_a_router_in_a_file_is_tuned_from_the_command_line(one_home, local_ray, tmp_path, capsys):
    sets = [f"--set={key}={value}" for key, value in (WEIGHER | BUSY | {"Scenario.endTime": 900}).items()]
    arguments = ["--grammar", "settings", "--router", DATA / "improving/Weigher.java", "--scenario", TOWN, *sets]
    arguments += ["--set", "Weigher.mostHops=0", "--tune", "Weigher.mostHops=0:9", "--tune", "Weigher.memory"]
    arguments += ["--evaluations", 12, "--train-seeds", 2, "--validation-seeds", 2, "--test-seeds", 2]
    code, out, err = command(capsys, "launch", *arguments, "--out", tmp_path / "run")
    assert code == 0, err
    assert "Lines for your settings file" in out and "its counts agree" in out
    assert "Group.router = Weigher\nWeigher." in (tmp_path / "run/best-settings.txt").read_text()
    assert command(capsys, "simulate", "--scenario", TOWN, *sets, "--program", tmp_path / "run")[0] == 0
    assert command(capsys, "export", tmp_path / "run", "--out", tmp_path / "lines")[0] == 0
    assert command(capsys, "analyze", tmp_path / "run")[0] == 0
