"""One self-contained HTML page for any number of runs, with each figure and table as files beside it."""

import base64
import html
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from raygi.analysis import figures, fonts, sweeps, tables
from raygi.analysis.digest import RunDigest, Sample
from raygi.analysis.outcome import outcome_tables
from raygi.analysis.table import Table
from raygi.analysis.tree_figure import draw_program
from raygi.errors import InputError, as_list
from raygi.files import read_text, write_atomically
from raygi.genomes import drawing_of, readable
from raygi.genomes.base import PATCH
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.schema import EVALUATIONS

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>raygi report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; color: #1a1a1a }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc } h3 { margin-bottom: .4rem }
table { border-collapse: collapse; font-size: 13.5px; border-block: 1.5px solid #333 }
th { border-bottom: 1px solid #333 }
th, td { padding: .15rem .6rem } .name { text-align: left } .wide { overflow-x: auto }
.number { text-align: right; font-variant-numeric: tabular-nums } td.number { white-space: nowrap }
figure { margin: 1.5rem 0 } img { max-width: 100%; zoom: 1.3 } .note, figcaption { color: #555; font-size: 13px }
pre { white-space: pre-wrap; background: #f5f5f5; padding: .7rem }
</style>
<h1>raygi report</h1>
"""


class Analysis(NamedTuple):
    page: Path
    summary: list[Table]

    def _repr_html_(self) -> str:
        return "".join(table.as_html() for table in self.summary) + f"<p>Report: {html.escape(str(self.page))}</p>"


class _Page:
    def __init__(self, folder: Path) -> None:
        self._folder, self.parts = folder, [_PAGE]

    def text(self, tag: str, text: str) -> None:
        self.parts.append(f"<{tag}>{html.escape(text)}</{tag}>")

    def table(self, table: Table) -> None:
        if table.rows:
            table.save(self._folder / "tables")
            self.parts.append(table.as_html())

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        for kind in ("pdf", "svg"):
            content = io.BytesIO()
            figure.savefig(content, format=kind)
            write_atomically(self._folder / "figures" / f"{name}.{kind}", content.getvalue())
        source, text = base64.b64encode(content.getvalue()).decode(), html.escape(caption)
        image = f'<img alt="{text}" src="data:image/svg+xml;base64,{source}">'
        self.parts.append(f"<figure>{image}<figcaption>{text} (figures/{name}.pdf)</figcaption></figure>")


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
    samples = list({(sample.scenario, sample.label): sample for group in groups for sample in group}.values())
    summary = [tables.runs(digests), tables.medians(samples), tables.significance(groups, approximate)]
    swept = sweeps.sweeps_in([row for run in digests for row in run.swept()])
    folder = Path(out or given[0] / "analysis")
    page = _Page(folder)
    with fonts.style_for(
        [text for sample in samples for text in (sample.scenario, sample.label)]
        + [run.title for run in digests]
        + [text for sweep in swept for text in (*sweep.values, *sweep.lines)]
    ):
        for table in summary:
            page.table(table)
        for number, sweep in enumerate(swept, 1):
            page.text("h2", f"The sweep of {sweep.title}")
            page.figure(sweep.figure(), f"sweep-{number}", sweep.note)
            page.table(table := sweep.table(f"sweep-{number}"))
            summary.append(table)
        if samples or not swept:
            _test_sections(page, [sample for sample in samples if sample.values("delivery_prob")])
        _search_sections(page, [run for run in digests if run.records])
    write_atomically(folder / "report.html", "\n".join(page.parts) + "\n</html>\n")
    return Analysis(folder / "report.html", [table for table in summary if table.rows])


def _told_apart(digests: Sequence[RunDigest]) -> list[list[Sample]]:
    """Each run's samples. One that shares its label with a different sample of an earlier run gets its run's name."""
    seen: dict[tuple[str, str], object] = {}

    def named(sample: Sample, run: RunDigest, number: int) -> Sample:
        content = {case: (row["canonical"], row["started"], row["delivered"]) for case, row in sample.rows.items()}
        labels = (sample.label, f"{sample.label} ({run.name})", f"{sample.label} (run {number})")
        return replace(
            sample, label=next(each for each in labels if seen.setdefault((sample.scenario, each), content) == content)
        )

    return [[named(sample, run, number) for sample in run.tests()] for number, run in enumerate(digests, 1)]


def _test_sections(page: _Page, samples: list[Sample]) -> None:
    scenarios = list(dict.fromkeys(sample.scenario for sample in samples))
    if not scenarios:
        page.text("p", "Nothing has been run on test seeds yet.")
        return
    page.text("h2", "On the test seeds")
    page.figure(figures.violins(samples), "delivery", "Delivery on each seed; the bar is the median.")
    if len(scenarios) > 1:
        page.table(tables.across_scenarios(samples))
    page.table(tables.counts(samples))
    for number, name in enumerate(scenarios, 1):
        own = [sample for sample in samples if sample.scenario == name]
        page.figure(figures.message_counts(own), f"counts-{number}", f"Message counts on {name}, on a log scale.")
        page.figure(figures.scatter_matrix(own), f"scatter-{number}", f"The measures on {name}; a point is a seed.")


def _search_sections(page: _Page, runs: list[RunDigest]) -> None:
    if runs:
        page.text("h2", "The searches")
        caption = "Best fitness by the number of simulations; cached results cost none."
        page.figure(figures.fitness_curves(runs, by_simulations=True), "progress", caption)
        caption = "Best fitness by generation. In a steady-state search, a generation is one population's worth."
        page.figure(figures.fitness_curves(runs), "fitness", caption)
    for number, run in enumerate(runs, 1):
        assert run.program
        page.text("h2", f"Best program: {run.title}")
        page.text("pre", readable(run.program))
        if (run.folder / MANIFEST).is_file() and (manifest := Manifest.load(run.folder)).outcome:
            for table in outcome_tables(manifest):
                page.table(replace(table, name=f"run-{number}-{table.name}"))
            if manifest.outcome.improved is False:
                page.text("p", "Nothing that the search found beats the baseline on the test seeds.")
        page.table(tables.islands(run, f"islands-{number}"))
        if (run.folder / PATCH).is_file():
            page.text("pre", read_text(run.folder / PATCH))
        if drawing_of(run.program):
            page.figure(draw_program(run.program), f"tree-{number}", "The program as a tree.")
        if run.ablation():
            page.figure(figures.ablation(run), f"ablation-{number}", "The parts that contribute most.")
            page.table(tables.ablation(run, f"ablation-{number}"))
        page.figure(
            figures.pareto_fronts(run), f"pareto-{number}", "The best delivery for each cost, on the training cases."
        )
        page.table(tables.front(run, f"pareto-{number}"))
