"""Whole runs, on a real Ray with real JVMs."""

import dataclasses
import errno
import functools
import io
import json
import shutil

import psutil
import pyarrow.compute
import pyarrow.dataset
import pytest
from rich.console import Console
from support import CONFORMANCE, DATA, TOWN, fork, metrics_of, rows_of, small, timeless

from raygi import (
    InputError,
    Resources,
    SearchConfig,
    analyze,
    compare,
    evolve,
    export,
    load_scenario,
    reproduce,
    resume,
)
from raygi.analysis.live import dashboard
from raygi.engines.stock import run_stock_one
from raygi.genomes import parse_program
from raygi.result import Fates, Metrics
from raygi.routers import choose_router
from raygi.runlog import writer
from raygi.runlog.folder import sole_writer
from raygi.runlog.manifest import Manifest
from raygi.runlog.snapshot import SNAPSHOT
from raygi.search import pareto
from raygi.workflows import reproduction

pytestmark = pytest.mark.usefixtures("local_ray")

# Stock ONE takes seconds to confirm a winner, so only one of these asks it to.
unconfirmed = functools.partial(SearchConfig, confirm=False)
PAPER = unconfirmed(evaluations=250, window=12, population=30, test_seeds=3)
POLICY = unconfirmed(grammar="policy", evaluations=70, window=6, train_seeds=4, validation_seeds=2, test_seeds=3)
GENERATIONAL = SearchConfig(
    algorithm="generational", router="prophet", population=30, generations=6, searches=2, window=9, test_seeds=2
)


@pytest.fixture(scope="module")
def finished(town, tmp_path_factory, local_ray):
    configs = {"paper": PAPER, "policy": POLICY, "generational": GENERATIONAL}
    return {name: evolve(town, config, out=tmp_path_factory.mktemp(name)) for name, config in configs.items()}


@pytest.mark.parametrize(("name", "config"), [("paper", PAPER), ("policy", POLICY), ("generational", GENERATIONAL)])
def test_one_worker_gives_the_run_of_two(name, config, finished, town, tmp_path):
    alone = evolve(town, config, out=tmp_path, resources=Resources(workers=1))
    assert timeless(alone.folder) == timeless(finished[name].folder)


def test_the_folder_holds_a_log_a_manifest_and_a_router(finished, simulator, town):
    folder, outcome = finished["paper"]
    assert {p.name for p in folder.glob("[!.]*")} - {SNAPSHOT} == {
        "run.json",
        "best.txt",
        "EvolvedRouter.java",
        "evaluations",
        "portraits.json",
    }
    assert json.loads((folder / "run.json").read_text())["config"]["window"] == 12
    assert pyarrow.dataset.dataset(folder / "evaluations", format="arrow").count_rows() > 250
    rows = rows_of(folder, "search")
    assert [row["individual"] for row in rows] == list(range(250))
    assert all(parent <= row["individual"] - 12 for row in rows for parent in row["parents"])
    assert {row["cached"] for row in rows} == {True, False}
    assert [row["individual"] for row in rows_of(folder, "baseline")] == [None]
    assert outcome.fitness == max(row["fitness"] for row in rows)
    for row in rows[::10]:
        result, _ = simulator.report(town.case(row["seed"]), choose_router(program=row["program"]))
        assert repr(result.metrics) == repr(metrics_of(row))


@pytest.mark.parametrize("name", ["paper", "policy", "generational"])
def test_the_exported_router_gives_the_logged_counts_in_stock_one(name, finished, town, one_home):
    folder = finished[name].folder
    row = rows_of(folder, "test")[0]
    report = run_stock_one(one_home, town.case(row["seed"], bool(row["traffic"])), folder / "EvolvedRouter.java").report
    assert repr(Metrics.parse(report)) == repr(metrics_of(row))


def test_stock_one_confirms_the_winner_unless_told_not_to(finished, one_home):
    folder, outcome = finished["generational"]
    (row,) = rows_of(folder, "confirm")
    assert (outcome.confirmed, row["engine"]) == (True, "stock")
    assert repr(metrics_of(row)) == repr(metrics_of(rows_of(folder, "test")[0]))
    assert (finished["paper"].outcome.confirmed, rows_of(finished["paper"].folder, "confirm")) == (None, [])


def test_a_policy_is_raced_and_judged_on_separate_seeds(finished):
    folder, outcome = finished["policy"]
    training, validation, test = (
        {(r["seed"], r["traffic"]) for r in rows_of(folder, p)} for p in ("search", "validation", "test")
    )
    assert (
        len({seed for seed, _ in training | validation | test})
        == len({t for _, t in training | validation | test})
        == 9
    )
    individuals = [row["individual"] for row in rows_of(folder, "search")]
    assert {individuals.count(number) for number in range(70)} >= {1, 4}
    first_seeds = [rows_of(folder, "search")[individuals.index(number)]["seed"] for number in range(4)]
    assert len(set(first_seeds)) == 4, "every case must take its turn as the first hurdle"
    probes = [row["seed"] for row in rows_of(folder, "search") if row["operator"] == "probe"]
    assert len(set(probes[:20])) == len(set(probes[20:40])) == 1 < len(set(probes[:40])), "a batch shares a case"
    assert outcome.winner.size <= 80
    assert rows_of(folder, "search")[0]["operator"] == "start:direct-delivery"
    assert rows_of(folder, "ablation")


@pytest.mark.long
def test_a_policy_found_from_nothing_beats_the_tuned_rivals(town, tmp_path):
    """The town has a hundred messages, so it takes many cases for a lead to be more than luck."""
    config = unconfirmed(grammar="policy", starters=False, evaluations=800, window=16, train_seeds=12, test_seeds=15)
    folder, outcome = evolve(town, config, out=tmp_path)
    known, medians = outcome.baselines["town"], outcome.medians["town"]
    tuned = [row["delivery_prob"] for row in rows_of(folder, "baseline") if row["label"] == known]
    assert known.startswith("known (") and outcome.fitness > sum(tuned) / len(tuned)
    (spray,) = [means for label, means in medians.items() if label.startswith("spray-and-wait")]
    assert medians["winner"]["delivery_prob"] > spray["delivery_prob"]


def test_every_winner_stands_beside_direct_delivery_and_tuned_spray(finished):
    for folder, outcome in finished.values():
        shown = [*outcome.medians["town"], outcome.baselines["town"]]
        assert "direct-delivery" in shown and sum(name.startswith("spray-and-wait:") for name in shown) == 1
        assert {row["seed"] for row in rows_of(folder, "reference")} == {row["seed"] for row in rows_of(folder, "test")}


def test_the_generational_search_logs_what_is_beyond_repair(finished):
    rows = rows_of(finished["generational"].folder, "search")
    assert len(rows) == 2 * (30 + 5 * 18)
    invalid = [row for row in rows if row["status"] == "invalid"]
    assert invalid and all(row["delivered"] is None and row["reason"] and row["fitness"] == 0 for row in invalid)


@pytest.mark.long
def test_a_front_under_a_constraint_on_two_scenarios(town, tmp_path):
    config = dataclasses.replace(
        POLICY, objectives=["delivery", "overhead"], constraints=["overhead<=12"], train_seeds=1
    )
    folder, outcome = evolve([town, small("field")], config, out=tmp_path)
    scores = [(0, -member.means["delivery_prob"], member.means["overhead_ratio"]) for member in outcome.front]
    assert len(scores) > 1 and len(pareto.fronts(scores)) == 1 and max(score[2] for score in scores) <= 12
    assert set(outcome.medians) == {"town", "field"}
    member = outcome.front[-1]
    assert "class EvolvedRouter" in export(folder, individual=member.individual).read_text()


def test_a_larger_budget_continues_the_same_search(finished, town, tmp_path):
    evolve(town, dataclasses.replace(POLICY, evaluations=30), out=tmp_path)
    resumed = resume(tmp_path, evaluations=70)
    whole = finished["policy"]
    assert resumed.outcome == whole.outcome
    columns = ("individual", "program", "seed", "started")
    assert [[r[c] for c in columns] for r in rows_of(tmp_path, "search")] == [
        [r[c] for c in columns] for r in rows_of(whole.folder, "search")
    ]
    before = timeless(tmp_path)
    resume(tmp_path)
    assert timeless(tmp_path) == before


def test_islands_outlive_a_kill_and_share_one_worker(town, tmp_path):
    shown, killed = Console(width=80, file=io.StringIO()), []

    def kill_an_island(progress):
        shown.print(dashboard(progress, 80, 40))
        if len(progress.islands) == 2 and progress.done and not killed:
            killed.append(
                next(each for each in psutil.Process().children(True) if each.name().startswith("ray::Island"))
            )
            killed[0].kill()

    config = dataclasses.replace(POLICY, islands=2, evaluations=1100, train_seeds=2, validation_seeds=0, test_seeds=1)
    scenario = small("town", {"Scenario.endTime": 500})
    run = evolve(scenario, config, out=tmp_path, resources=Resources(workers=1), observer=kill_an_island)
    rows = rows_of(tmp_path, "search")
    assert (
        killed and "island, of 2" in shown.file.getvalue() and {row["individual"] for row in rows} == set(range(1100))
    )
    assert len({(row["individual"], row["seed"]) for row in rows}) == len(rows)
    assert [row["fitness"] for row in rows if row["individual"] == run.outcome.winner.individual] != [None]
    assert "migrants taken" in analyze(tmp_path).page.read_text()


def test_a_time_limit_ends_the_search_and_is_not_granted_twice(town, tmp_path):
    evolve(town, unconfirmed(time_limit=1.5, test_seeds=1), out=tmp_path)
    before = timeless(tmp_path)
    resume(tmp_path)
    assert timeless(tmp_path) == before


def test_changed_inputs_are_refused_by_name(tmp_path):
    project = shutil.copytree(CONFORMANCE / "town", tmp_path / "project")
    scenario = load_scenario(project / "scenario.txt", {"Scenario.endTime": 300})
    run = evolve(scenario, unconfirmed(evaluations=9, test_seeds=0), out=tmp_path / "run").folder
    with pytest.raises(InputError, match="--evaluations was 9"):
        resume(run, evaluations=5)
    (project / "paths.wkt").write_text((project / "paths.wkt").read_text().splitlines()[0])
    with pytest.raises(InputError, match=r"mapFile2 names .*paths.wkt, which has changed"):
        resume(run)


def test_a_run_is_never_overwritten_or_shared(finished, town):
    folder = finished["paper"].folder
    with pytest.raises(InputError, match="is not empty"):
        evolve(town, PAPER, out=folder)
    with sole_writer(folder), pytest.raises(InputError, match="Another raygi"):
        resume(folder)


def test_a_full_disk_stops_the_run_and_it_can_be_resumed(finished, town, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill_the_disk(progress):
        if progress.evaluations:
            monkeypatch.setattr(writer, "write_atomically", full)

    with pytest.raises(OSError, match="No space"):
        evolve(town, POLICY, out=tmp_path, observer=fill_the_disk)
    monkeypatch.undo()
    resume(tmp_path)
    assert timeless(tmp_path) == timeless(finished["policy"].folder)


@pytest.mark.long
def test_the_log_rolls_over_to_new_files(finished, town, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "ROWS_PER_FILE", 5)
    evolve(town, POLICY, out=tmp_path)
    assert len(list(tmp_path.glob("evaluations/*"))) > 1
    assert timeless(tmp_path) == timeless(finished["policy"].folder)


def test_a_search_on_the_one_engine_logs_what_fast_logs(one_home, tmp_path):
    config = unconfirmed(evaluations=12, window=4, test_seeds=1)
    runs = (evolve(small("field", engine=engine), config, out=tmp_path / engine) for engine in ("fast", "one"))
    # The engine `one` has no recording from which to tell the fates of messages.
    fast, one = (timeless(run.folder, also_without=[*Fates._fields, "lifetime"]) for run in runs)
    assert [row.replace("'engine': 'one'", "'engine': 'fast'") for row in one] == fast != one


def test_a_version_1_folder_opens_exports_and_resumes(tmp_path, caplog):
    run = shutil.copytree(DATA / "run-v1", tmp_path / "run")
    before = timeless(run)
    assert "Best program" in analyze(run).page.read_text()
    assert "forwardBest" in export(run, name="Old", out=tmp_path).read_text()
    assert parse_program((run / "best.txt").read_text()).is_policy
    resume(run, evaluations=40)
    assert timeless(run)[: len(before)] == before
    assert rows_of(run, "search")[-1]["individual"] == 39
    assert "goes on from the best" in caplog.text
    inherited = [row["operator"] for row in rows_of(run, "search") if row["individual"] == 25]
    assert inherited == ["start:given"] * 2
    resume(run, evaluations=50)
    assert list(dict.fromkeys(row["individual"] for row in rows_of(run, "search"))) == list(range(50))


def test_compare_and_analyze_keep_users_text_as_text(finished, tmp_path):
    name = "=1+[red]<script>$_{x}"
    routers = ["direct-delivery", "spray-and-wait:tuned", finished["policy"].folder, "(if isTransferring return)"]
    result = compare(small("town", {"Scenario.name": name}), routers, range(6), out=tmp_path / "compared")
    medians, tests = result.tables
    assert [row[0] for row in medians.rows] == [name] * 4 and len(tests.rows) == 3
    assert tests.rows[-1][-1] == "0.00"
    assert "\n'=1+" in (result.folder / "medians.csv").read_text()
    assert r"\$\_\{x\}" in (result.folder / "medians.tex").read_text()
    page = analyze([result.folder, *(run.folder for run in finished.values())], tmp_path / "report").page
    assert "<script>" not in page.read_text() and "&lt;script&gt;" in page.read_text()
    kinds = {path.stem.split("-")[0] for path in page.parent.glob("figures/*.pdf")}
    folded = {"delivery", "counts", "scatter", "fitness", "tree", "ablation", "pareto"}
    assert kinds == {"result", "scenario", "fates", "latency", "progress"} | folded


@pytest.mark.long
def test_a_run_under_way_can_be_analyzed(town, tmp_path):
    pages = []

    def look(progress):
        if progress.phase == "search" and not pages and rows_of(tmp_path, "search"):
            pages.append(analyze(tmp_path).page.read_text())

    evolve(town, unconfirmed(time_limit=4, test_seeds=0), out=tmp_path, observer=look)
    assert "Best program" in pages[0]


TRACE = DATA / "outside/trace-seeds/settings.txt"


@pytest.fixture
def fixed_trace(tmp_path):
    (tmp_path / "messages.txt").write_text("".join(f"{40 * n} C M{n} {n % 5} {5 + n % 4} 50k\n" for n in range(1, 20)))
    return load_scenario(TRACE, {"Events1.filePath": tmp_path / "messages.txt"})


def test_when_seeds_change_nothing_the_traffic_varies(tmp_path, caplog):
    result = compare(load_scenario(TRACE), ["direct-delivery", "epidemic"], range(5), out=tmp_path)
    assert len({row["started"] for row in rows_of(tmp_path, "test") if row["router"] == "epidemic"}) > 2
    assert "other traffic" in caplog.text and result.tables[1].rows[0][3] == "0.0625"


def test_when_nothing_varies_there_is_one_run_and_no_statistics(fixed_trace, tmp_path, caplog):
    (medians,) = compare(fixed_trace, ["direct-delivery", "epidemic"], out=tmp_path / "run").tables
    assert [(row[2], row[4]) for row in medians.rows] == [("1", "")] * 2 and "run once" in caplog.text
    assert len(rows_of(tmp_path / "run", "test")) == 2


@pytest.mark.long
def test_a_training_run_is_never_called_unseen(fixed_trace, tmp_path):
    config = unconfirmed(evaluations=9, test_seeds=3)
    fixed = evolve(fixed_trace, config, out=tmp_path / "fixed").folder
    assert "unseen" not in Manifest.load(fixed).tested_on("meadow") and len(rows_of(fixed, "test")) == 2
    varied = evolve(load_scenario(TRACE), config, out=tmp_path / "varied").folder
    words = "medians over 3 sets of traffic, on the same contacts that the search trained on"
    assert Manifest.load(varied).tested_on("meadow") == words
    assert {row["traffic"] for row in rows_of(varied, "search")}.isdisjoint(
        r["traffic"] for r in rows_of(varied, "test")
    )


def test_only_the_classes_that_a_run_uses_must_stay_the_same(one_home, tmp_path):
    home = fork(one_home, tmp_path / "one", {})
    scenario = load_scenario(TOWN, {"Scenario.endTime": 300}, one_home=home)
    run = evolve(scenario, unconfirmed(evaluations=9, test_seeds=1), out=tmp_path / "run").folder
    assert json.loads((run / "run.json").read_text())["arrangements"][0].startswith("Engine fast")
    fork(one_home, home, {"EvolvedRouter": (run / "EvolvedRouter.java").read_text()})
    resume(run, evaluations=12)
    quitter = (DATA / "routers/LateQuitter.java").read_text()
    fork(one_home, home, {"EpidemicRouter": quitter.replace("LateQuitter", "EpidemicRouter")})
    with pytest.raises(InputError, match="classes that this run uses have changed"):
        resume(run)


@pytest.mark.long
def test_another_engine_resumes_only_if_it_repeats_the_log_and_says_so(tmp_path, caplog):
    run = shutil.copytree(DATA / "run-v1", tmp_path / "run")
    resume(run)
    assert "raygi's engine" in caplog.text and "5 logged rows" in caplog.text
    run = shutil.copytree(DATA / "run-v1", tmp_path / "other")
    table = pyarrow.dataset.dataset(run / "evaluations", format="arrow").to_table()
    altered = pyarrow.compute.add(table["started"], 1)
    table = table.set_column(table.schema.get_field_index("started"), "started", altered)
    (run / "evaluations/000000.arrow").write_bytes(writer.encode(table))
    with pytest.raises(InputError, match="now gives other counts"):
        resume(run)


def test_random_search_never_breeds(town, tmp_path):
    evolve(town, dataclasses.replace(POLICY, algorithm="random", evaluations=30), out=tmp_path)
    assert {(row["operator"], *row["parents"]) for row in rows_of(tmp_path, "search")} == {("random",)}


def test_reproduce_continues_and_names_the_papers_test(tmp_path, monkeypatch):
    # The paper's maps come with ONE, so the campaign is given a scenario of ours under each name.
    monkeypatch.setattr(reproduction, "load_scenario", lambda name, **_: small("field", {"Scenario.name": name}))
    cases = ["default-40", "helsinki-100"]
    first = reproduce(tmp_path, cases=cases, quick=True)
    assert len(first.table.rows) == 2 * 7 + 2 and first.table.rows[0][:3] == ["default-40", "epidemic", "0.2542"]
    assert "normal approximation" in first.report.read_text()
    before = timeless(tmp_path / "default-40-prophet")
    reproduce(tmp_path, cases=cases, quick=True)
    assert timeless(tmp_path / "default-40-prophet") == before
