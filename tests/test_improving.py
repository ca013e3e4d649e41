"""The search that improves a user's router, and what it says of its result."""

import dataclasses
import shutil
import subprocess
from random import Random

import pytest
from support import DATA, ROOT, command, metrics_of, rows_of, small

from raygi import SearchConfig, Trial, analyze, evolve
from raygi.analysis import credit
from raygi.analysis.digest import Sample
from raygi.analysis.lead import Lead
from raygi.engines.stock import run_stock_one
from raygi.genomes.improvable import FLOODING_WITH_HOOKS, HOOKS_ONLY, OWN_EDITS_ONLY, Move
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.runlog import snapshot
from raygi.search.agenda import Agenda
from raygi.search.strategies import make_searches

FOLDER = DATA / "improving"


def drawn(agenda, random):
    """The names of one trial's moves."""
    names = []
    agenda.draw(random, lambda move: not names.append(move.name))
    return names


def test_the_most_promising_moves_come_first_and_alone_and_again_after_a_leap():
    weights = [*range(100, 80, -1), *[1] * 200]
    agenda = Agenda([Move(str(n), "kind", weight, 1, [f"group {n}"]) for n, weight in enumerate(weights)])
    random = Random(0)
    for number in range(20):
        assert drawn(agenda, random) == [str(number)]
        agenda.learn([str(number)], "silent")
    for _ in range(60):
        agenda.learn(drawn(agenda, random), "harmful")
    agenda.forget_some(is_a_leap=True)
    assert ["0"] in [drawn(agenda, random) for _ in range(30)]


def test_promising_moves_that_gain_nothing_alone_are_tried_in_pairs():
    agenda = Agenda([Move(str(n), "kind", 20 if n < 4 else 1, 1, [f"group {n}"]) for n in range(400)])
    random, trials = Random(0), []
    for _ in range(400):
        trials.append(drawn(agenda, random))
        agenda.learn(trials[-1], "harmful")
    assert {"0", "1"} in map(set, trials)


def test_a_move_that_cannot_be_made_gives_way_to_another():
    agenda, made = Agenda([Move(str(n), "kind", 1) for n in range(9)]), []
    agenda.draw(Random(0), lambda move: move.name == "4" and not made.append(move.name))
    assert made == ["4"]


def test_the_agenda_tries_each_move_before_it_repeats_many():
    agenda, random = Agenda([Move(str(number), "kind", 1) for number in range(50)]), Random(0)
    assert len({drawn(agenda, random)[0] for _ in range(50)}) >= 45


def silent_trials(dead, live):
    """Of 100 trials among groups of 40 moves."""
    groups = [*(f"dead {number}" for number in range(dead)), *(f"live {number}" for number in range(live))]
    agenda = Agenda([Move(f"{group} {n}", "kind", 1, 1, ["kind", group]) for group in groups for n in range(40)])
    random, silent = Random(0), 0
    for _ in range(100):
        names = drawn(agenda, random)
        is_silent = all("dead" in name for name in names)
        agenda.learn(names, "silent" if is_silent else "behind")
        silent += is_silent
    return silent


def test_few_trials_are_silent_even_if_most_moves_are():
    assert silent_trials(dead=0, live=5) == 0 < silent_trials(dead=5, live=5) < 15
    assert silent_trials(dead=16, live=4) < 25


def test_a_move_that_shared_a_failed_trial_gets_another():
    def share_of_retries(outcome):
        moves = [Move(str(number), "kind", 1) for number in range(40)]
        agenda, random = Agenda(moves), Random(0)
        first = [drawn(agenda, random)[0] for _ in range(20)]
        for start in range(0, 20, 5):
            agenda.learn(first[start : start + 5], outcome)
        return sum(drawn(agenda, random)[0] in first for _ in range(25))

    assert share_of_retries("failed") >= 3 > share_of_retries("silent")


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
        asked.append(individual._replace(rivals=None))
    return search, asked, config


def hill(x, y):
    return round(500_000 - 200_000 * (abs(x - 300) / (x + 300)) ** 2 - 300_000 * (y - 0.7) ** 2), 10**7


def test_it_finds_the_top_of_a_wide_range():
    best = dict(searched(hill, 250)[0].elite()[0].canonical.pairs)
    assert hill(int(best["A.x"]), float(best["A.y"]))[0] > 0.99 * hill(300, 0.7)[0]


@pytest.mark.parametrize("steps", [1, 20, 35, 75])
def test_it_goes_on_alike_from_a_snapshot(steps):
    search, _, config = searched(hill, steps)
    (restored,) = make_searches(config)
    restored.restore(snapshot.unpack(snapshot.pack(search.state())))
    assert searched(hill, 60, restored)[1] == searched(hill, 60, search)[1]


def test_the_tuner_rests_when_no_number_matters():
    flat, hilly = ([each.operator for each in searched(counts, 200)[1]] for counts in (lambda x, y: (5, 50), hill))
    assert flat.count("probe") < 0.7 * hilly.count("probe")


def test_it_keeps_improving_a_router_that_relays_beside_a_better_one_that_does_not():
    search, _, _ = searched(lambda x, y: (900_000, 900_000) if x > 5000 else hill(x, y), 250)
    direct, *others = (dict(trial.canonical.pairs) for trial in search.elite())
    assert int(direct["A.x"]) > 5000
    assert any(200 < int(each.get("A.x", 1)) < 450 for each in others)


def samples(deliveries):
    return {
        label: Sample("town", label, {(seed, ""): {"status": "ok", "delivery_prob": value} for seed in range(3)})
        for label, value in deliveries.items()
    }


def test_the_gain_is_divided_between_own_code_and_hooks():
    tested = samples({"winner": 0.5, "original": 0.3, OWN_EDITS_ONLY: 0.36, HOOKS_ONLY: 0.46, FLOODING_WITH_HOOKS: 0.4})
    lead = Lead.of(tested["winner"], tested["original"])
    assert "+5.0 points come from edits to the router's own code, and +15.0 from" in credit.division(lead, tested)
    assert "no longer matters" not in credit.against_flooding(lead, tested)


def test_it_says_when_flooding_with_the_same_hooks_does_as_well():
    tested = samples({"winner": 0.5, "original": 0.3, FLOODING_WITH_HOOKS: 0.5})
    lead = Lead.of(tested["winner"], tested["original"])
    assert credit.division(lead, tested).startswith("All of the gain comes from raygi's hooks")
    assert "the protocol's own logic no longer matters" in credit.against_flooding(lead, tested)


@pytest.mark.long
def test_a_decision_engine_with_a_lost_update_is_improved(one_home, local_ray, tmp_path):
    scenario, run = small("town", {"Group.bufferSize": "50M", "Scenario.updateInterval": 1}), tmp_path / "run"
    seeds = {"train_seeds": 2, "validation_seeds": 2, "test_seeds": 3}
    config = SearchConfig("source", router=str(FOLDER / "advice/Sociable.java"), own_code=True, **seeds, window=4)
    outcome = evolve(scenario, dataclasses.replace(config, evaluations=40), out=run).outcome
    assert (outcome.improved, outcome.confirmed) == (True, True)
    assert "<= lead" not in (run / "best.patch").read_text()
    assert (run / "best-settings.txt").read_text().endswith("Broker.adviser = advice.Sociable\n")
    assert any("meetings++" in row["program"] for row in rows_of(run, "search"))
    assert "Every edit is to the router" in analyze(run).page.read_text()

    mine = shutil.copytree(FOLDER, tmp_path / "mine")
    subprocess.run(["patch", "-p1", "-i", run / "best.patch"], cwd=mine, check=True, capture_output=True)
    sources = tuple((str(path), path.read_text()) for path in sorted(mine.rglob("*.java")))
    row = next(row for row in rows_of(run, "test") if row["canonical"] == outcome.winner.program)
    case = scenario.case(row["seed"], True).with_settings({"Broker.adviser": "advice.Sociable"})
    assert Metrics.parse(run_stock_one(one_home, case, Router("Broker", None, "", sources)).report) == metrics_of(row)


@pytest.mark.long
def test_a_winner_that_no_longer_relays_is_called_that(one_home, local_ray, tmp_path, capsys):
    """Only direct delivery meets the constraint."""
    sets = ["Weigher.mostHops=9", "Weigher.isChoosy=false", "Weigher.copyTtl=1", "Scenario.endTime=4000"]
    arguments = ["--grammar", "settings", "--router", FOLDER / "Weigher.java", *(f"--set={each}" for each in sets)]
    arguments += ["--scenario", ROOT / "raygi/bench/scenarios/equal/scenario.txt", "--defaults", "none"]
    arguments += ["--tune", "Weigher.mostHops=0:2", "--constraint", "overhead<=1", "--evaluations", 10, "--no-confirm"]
    arguments += ["--train-seeds", 2, "--validation-seeds", 2, "--test-seeds", 2]
    code, out, _ = command(capsys, "launch", *arguments, "--out", tmp_path / "run")
    assert code == 0 and "The winner no longer relays" in out and "The best router that still relays" in out
    assert "mostHops = 0\n" in (tmp_path / "run/best-settings.txt").read_text()
    assert "mostHops = 1\n" in (tmp_path / "run/relaying/best-settings.txt").read_text()
