"""One search over scenarios that are not alike."""

import pytest
from support import TOWN, command, rows_of

from raygi import InputError, SearchConfig, resume
from raygi.genomes import Options
from raygi.genomes.policy import Policy
from raygi.genomes.trees.primitives import PRIMITIVES
from raygi.result import Metrics, Result
from raygi.runlog.manifest import Manifest
from raygi.scenario.sweep import varied
from raygi.search.gains import Scale
from raygi.search.objectives import Objectives

SCALES = {"easy": Scale(0.5, 1.0), "hard": Scale(0.02, 0.06)}


def results(**deliveries):
    counts = {name: [1000] * 6 + [round(1000 * share)] for name, share in deliveries.items()}
    return [Result("ok", Metrics(*counts[name], *[share] * 8), scenario=name) for name, share in deliveries.items()]


def test_an_easy_scenario_does_not_drown_a_hard_one():
    even, lopsided = results(easy=0.6, hard=0.04), results(easy=0.8, hard=0.02)
    assert Objectives(["delivery"]).score(lopsided, 0) < Objectives(["delivery"]).score(even, 0)
    assert Objectives(["delivery"], scales=SCALES, aim="mean").score(even, 0)[1] == pytest.approx(-0.35)
    assert Objectives(["delivery"], scales=SCALES, aim="mean").score(lopsided, 0)[1] == pytest.approx(-0.3)
    assert Objectives(["delivery"], scales=SCALES, aim="worst").score(even, 0)[1] == pytest.approx(-0.2)


def test_luck_is_no_large_gain_where_the_rival_is_at_the_ceiling():
    assert Scale(0.9, 0.9).gain(0.891) == pytest.approx(-0.1)
    assert Scale(0, 0).gain(0) == 0


def test_a_wrong_aim_is_named():
    with pytest.raises(InputError, match=r"--aim.*worst"):
        SearchConfig("policy", aim="wurst")


def test_scenarios_share_the_seeds_and_a_cluster_gets_more():
    def seeds(count, workers, **fields):
        config = SearchConfig("policy", **fields).for_scenarios(count).awaiting_workers().sized_for(workers, True)
        return config.train_seeds, config.validation_seeds

    assert [seeds(1, 2), seeds(4, 2), seeds(40, 2), seeds(4, 128)] == [(12, 4), (3, 1), (2, 1), (6, 4)]
    assert seeds(4, 128, train_seeds=1) == (1, 4)


def test_the_aim_delivery_treats_many_scenarios_as_one():
    config = SearchConfig("policy", aim="delivery").for_scenarios(4).with_defaults()
    assert config.train_seeds == 12 and "drop size" in config.genome.sketch(150).parameters()


def test_a_wrong_value_is_blamed_on_vary(town):
    with pytest.raises(InputError, match=r"^--vary: Group.bufferSize.*semicolon"):
        varied([town], "Group.bufferSize=2M,8M")


def test_many_scenarios_get_only_inputs_without_a_unit():
    def with_units(has_many):
        names = " ".join(Policy(Options(has_many_scenarios=has_many)).sketch(120).parameters()).split()
        return [name for name in names if name in PRIMITIVES and PRIMITIVES[name].has_unit]

    assert with_units(False)
    assert not with_units(True)


def test_islands_start_with_few_copies_and_with_many():
    sketches = [Policy(Options(without=["exp"], island=island)).sketch(40) for island in range(4)]
    budgets = [sketch.settled().trees[3].text for sketch in sketches]
    assert budgets == ["8", "256", "2", "32"]


@pytest.mark.long
def test_a_varied_search_trains_on_every_combination_and_resumes(tmp_path, capsys):
    scenario = ["--scenario", TOWN, "--defaults", "none", "--set", "Scenario.endTime=900", "--set", "Group.msgTtl=9"]
    vary = ["--vary", "Group.bufferSize=2M;20M", "--vary", "near.transmitRange=30;60", "--aim", "worst"]
    budget = ["--simulations", 200, "--window", 16, "--test-seeds", 2, "--no-confirm", "--no-starters"]
    code, said, _ = command(capsys, "launch", "--grammar", "policy", *scenario, *vary, *budget, "--out", tmp_path)
    assert code == 0 and "of 4 scenarios" in said
    before = rows_of(tmp_path, "search")
    assert len({row["scenario"] for row in before}) == len(set(Manifest.load(tmp_path).outcome.ceilings)) == 4
    with pytest.raises(InputError, match="--vary was"):
        resume(tmp_path, vary={"Group.bufferSize": ["2M"]})
    assert command(capsys, "launch", "--resume", tmp_path, "--simulations", 260, "--defaults", "none")[0] == 0
    assert len(rows_of(tmp_path, "search")) > len(before)
