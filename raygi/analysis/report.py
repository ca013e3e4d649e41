"""The report of any number of runs: the verdict first, then the evidence for it."""

import contextlib
import html
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from raygi.analysis import fate_figures, figures, fonts, scenario_figure, sweeps, tables, verdict, winner
from raygi.analysis.digest import RunDigest, Sample, by_scenario
from raygi.analysis.outcome import outcome_tables
from raygi.analysis.page import Page
from raygi.analysis.palette import Palette
from raygi.analysis.table import Table
from raygi.analysis.tree_figure import draw_program
from raygi.errors import InputError, as_list
from raygi.files import read_text
from raygi.genomes import Improvable, drawing_of, genome_of, readable, terms_of
from raygi.genomes.base import PATCH
from raygi.notes import listing
from raygi.runlog.portrait import load_portraits
from raygi.runlog.schema import EVALUATIONS

_MOST_SHOWN = 4
"""Of more scenarios than this, the figures for each are folded away."""


class Analysis(NamedTuple):
    page: Path
    summary: list[Table]

    def _repr_html_(self) -> str:
        return "".join(table.as_html() for table in self.summary) + f"<p>Report: {html.escape(str(self.page))}</p>"


def analyze(
    runs: str | Path | Sequence[str | Path], out: str | Path | None = None, *, approximate: bool = False
) -> Analysis:
    """Writes report.html, figures/ and tables/ into `out`, by default `analysis` in the first folder.

    Each folder is a run, finished or not, or holds runs. `approximate` takes the paper's tests for the exact ones.
    """
    given = [Path(run) for run in as_list(runs)]
    if not given:
        raise InputError("There is nothing to analyze. Name at least one run folder.")
    inner = {folder: sorted(path.parent for path in folder.glob(f"*/{EVALUATIONS}")) for folder in given}
    digests = [RunDigest(run) for folder in given for run in inner[folder] or [folder]]
    groups = _told_apart(digests)
    everything = list({(sample.scenario, sample.label): sample for group in groups for sample in group}.values())
    tested = [[sample for sample in group if not sample.is_reference] for group in groups]
    samples = list({(sample.scenario, sample.label): sample for group in tested for sample in group}.values())
    summary = [tables.runs(digests), tables.medians(samples), tables.significance(tested, approximate)]
    swept = sweeps.sweeps_in([row for run in digests for row in run.swept()])
    summary += [sweep.table(f"sweep-{number}") for number, sweep in enumerate(swept, 1)]
    searches = [run for run in digests if run.records]
    shown = by_scenario([sample for sample in everything if sample.delivery is not None])
    palette, page = Palette(sample.label for sample in everything), Page(Path(out or given[0] / "analysis"))
    with fonts.style_for(
        [text for sample in everything for text in (sample.scenario, sample.label)]
        + [run.title for run in digests]
        + [text for sweep in swept for text in (*sweep.values, *sweep.lines)]
    ):
        page.text("h1", f"raygi report: {listing(run.name for run in digests)}")
        _verdict_section(page, digests)
        if not swept:
            _result_section(page, shown, palette)
        for number, sweep in enumerate(swept, 1):
            page.text("h2", f"The sweep of {sweep.title}")
            page.figure(sweep.figure(palette), f"sweep-{number}", sweep.note)
        for number, run in enumerate(searches, 1):
            _winner_section(page, run, number)
        _scenario_section(page, digests)
        _fates_section(page, shown, palette)
        page.text("h2", "Tables")
        for table in [*summary[1:], summary[0]]:
            page.table(table)
        if searches:
            page.text("h2", "The searches")
            caption = "Best fitness by the number of simulations; cached results cost none."
            page.figure(figures.fitness_curves(searches, by_simulations=True), "progress", caption)
        with page.folded("More figures and tables"):
            _test_appendix(page, [sample for sample in samples if sample.delivery is not None], palette)
            _search_appendix(page, searches)
    return Analysis(page.save(), [table for table in summary if table.rows])


def _told_apart(digests: Sequence[RunDigest]) -> list[list[Sample]]:
    """Each run's samples. One that shares its label with a different sample of an earlier run gets its run's name."""
    seen: dict[tuple[str, str], object] = {}

    def named(sample: Sample, run: RunDigest, number: int) -> Sample:
        content = {case: (row["canonical"], row["started"], row["delivered"]) for case, row in sample.rows.items()}
        labels = (sample.label, f"{sample.label} ({run.name})", f"{sample.label} (run {number})")
        return replace(
            sample, label=next(each for each in labels if seen.setdefault((sample.scenario, each), content) == content)
        )

    return [
        [named(sample, run, number) for sample in run.tests_and_references()] for number, run in enumerate(digests, 1)
    ]


def _verdict_section(page: Page, digests: Sequence[RunDigest]) -> None:
    verdicts, tables_of_leads = [], []
    for number, run in enumerate(digests, 1):
        if run.records:
            verdicts += verdict.search_verdicts(run)
            leads = [
                lead for own in by_scenario(run.tests_and_references()).values() if (lead := verdict.winners_lead(own))
            ]
        else:
            verdicts += filter(None, [verdict.comparison_verdict(run.tests())])
            leads = verdict.comparison_leads(run.tests())
        if len(leads) > 1:
            tables_of_leads.append(verdict.leads_table(leads, f"leads-{number}"))
    for text in verdicts:
        page.text("blockquote", text)
    for table in tables_of_leads:
        page.table(table)


def _result_section(page: Page, shown: dict[str, list[Sample]], palette: Palette) -> None:
    if not shown:
        page.text("p", "Nothing has been run on test seeds yet.")
        return
    ranked = [sample for own in shown.values() for sample in sorted(own, key=lambda sample: -(sample.delivery or 0))]
    caption = "The bar is the median, and a dot is one test run."
    if any(sample.is_known for sample in ranked):
        caption += " known is the best hand-designed protocol, chosen and tuned on the training cases."
    if any(sample.ceiling is not None for sample in ranked):
        caption += " The ceiling is the share of messages that have any path in time."
    page.figure(figures.delivery_bars(ranked, palette), "result", caption)
    if len(shown) == 1:
        page.table(tables.headline(ranked))


def _winner_section(page: Page, run: RunDigest, number: int) -> None:
    program, manifest = run.program, run.manifest
    assert program
    page.text("h2", f"Best program of {run.name}")
    if manifest and manifest.outcome and manifest.outcome.improved is False:
        page.text("p", "Nothing that the search found beats the baseline on the test seeds.")
    if issubclass(genome_of(program), Improvable) and not program.size:
        page.text("p", "There is none: the search has no change to offer.")
    elif terms := terms_of(program):
        page.table(winner.terms_table(terms, run.ablation(), f"terms-{number}"))
        page.file(f"tables/winner-{number}.tex", winner.as_latex(terms))
    else:
        page.text("pre", readable(program))
        if (run.folder / PATCH).is_file():
            page.text("pre", read_text(run.folder / PATCH))
        page.table(tables.ablation(run, f"ablation-{number}"))
    portraits, tested = load_portraits(run.folder), {s.scenario: s for s in run.tests() if s.is_winner}
    for scenario in [each for each in manifest.tested if each.name in tested][:_MOST_SHOWN] if manifest else ():
        page.text("p", winner.control_traffic(program, scenario, portraits.get(scenario.name), tested[scenario.name]))


def _scenario_section(page: Page, digests: Sequence[RunDigest]) -> None:
    found = {}
    for run in digests:
        portraits, scenarios = load_portraits(run.folder), run.manifest.all_scenarios if run.manifest else []
        for scenario in [each for each in scenarios if each.name in portraits] or scenarios[:1]:
            found[scenario.name] = (scenario, portraits.get(scenario.name))
    if found:
        page.text("h2", "The scenario" if len(found) == 1 else "The scenarios")
    for number, (scenario, portrait) in enumerate(found.values(), 1):
        with page.folded(scenario.name) if number > _MOST_SHOWN else contextlib.nullcontext():
            if portrait and portrait.contacts:
                figure, caption = scenario_figure.picture(scenario, portrait)
                page.figure(figure, f"scenario-{number}", caption)
            page.table(scenario_figure.settings_table(scenario, portrait, f"settings-{number}"))


def _fates_section(page: Page, shown: dict[str, list[Sample]], palette: Palette) -> None:
    groups = [explained for own in shown.values() if (explained := [sample for sample in own if sample.explained])]
    if not groups:
        return
    page.text("h2", "What became of the messages")
    for number, own in enumerate(groups, 1):
        own.sort(key=lambda sample: -(sample.delivery or 0))
        with page.folded(own[0].scenario) if len(groups) > _MOST_SHOWN else contextlib.nullcontext():
            page.figure(fate_figures.fates(own), f"fates-{number}", "Shares of all the test runs' messages.")
            caption = "Delivery against the time since a message was created, up to its TTL."
            page.figure(fate_figures.delivery_over_time(own, palette), f"latency-{number}", caption)
    with page.folded("As a table"):
        page.table(fate_figures.fates_table([sample for own in groups for sample in own]))


def _test_appendix(page: Page, samples: list[Sample], palette: Palette) -> None:
    groups = by_scenario(samples)
    if not groups:
        return
    page.figure(figures.violins(samples, palette), "delivery", "Delivery on each seed; the bar is the median.")
    if len(groups) > 1:
        page.table(tables.across_scenarios(samples))
    page.table(tables.counts(samples))
    for number, (name, own) in enumerate(groups.items(), 1):
        if not any(row["settings"] for sample in own for row in sample.rows.values()):
            page.figure(
                figures.message_counts(own, palette), f"counts-{number}", f"Message counts on {name}, on a log scale."
            )
            page.figure(
                figures.scatter_matrix(own, palette), f"scatter-{number}", f"The measures on {name}; a point is a seed."
            )


def _search_appendix(page: Page, runs: list[RunDigest]) -> None:
    if runs:
        caption = "Best fitness by generation. In a steady-state search, a generation is one population's worth."
        page.figure(figures.fitness_curves(runs), "fitness", caption)
    for number, run in enumerate(runs, 1):
        assert run.program
        page.text("h2", run.title)
        if run.manifest and run.manifest.outcome:
            for table in outcome_tables(run.manifest):
                page.table(replace(table, name=f"run-{number}-{table.name}"))
        page.table(tables.islands(run, f"islands-{number}"))
        if terms_of(run.program):
            page.text("pre", readable(run.program))
            page.table(tables.ablation(run, f"ablation-{number}"))
        if drawing_of(run.program):
            page.figure(draw_program(run.program), f"tree-{number}", "The program as a tree.")
        if run.ablation():
            page.figure(figures.ablation(run), f"ablation-{number}", "The parts that contribute most.")
        caption = "The best delivery for each cost, on the training cases."
        page.figure(figures.pareto_fronts(run), f"pareto-{number}", caption)
        page.table(tables.front(run, f"pareto-{number}"))
