"""The search that improves a user's router, and what it says of its result."""

import dataclasses
import shutil
import subprocess
from random import Random

import pytest
from support import DATA, ROOT, command, metrics_of, rows_of, small

from raygi import SearchConfig, Trial, analyze, evolve
from raygi.engines.stock import run_stock_one
from raygi.genomes.improvable import Move
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.runlog import snapshot
from raygi.search.agenda import Agenda
from raygi.search.strategies import make_searches

FOLDER = DATA / "improving"


def test_the_agenda_tries_each_move_before_it_repeats_many():
    agenda, random = Agenda([Move(str(number), "kind", 1) for number in range(50)]), Random(0)
    assert len({agenda.draw(random).name for _ in range(50)}) >= 45


def test_the_agenda_leaves_a_group_whose_moves_are_silent():
    moves = [Move(f"{group} {number}", "kind", 1, 1, [group]) for group in ("dead", "live") for number in range(200)]
    agenda, random, drawn = Agenda(moves), Random(0), []
    for _ in range(100):
        drawn.append(agenda.draw(random).name)
        agenda.learn(drawn[-1], "silent" if "dead" in drawn[-1] else "behind")
    assert sum("dead" in name for name in drawn) < 30


def searched(counts_for, steps, search=None):
    """A search over A.x and A.y, on one made-up case."""
    config = SearchConfig("settings", tune=["A.x=1:100000", "A.y=0:1"], window=1).with_defaults()
    search, objectives, asked = search or make_searches(config)[0], config.make_objectives(), []
    for _ in range(steps):
        individual = search.ask()
        values = {"A.x": "1", "A.y": "0"} | dict(individual.program.pairs)
        delivered, relayed = counts_for(int(values["A.x"]), float(values["A.y"]))
        results = [Result("ok", Metrics(10**6, 0, relayed, 0, 0, 0, delivered, *[0] * 8))]
        score = objectives.score(results, individual.program.size)
        search.tell(Trial(individual, individual.program, results, score, complete=individual.case is None))
        asked.append(individual.program)
    return search, asked, config


def hill(x, y):
    return round(500_000 - 200_000 * (abs(x - 300) / (x + 300)) ** 2 - 300_000 * (y - 0.7) ** 2), 10**7


def test_it_finds_the_top_of_a_wide_range():
    best = dict(searched(hill, 250)[0].elite()[0].canonical.pairs)
    assert 240 < int(best["A.x"]) < 380 and 0.62 < float(best["A.y"]) < 0.78


@pytest.mark.parametrize("steps", [1, 20, 35, 75])
def test_it_goes_on_alike_from_a_snapshot(steps):
    search, _, config = searched(hill, steps)
    (restored,) = make_searches(config)
    restored.restore(snapshot.unpack(snapshot.pack(search.state())))
    assert searched(hill, 60, restored)[1] == searched(hill, 60, search)[1]


def test_it_keeps_improving_a_router_that_relays_beside_a_better_one_that_does_not():
    search, _, _ = searched(lambda x, y: (900_000, 900_000) if x > 5000 else hill(x, y), 250)
    direct, *others = (dict(trial.canonical.pairs) for trial in search.elite())
    assert int(direct["A.x"]) > 5000
    assert any(200 < int(each.get("A.x", 1)) < 450 for each in others)


@pytest.mark.long
def test_a_lost_update_in_a_decision_engine_is_put_back(one_home, local_ray, tmp_path):
    scenario, run = small("town", {"Group.bufferSize": "50M", "Scenario.updateInterval": 1}), tmp_path / "run"
    seeds = {"train_seeds": 2, "validation_seeds": 2, "test_seeds": 3}
    config = SearchConfig("source", router=str(FOLDER / "advice/Sociable.java"), own_code=True, **seeds, window=4)
    outcome = evolve(scenario, dataclasses.replace(config, evaluations=40), out=run).outcome
    assert (outcome.improved, outcome.confirmed) == (True, True)
    assert "advice/Sociable.java" in (run / "best.patch").read_text()
    assert (run / "best-settings.txt").read_text().endswith("Broker.adviser = advice.Sociable\n")
    assert any("meetings++" in row["program"] and (row["fitness"] or 0) > 0 for row in rows_of(run, "search"))
    assert "Every edit is to the router" in analyze(run).page.read_text()

    mine = shutil.copytree(FOLDER, tmp_path / "mine")
    subprocess.run(["patch", "-p1", "-i", run / "best.patch"], cwd=mine, check=True, capture_output=True)
    sources = tuple((str(path), path.read_text()) for path in sorted(mine.rglob("*.java")))
    row = next(row for row in rows_of(run, "test") if row["canonical"] == outcome.winner.program)
    case = scenario.case(row["seed"], True).with_settings({"Broker.adviser": "advice.Sociable"})
    assert Metrics.parse(run_stock_one(one_home, case, Router("Broker", None, "", sources)).report) == metrics_of(row)


@pytest.mark.long
def test_a_winner_that_no_longer_relays_is_called_that(local_ray, tmp_path, capsys):
    """A buffer holds one message, so each relay costs another host its own."""
    sets = ["Group.bufferSize=600k", "Events1.size=500k", "SprayAndWaitRouter.nrofCopies=40"]
    arguments = ["--grammar", "settings", "--router", "spray-and-wait", *(f"--set={each}" for each in sets)]
    arguments += ["--scenario", ROOT / "raygi/bench/scenarios/equal/scenario.txt", "--defaults", "none"]
    arguments += ["--tune", "SprayAndWaitRouter.nrofCopies=1:40", "--evaluations", 30, "--test-seeds", 3]
    code, out, _ = command(capsys, "launch", *arguments, "--no-confirm", "--out", tmp_path / "run")
    assert code == 0 and "The winner no longer relays" in out and "The best router that still relays" in out
    assert "nrofCopies = 1\n" in (tmp_path / "run/best-settings.txt").read_text()
    assert "nrofCopies = 2\n" in (tmp_path / "run/relaying/best-settings.txt").read_text()
