"""Edits to a router's own source: what they may touch, what becomes of bad ones, and the patch at the end."""

import dataclasses
import shutil
import subprocess
from random import Random

import pytest
from support import DATA, TOWN, command, metrics_of, rows_of, small

from raygi import InputError, SearchConfig, analyze, evolve, export, resume, simulate
from raygi.engines.dissecting import anatomy_of
from raygi.engines.jobs import Confirmation
from raygi.engines.simulator import Simulator
from raygi.engines.stock import run_stock_one
from raygi.genomes import Simplifier, parse_program
from raygi.genomes.edits.hooks import HOOKS
from raygi.genomes.edits.patch import SITE_KINDS, Edit
from raygi.result import Metrics
from raygi.routers import Router
from raygi.store import Store
from raygi.workflows.exporting import files_of

GOSSIP = DATA / "routers/Gossip.java"
CROWDED = {"Group.bufferSize": "2M", "Events1.interval": "3,5", "Scenario.updateInterval": 0.5, "Group.msgTtl": 3}


def genome_for(file, home, **options):
    return SearchConfig(grammar="source", anatomy=anatomy_of(str(file), home), **options).genome


@pytest.fixture(scope="module")
def gossip(one_home):
    return genome_for(GOSSIP, one_home)


@pytest.fixture(scope="module")
def rogue(one_home):
    return genome_for(DATA / "routers/Rogue.java", one_home).starters()["original"]


def patches(genome, count):
    random = Random(3)
    return [genome.random(random) for _ in range(count)]


def test_no_edit_touches_a_rule_or_the_outside(gossip, one_home):
    text = GOSSIP.read_text()
    firm = ["KEPT_FOR = 7;", text[text.index("int size") : text.index("addToMessages")], "\n        keepDiary(3);\n"]
    firm += [
        text[text.index("super.update") : text.index("        if (exchange")],
        text[text.index("private void keep") :][:130],
    ]
    made = patches(gossip, 600)
    others = patches(genome_for(DATA / "improving/Weigher.java", one_home), 1200)
    assert {edit.kind for patch in (*made, *others) for edit in patch.edits} == {*SITE_KINDS, *HOOKS}
    assert any("Interest" in edit.site for patch in made for edit in patch.edits)
    for patch in made:
        edited = patch.texts()["routing/Gossip.java"]
        assert [edited.count(code) for code in firm] == [1] * len(firm), patch
        assert parse_program(patch.text) == patch


def test_most_mutants_compile(gossip, simulator):
    case = small("town", {"Scenario.endTime": 30}).case()
    reasons = [simulator.report(case, Router("Gossip", patch))[0].reason or "" for patch in patches(gossip, 60)]
    assert sum("does not compile" in reason for reason in reasons) < 9


def test_only_narrows_the_search(one_home):
    narrow = genome_for(GOSSIP, one_home, only=["compare"])
    assert {edit.site.split(":")[1] for patch in patches(narrow, 50) for edit in patch.edits} == {"63", "64"}
    with pytest.raises(InputError, match=r"--only: Gossip has no method .updat.*update"):
        genome_for(GOSSIP, one_home, only=["updat"])


def test_the_same_code_has_the_same_key(gossip):
    original = gossip.starters()["original"]
    (site,) = [name for name, site in original.anatomy.of_kind("number").items() if site.facts[0] == "30"]
    same, other = (original.having([Edit("number", site, value)]) for value in ("30", "3"))
    assert Simplifier().key(original) == Simplifier().key(same) != Simplifier().key(other)


@pytest.mark.parametrize(
    ("code", "status", "reason"),
    [
        ('turnTo("hoard")', "invalid", "has not made room"),
        ('turnTo("ghost")', "invalid", "not in its buffer"),
        ('turnTo("linger")', "invalid", "beyond its TTL"),
        ('turnTo("rush")', "invalid", "faster than its link"),
        ('turnTo("twoAtOnce")', "invalid", "two at once"),
        ('turnTo("doubleCount")', "invalid", "never was"),
        ('turnTo("hide")', "invalid", "uncounted"),
        ('turnTo("peek")', "invalid", "out of reach"),
        ('turnTo("teleport")', "invalid", "out of reach"),
        ("nothing", "invalid", "does not compile: cannot find symbol"),
        ("turnTo(null)", "error", "NullPointerException"),
        ('turnTo("exit")', "error", "System.exit(3)"),
        ('turnTo("recurse")', "error", "StackOverflowError"),
        ('turnTo("spin")', "timeout", "many times longer"),
        ('turnTo("bloat")', "error", "fills the heap"),
    ],
)
@pytest.mark.parametrize("way", ["hybrid", "one"])
def test_a_bad_mutant_gets_its_status_and_the_next_is_unharmed(rogue, referee, way, code, status, reason):
    case = small("town", CROWDED, way).case()
    site = next(name for name, site in rogue.anatomy.of_kind("number").items() if site.facts[0] == "12345")
    before = referee.report(case, Router("Rogue", rogue))[1]
    result, _ = referee.report(case, Router("Rogue", rogue.having([Edit("number", site, code)])))
    assert (result.status, result.metrics) == (status, None)
    assert reason in result.reason
    assert result.engine == "one" or reason in ("uncounted", "fills the heap") or "compile" in reason
    assert referee.report(case, Router("Rogue", rogue))[1] == before != ""


@pytest.mark.long
def test_what_one_prints_as_it_exits_is_kept_without_its_stack_trace(rogue, referee):
    site = next(name for name, site in rogue.anatomy.of_kind("number").items() if site.facts[0] == "12345")
    code = '((java.util.function.IntSupplier) () -> { new Error("mine").printStackTrace(); System.err.print("bye");'
    mutant = Router("Rogue", rogue.having([Edit("number", site, code + ' return turnTo("exit"); }).getAsInt()')]))
    assert referee.report(small("town", CROWDED).case(), mutant)[0].reason.endswith("java.lang.Error: mine\nbye")


def test_a_mutant_whose_result_is_reported_is_checked_against_a_slower_mode(rogue, referee, monkeypatch):
    case, mutant = small("town", CROWDED).case(), Router("Rogue", rogue.having([Edit("acks", "changedConnection")]))
    steering, asked, ask = referee.report(case, mutant, only_steers=True)[1], [], referee.ask
    monkeypatch.setattr(referee, "ask", lambda request: asked.append(request["skips"]) or ask(request))
    assert referee.report(case, mutant)[1] == steering == referee.report(case, mutant)[1]
    assert asked == ["true", "false", "true"]


def test_a_host_whose_link_has_just_gone_is_still_in_reach(rogue, referee):
    site = next(name for name, site in rogue.anatomy.of_kind("number").items() if site.facts[0] == "12345")
    mutant = Router("Rogue", rogue.having([Edit("number", site, 'turnTo("lookBack")')]))
    assert referee.report(small("town", CROWDED).case(), mutant, only_steers=True)[0].status == "ok"


@pytest.fixture(scope="module")
def referee(spec):
    with Simulator(dataclasses.replace(spec, heap_mb=256), Store()) as simulator:
        yield simulator


@pytest.mark.long
def test_an_original_that_does_not_repeat_itself_gets_its_warning(one_home, referee, tmp_path):
    gambler = GOSSIP.with_name("Gambler.java")
    (tmp_path / gambler.name).write_text(gambler.read_text().replace("new Random(5)", "new Random()"))
    original = genome_for(tmp_path / gambler.name, one_home).original
    result, _ = referee.report(small("town", CROWDED).case(), Router("Gambler", original))
    assert any("draws unseeded random numbers" in note for note in result.notes)


@pytest.mark.long
def test_a_patch_that_does_not_repeat_itself_gets_its_warning(one_home, referee, tmp_path):
    gambler = GOSSIP.with_name("Gambler.java")
    text = gambler.read_text().replace("dice.nextInt(10) == 0", "(boldness > 9 || Math.random() < 0.1)")
    (tmp_path / gambler.name).write_text(text.replace("final Random dice = new Random(5)", "int boldness = 12345"))
    original = genome_for(tmp_path / gambler.name, one_home).original
    site = next(name for name, site in original.anatomy.of_kind("number").items() if site.facts[0] == "12345")
    case, mutant = small("town", CROWDED).case(), original.having([Edit("number", site, "1")])
    assert "unseeded" not in str(referee.report(case, Router("Gambler", original))[0].notes)
    (note,) = referee.do(Confirmation(case, Router("Gambler", mutant))).notes
    assert "With the patch: " in note and "draws unseeded random numbers" in note


def test_a_rule_that_the_original_breaks_does_not_bind(one_home, referee, tmp_path):
    (tmp_path / "Rogue.java").write_text(
        (DATA / "routers/Rogue.java").read_text().replace('vice = ""', 'vice = "hoard"')
    )
    hoarder = genome_for(tmp_path / "Rogue.java", one_home).starters()["original"]
    mutant = hoarder.having([Edit("guard", "startTransfer", "m.getHopCount() > 5")])
    result, _ = referee.report(small("town", CROWDED).case(), Router("Rogue", mutant))
    assert result.status == "ok"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: "\ufeff".encode() + text.replace("peer's", "\U0001f600").replace("\n", "\r\n").rstrip().encode(),
        lambda text: text.replace("peer's", "pé").replace("    ", "\t").encode("latin-1"),
    ],
    ids=["plain", "windows", "latin-1 and tabs"],
)
def test_patch_applies_to_the_file_as_it_was_saved(one_home, tmp_path, saved):
    shutil.copytree(GOSSIP.parent / "gossip", tmp_path / "mine/gossip")
    (tmp_path / "mine/Gossip.java").write_bytes(saved(GOSSIP.read_text()))
    for number, patch in enumerate(patches(genome_for(tmp_path / "mine/Gossip.java", one_home), 25)):
        files, copy = files_of(Router("Gossip", patch), {}), shutil.copytree(tmp_path / "mine", tmp_path / str(number))
        subprocess.run(["patch", "-p1"], input=files.pop("best.patch"), cwd=copy, check=True, capture_output=True)
        assert {path: (copy / path).read_bytes() for path in files} == files
        assert b"/** Passes on what a peer lacks" in files["Gossip.java"]


def test_a_whole_run(one_home, local_ray, tmp_path):
    mine = shutil.copytree(GOSSIP.parent, tmp_path / "mine") / "Gossip.java"
    scenario, run = small("town", CROWDED), tmp_path / "run"
    config = SearchConfig(grammar="source", router=str(mine), simulations=20, window=4, train_seeds=2, test_seeds=3)
    config = dataclasses.replace(config, validation_seeds=0, confirm=False)
    evolve(scenario, config, out=run)
    outcome = resume(run, simulations=40, confirm=True).outcome
    assert (outcome.improved, outcome.confirmed, mine.read_text()) == (True, True, GOSSIP.read_text())
    assert sum(not row["cached"] for row in rows_of(run, "search")) in (40, 41)
    assert len({row["label"] for row in rows_of(run, "ablation")}) >= outcome.winner.size > 0
    assert "+++ b/" in analyze(run).page.read_text()
    assert export(run, out=tmp_path / "out").read_text() == (run / "Gossip.java").read_text() != mine.read_text()
    with pytest.raises(InputError, match="holds something else"):
        export(run, out=mine.parent)

    row = next(row for row in rows_of(run, "test") if row["canonical"] == outcome.winner.program)
    subprocess.run(["patch", "-p1", "-i", run / "best.patch"], cwd=mine.parent, check=True, capture_output=True)
    assert Metrics.parse(run_stock_one(one_home, scenario.case(row["seed"], True), mine).report) == metrics_of(row)
    (Store().root / f"files/{parse_program(row['canonical']).digest}.json").unlink()
    assert simulate(scenario, program=run, seed=row["seed"], fresh_traffic=True).metrics == metrics_of(row)


def test_it_says_when_nothing_beats_the_original(one_home, local_ray, tmp_path, capsys):
    arguments = ["--grammar", "source", "--router", "EpidemicRouter", "--scenario", TOWN, "--evaluations", 1]
    arguments += ["--set", "Scenario.endTime=600", "--test-seeds", 2, "--validation-seeds", 0, "--no-confirm"]
    code, out, err = command(capsys, "launch", *arguments, "--out", tmp_path / "run")
    assert (code, (tmp_path / "run/best.patch").read_text()) == (0, "")
    assert "Nothing that the search found beats EpidemicRouter" in out + err
    assert "no edits to offer" in out and "Router for The ONE" not in out
