"""Tests on other data, tuned rivals, and the report that sets them out."""

import json
import random
import re

import pytest
from support import TOWN, command, read_csv, rows_of, small, timeless

import raygi
from raygi.analysis.table import Table, interval, number, plus_minus
from raygi.genomes import control_bytes_of, parse_program, reductions_of, terms_of
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.runlog.manifest import Manifest
from raygi.runlog.portrait import Contacts
from raygi.scenario.halves import earlier_half
from raygi.search.baselines import Tuning, tuning_cases

QUICK = {
    "grammar": "policy",
    "evaluations": 12,
    "train_seeds": 2,
    "validation_seeds": 1,
    "test_seeds": 3,
    "window": 4,
    "confirm": False,
}
FEWER_MESSAGES = {"Events1.interval": "200,400", "Group.msgTtl": 120}


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """Twelve people in three rooms, for eight hours."""
    draw, folder, rows = random.Random(1), tmp_path_factory.mktemp("office"), set()
    for _ in range(900):
        a, b = draw.sample(range(12), 2)
        if a // 4 == b // 4 or draw.random() < 0.2:
            start = draw.randrange(1440)
            rows |= {(20 * (start + slot), min(a, b), max(a, b)) for slot in range(draw.randint(1, 4))}
    (folder / "office_tij.dat").write_text("".join(f"{time} {100 + a} {100 + b}\n" for time, a, b in sorted(rows)))
    raygi.import_contacts([folder / "office_tij.dat"], folder / "office")
    return folder / "office"


@pytest.fixture(scope="module")
def run(office, local_ray):
    scenario = raygi.load_scenario(office, FEWER_MESSAGES)
    return raygi.evolve(scenario, raygi.SearchConfig(**QUICK), out=office.with_name("run"))


@pytest.fixture(scope="module")
def report(run):
    return raygi.analyze(run).page


def scenarios_of(run, *phases):
    return {row["scenario"].rpartition("-")[2] for phase in phases for row in rows_of(run.folder, phase)}


def test_a_trace_is_trained_on_its_earlier_half_and_tested_on_its_later_one(run):
    assert scenarios_of(run, "tuning", "baseline", "search", "validation", "minimise") == {"train"}
    assert scenarios_of(run, "test", "reference", "ablation") == {"test"}
    manifest = Manifest.load(run.folder)
    (name,) = run.outcome.medians
    assert manifest.tested_on(name) == "medians over 3 sets of traffic, on contacts that the search never saw"
    assert manifest.test_scenarios[0].settings["Group.msgTtl"] == "120"
    assert run.outcome.medians[name]["winner"]["delivery_prob"] <= run.outcome.ceilings[name] < 1


def test_known_is_named_and_every_command_comes_to_the_same(run, office, tmp_path):
    label = next(iter(run.outcome.baselines.values()))
    option = re.fullmatch(r"known \((.*)\)", label)[1]
    scenario = raygi.load_scenario(office, FEWER_MESSAGES)
    comparison = raygi.compare(scenario, ["known", option, run], [1, 2], fresh_traffic=True, out=tmp_path / "c")
    known, named, _ = read_csv(comparison.folder / "medians.csv")
    assert known == named | {"router": label}
    assert scenarios_of(comparison, "tuning") == {"train"} and scenarios_of(comparison, "test") == {"test"}
    assert str(run.folder) in comparison.verdict
    later = raygi.load_scenario(office / "test.txt", FEWER_MESSAGES)
    assert raygi.simulate(later, "known").text == raygi.simulate(later, option).text


def test_such_a_run_resumes_and_notices_a_changed_half(run, office, tmp_path):
    rows = timeless(run.folder)
    raygi.resume(run.folder, scenarios=raygi.load_scenario(office, FEWER_MESSAGES))
    assert timeless(run.folder) == rows
    text = (office / "test.txt").read_text()
    try:
        (office / "test.txt").write_text(text + "Group.bufferSize = 3M\n")
        with pytest.raises(raygi.InputError, match="bufferSize was"):
            raygi.resume(run.folder)
    finally:
        (office / "test.txt").write_text(text)


def test_the_report_opens_with_the_verdict(report):
    page = report.read_text()
    verdict = re.search(r"</h1>\n<blockquote>(.*?)</blockquote>", page)[1]
    for words in (
        "evolved policy delivers",
        "known (",
        "95% interval",
        "times the overhead",
        "could deliver more",
        "starter",
    ):
        assert words in verdict
    assert "bytes of tables" in page or "nothing but which messages" in page
    figures = {path.stem for path in report.with_name("figures").glob("*.pdf")}
    assert {"result", "scenario-1", "fates-1", "latency-1"} <= figures
    assert (
        report.with_name("tables")
        .joinpath("winner-1.tex")
        .read_text()
        .startswith("\\begin{align*}\n\\mathrm{forward} &= ")
    )
    for row in read_csv(report.with_name("tables") / "fates.csv"):
        assert sum(float(row[key]) for key in list(row)[2:]) == pytest.approx(1, abs=1e-3)


def test_no_csv_file_has_a_number_with_words(report):
    cells = [
        cell for path in report.with_name("tables").glob("*.csv") for row in read_csv(path) for cell in row.values()
    ]
    assert len(cells) > 200 and not [
        cell for cell in cells if re.fullmatch(r"[0-9.]+(%|,[0-9]{3}|( ± |–| of )[0-9.]+)", cell)
    ]
    table = Table(
        "t",
        "",
        ["a", "b", "c"],
        [[plus_minus(0.2, 0.04, ".2f", "sd"), interval(-1, 2, "+.0f"), number(1234, ",")], ["", "", ""]],
    )
    assert table.rows[0] == ["0.20 ± 0.04", "-1 to +2", "1,234"]
    assert table.as_csv().split() == ["a,a", "sd,b", "low,b", "high,c", "0.20,0.04,-1,2,1234", ",,,,"]


def test_training_contacts_are_not_called_unseen(office, local_ray, tmp_path):
    train, whole = (
        raygi.load_scenario(office / name, FEWER_MESSAGES | {"raygi.test": ""})
        for name in ("train.txt", "scenario.txt")
    )
    config = raygi.SearchConfig(evaluations=4, population=4, test_seeds=2, confirm=False)
    run = raygi.evolve(train, config, out=tmp_path / "run", test_scenarios=[train, whole, small("town")])
    words = [Manifest.load(run.folder).tested_on(name) for name in run.outcome.medians]
    assert words[0].endswith("sets of traffic, on the same contacts that the search trained on")
    assert re.search(r"the search trained on [45]\d% of these contacts", words[1])
    assert words[2] == "medians over 2 seeds, on contacts that the search never saw"
    assert scenarios_of(run, "tuning", "baseline", "search") == {"train"}


def test_settings_that_differ_between_the_whole_and_a_half_are_named(office, tmp_path, caplog):
    for path in office.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    earlier_half(raygi.load_scenario(tmp_path))
    assert not caplog.text
    (tmp_path / "scenario.txt").write_text((office / "scenario.txt").read_text() + "Group.bufferSize = 3M\n")
    earlier_half(raygi.load_scenario(tmp_path))
    assert "differs from scenario.txt in Group.bufferSize" in caplog.text


def test_an_imported_folder_lies_over_no_defaults_and_uses_its_own_files(office, tmp_path):
    (tmp_path / "default_settings.txt").write_text("Group1.bufferSize = 1k\n")
    (tmp_path / "contacts.txt").write_text("nonsense\n")
    assert raygi.load_scenario(office, folder=tmp_path).settings == raygi.load_scenario(office).settings
    with pytest.raises(raygi.InputError, match=r"has no scenario\.txt"):
        raygi.load_scenario(tmp_path)


def test_a_search_stops_at_once_if_nothing_can_be_delivered(office, local_ray, tmp_path, capsys):
    arguments = [
        "launch",
        "--grammar",
        "policy",
        "--scenario",
        office,
        "--set",
        "Events1.size=9M,10M",
        "--set",
        "radio.transmitSpeed=1k",
    ]
    code, _, notes = command(capsys, *arguments, "--out", tmp_path / "run")
    assert code == 2 and "No router can deliver any message" in notes and "--resume" not in notes
    assert not raygi.open_log(tmp_path / "run").count_rows()


def test_a_sweep_says_where_the_winner_leads(local_ray, tmp_path):
    scenario = raygi.load_scenario(TOWN, {"Scenario.endTime": 1500})
    routers, vary = ["epidemic", "spray-and-wait:tuned", "policy-general"], {"Group.bufferSize": ["1M", "100M"]}
    comparison = raygi.compare(scenario, routers, [1, 2, 3], vary=vary, out=tmp_path / "c")
    assert re.search(r"policy-general is ahead in \d of 2 scenarios", comparison.verdict)
    tables = raygi.analyze(comparison).page.with_name("tables")
    leads = read_csv(tables / "leads-1.csv")
    assert [float(row["interval low"]) > 0 for row in leads] == [row["it is"] == "ahead" for row in leads]
    assert {row["router"] for row in read_csv(tables / "sweep-1.csv")} == set(routers)
    assert len(json.loads((comparison.folder / "portraits.json").read_text())) == 1


def test_halving_finds_the_best_in_few_runs(town):
    options = [Router(f"spray-and-wait:{copies}") for copies in range(1, 66)]
    tuning, runs = Tuning(options, tuning_cases(town)), 0
    for cases in tuning.rounds():
        for option in tuning.options:
            metrics = Metrics(100, *[0] * 14)._replace(delivered=90 - abs(options.index(option) - 40))
            tuning.take(option, [Result("ok", metrics)] * len(cases))
            runs += len(cases)
    assert (tuning.options, runs) == ([options[40]], 101)


def test_shifted_contacts_are_recognised():
    draw = random.Random(2)
    rows = [(time, time + draw.randint(1, 50), *draw.sample(range(9), 2)) for time in range(0, 4000, 10)]

    def contacts(rows, shift=0):
        return Contacts("".join(f"{start - shift} {end - shift} {a} {b} 1 0 0\n" for start, end, a, b in rows).encode())

    assert contacts(rows[200:], 2000).share_within(contacts(rows)) == 1
    assert contacts(rows[200:], 2000).share_within(contacts(rows[:200])) < 0.03
    assert contacts([]).share_within(contacts(rows)) == 0


def test_a_policy_has_one_term_to_a_line_and_its_constants_are_no_parts():
    program = parse_program(
        "(policy (logic forwardBest) (forward (sub (add -2 (mul 1e-05 (sub peerMet met))) (mul -3 (min copies 4))))"
        " (drop held) (initialCopies 8) (split 0.5) (acks on))"
    )
    forward = [term for term in terms_of(program) if term.formula == "forward"]
    assert [term.text for term in forward] == ["- 2", "+ 1e-05 * (peerMet - met)", "+ 3 * min(copies, 4)"]
    assert forward[1].latex == r"+ 1 \cdot 10^{-5} \cdot (\mathit{peerMet} - \mathit{met})"
    assert "encounters with the destination" in forward[1].meaning
    assert {part.label for part in reductions_of(program) if part.is_term} == {
        forward[1].label,
        forward[2].label,
        "acks: on",
    }
    assert control_bytes_of(program, 100, 50) == {"meetings with each host": 400, "acknowledgements": 200}
