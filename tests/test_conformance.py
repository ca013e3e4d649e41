"""Both engines against reports that stock ONE printed."""

import warnings

import pytest
from support import CONFORMANCE, ROOT, differences, read_csv, report_of

from raygi import load_scenario
from raygi.analysis import stats
from raygi.engines.stock import run_stock_one
from raygi.routers import choose_router

PUBLISHED = ROOT.parent / "shared/published"
needs_published = pytest.mark.skipif(not PUBLISHED.is_dir(), reason="needs the paper's raw results")


@pytest.mark.parametrize("row", read_csv(CONFORMANCE / "expected.csv"), ids=lambda r: f"{r['scenario']}-{r['started']}")
def test_every_field_is_what_stock_one_printed(row, engine, simulator):
    scenario = load_scenario(CONFORMANCE / row["scenario"], engine=engine)
    router = choose_router(row["router"], row["program"] or None)
    assert differences(report_of(simulator, scenario, router, int(row["seed"])), row) == {}


@pytest.mark.parametrize("row", read_csv(CONFORMANCE / "programs.csv"), ids=lambda r: f"{r['router']}-{r['started']}")
def test_policies_and_prophets_give_what_stock_one_printed_for_their_classes(row, simulator):
    scenario, router = (
        load_scenario(CONFORMANCE / row["scenario"]),
        choose_router(row["router"], row["program"] or None),
    )
    assert differences(report_of(simulator, scenario, router, int(row["seed"])), row) == {}


@needs_published
@pytest.mark.parametrize("case", [f"{place}-{n}" for place in ("default", "helsinki", "manhattan") for n in (40, 100)])
def test_published_epidemic_rows(case, one_home, simulator, thorough):
    if not thorough and case not in ("default-40", "manhattan-40"):
        pytest.skip("only with --thorough")
    programs = {(row["scenario"], row["router"]): row["program"] for row in read_csv(PUBLISHED / "programs.csv")}
    scenario, matched = load_scenario(case), 0
    rows = [r for r in read_csv(PUBLISHED / "reports.csv") if (r["scenario"], r["router"]) == (case, "epidemic")]
    assert len(rows) == 20
    for row in rows:
        if row["seed"] in (("1", "5555", "7809") if thorough else ("1",)) or (thorough and case == "default-40"):
            router = choose_router("epidemic", programs[case, "epidemic"] if row["kind"] == "evolved" else None)
            report = report_of(simulator, scenario, router, int(row["seed"]))
            if differences(report, row):
                # Published seeds were read from file names, and can be wrong. Stock ONE decides.
                assert run_stock_one(one_home, scenario.case(int(row["seed"])), router).report == report, row
                warnings.warn(f"stock ONE contradicts {case}, {row['kind']}, seed {row['seed']}", stacklevel=1)
            else:
                matched += 1
    assert matched >= (6 if thorough else 2)


@needs_published
@pytest.mark.parametrize("router", ["prophet", "prophet-v2"])
@pytest.mark.parametrize("case", ["default-40", "helsinki-40", "manhattan-40"])
def test_published_prophet_medians(case, router, one_home, simulator, thorough):
    if not thorough:
        pytest.skip("only with --thorough")
    reports, scenario = read_csv(PUBLISHED / "reports.csv"), load_scenario(case)
    rows = [row for row in reports if (row["scenario"], row["router"], row["kind"]) == (case, router, "baseline")]
    ours = [simulator.report(scenario.case(int(row["seed"])), choose_router(router))[0].delivery for row in rows]
    assert stats.median(ours) == pytest.approx(stats.median([float(row["delivery_prob"]) for row in rows]), abs=0.01)


@needs_published
def test_our_statistics_give_the_papers_figures():
    rows = [
        r for r in read_csv(PUBLISHED / "reports.csv") if (r["scenario"], r["router"]) == ("default-40", "epidemic")
    ]
    rows.sort(key=lambda row: int(row["seed"]))
    baseline, evolved = ([float(r["delivery_prob"]) for r in rows if r["kind"] == k] for k in ("baseline", "evolved"))
    assert stats.median(baseline) == pytest.approx(0.2542, abs=1e-4)
    assert stats.median(evolved) == pytest.approx(0.3342, abs=1e-4)
    assert round(stats.signed_rank(evolved, baseline), 3) == 0.005
    assert round(stats.rank_sum(evolved, baseline), 5) == 0.00016
