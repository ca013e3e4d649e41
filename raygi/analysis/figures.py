"""The figures of a report, sized for a paper's column or page."""

import math
import statistics
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from raygi.analysis.digest import COSTS, RunDigest, Sample, by_scenario
from raygi.analysis.palette import COLOURS as COLOURS
from raygi.analysis.palette import Palette
from raygi.analysis.palette import look as look
from raygi.analysis.tables import MEASURES, deviation
from raygi.result import COUNTS

COLUMN, PAGE = 3.4, 7.0
STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,
    "svg.hashsalt": "raygi",
    # A scenario may be called anything, and "$" must not start a formula.
    "text.parse_math": False,
}
_TIME_UNITS = ((86400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds"))


def panels(count: int, height: float, columns: int) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(COLUMN if columns == 1 else PAGE, height * rows))
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def time_unit(seconds: float) -> tuple[float, str]:
    """The one that suits a span of this length, in seconds and in a word."""
    return next((size, name) for size, name in _TIME_UNITS if seconds >= 2 * size or size == 1)


def delivery_bars(samples: Sequence[Sample], palette: Palette) -> Figure:
    groups = list(by_scenario(samples).values())
    figure, grid = panels(len(groups), 0.65 + 0.3 * max(map(len, groups)), 2)
    figure.set_figwidth(PAGE)
    for axes, group in zip(grid, groups, strict=True):
        for place, sample in enumerate(group):
            values = sample.values("delivery_prob")
            axes.barh(place, sample.delivery or 0, 0.7, color=palette.colour(sample.label), alpha=0.75)
            axes.plot(values, [place] * len(values), ".", color="black", markersize=2)
            label: Any = {"textcoords": "offset points", "va": "center", "bbox": {"color": "white", "pad": 0.5}}
            axes.annotate(f"{sample.delivery:.1%}", (max(values), place), (4, 0), **label)
        if (ceiling := next((s.ceiling for s in group if s.ceiling is not None), None)) is not None:
            axes.axvline(ceiling, color="black", linestyle="--", linewidth=1)
            axes.annotate(f"ceiling\n{ceiling:.1%}", (ceiling, len(group) - 0.6), (3, 0), textcoords="offset points")
        axes.set_yticks(range(len(group)), [textwrap.fill(sample.label, 32, max_lines=2) for sample in group])
        axes.set(xlabel=f"messages delivered in {group[0].scenario}", ylim=(len(group) - 0.4, -0.6))
        axes.margins(x=0.12)
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def violins(samples: Sequence[Sample], palette: Palette | None = None) -> Figure:
    groups, palette = list(by_scenario(samples).values()), palette or Palette()
    figure, grid = panels(len(groups), 0.8 + 0.32 * max(map(len, groups)), 2)
    for axes, group in zip(grid, groups, strict=True):
        for place, sample in enumerate(group):
            values, colour = sample.values("delivery_prob"), palette.colour(sample.label)
            if len(set(values)) > 1:
                shapes: Any = axes.violinplot(values, [place], orientation="horizontal", widths=0.8, showextrema=False)
                shapes["bodies"][0].set(facecolor=colour, alpha=0.35)
            axes.plot(values, [place] * len(values), ".", color=colour, markersize=3)
            axes.plot([statistics.median(values)] * 2, [place - 0.3, place + 0.3], color="black", linewidth=1)
        axes.set_yticks(range(len(group)), [textwrap.fill(sample.label, 20) for sample in group])
        axes.set(title=group[0].scenario, xlabel="delivery probability", ylim=(len(group) - 0.4, -0.6))
        axes.xaxis.set_major_locator(MaxNLocator(5))
    return figure


def fitness_curves(runs: Sequence[RunDigest], by_simulations: bool = False) -> Figure:
    figure, grid = panels(len(runs), 2.2 if len(runs) < 3 else 1.75, 3)
    for axes, run in zip(grid, runs, strict=True):
        last = max(run.simulations.values()) if by_simulations else run.generations
        generations = np.unique(np.linspace(0, max(last, 1), 400).round())
        searched = run.by_simulations if by_simulations else run.records
        curves = np.array([_best_by(generations, records) for records in searched.values()])
        mean, spread = curves.mean(axis=0), curves.std(axis=0, ddof=min(1, len(curves) - 1))
        axes.fill_between(
            generations, mean - spread, mean + spread, step="post", color=COLOURS[0], alpha=0.25, linewidth=0
        )
        axes.step(generations, mean, where="post", color=COLOURS[0], linewidth=1.2)
        if run.baseline_fitness is not None:
            axes.axhline(run.baseline_fitness, color=COLOURS[1], linestyle="--", linewidth=1)
        searches = f" ({len(curves)} searches)" if len(curves) > 1 else ""
        axes.set(
            title=textwrap.fill(run.title + searches, 34),
            xlabel="simulations" if by_simulations else "generation",
            ylabel="best fitness",
        )
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    lines = [Line2D([], [], color=COLOURS[0]), Line2D([], [], color=COLOURS[1], linestyle="--")]
    figure.legend(lines, ["best so far (mean ± sd)", "baseline"], loc="outside lower center", ncols=2)
    return figure


def _best_by(generations: Any, records: list[tuple[int, float]]) -> Any:
    when, fitness = zip(*records, strict=True)
    return np.array([0, *fitness])[np.searchsorted(np.maximum.accumulate(when), generations, side="right")]


def scatter_matrix(samples: Sequence[Sample], palette: Palette | None = None) -> Figure:
    columns, palette = list(MEASURES), palette or Palette()
    figure = Figure(figsize=(PAGE, PAGE * 0.82))
    grid = figure.subplots(len(columns) - 1, len(columns) - 1, sharex="col", sharey="row")
    for (row, column), axes in np.ndenumerate(grid):
        axes.set_visible(column <= row)
        across, up = columns[column], columns[row + 1]
        for sample in samples:
            points = [(each[across], each[up]) for each in sample.rows.values() if each["status"] == "ok"]
            style = palette.look(sample.label) | {"alpha": 0.75, "linewidths": 0}
            axes.scatter(*zip(*points, strict=True), s=14, label=sample.label, **style)
        axes.set(xlabel=MEASURES[across][0], ylabel=MEASURES[up][0])
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.label_outer()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="upper right", title=samples[0].scenario)
    return figure


def message_counts(samples: Sequence[Sample], palette: Palette | None = None) -> Figure:
    palette = palette or Palette()
    figure = Figure(figsize=(PAGE, 2.5))
    axes, width = figure.add_subplot(), 0.8 / len(samples)
    for place, sample in enumerate(samples):
        values = [sample.values(name) for name in COUNTS]
        positions = np.arange(len(COUNTS)) - 0.4 + width * (place + 0.5)
        heights, errors = list(map(statistics.fmean, values)), list(map(deviation, values))
        axes.bar(
            positions,
            heights,
            width,
            yerr=errors,
            error_kw={"linewidth": 0.6},
            color=palette.colour(sample.label),
            label=sample.label,
        )
    axes.set(yscale="log", ylabel="messages (mean ± sd)", title=samples[0].scenario)
    axes.set_ylim(bottom=1)
    axes.set_xticks(range(len(COUNTS)), COUNTS)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    axes.minorticks_off()
    figure.legend(loc="outside right upper")
    return figure


def ablation(run: RunDigest) -> Figure:
    losses = sorted(run.ablation().items(), key=lambda item: statistics.fmean(item[1]))[-20:]
    figure = Figure(figsize=(PAGE, 0.7 + 0.2 * len(losses)))
    axes = figure.add_subplot()
    means, errors = ([summary(values) for _, values in losses] for summary in (statistics.fmean, deviation))
    axes.barh(range(len(losses)), means, 0.7, xerr=errors, error_kw={"linewidth": 0.6}, color=COLOURS[0])
    axes.set_yticks(range(len(losses)), [label if len(label) <= 64 else label[:63] + "…" for label, _ in losses])
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set(xlabel="delivery lost without the part (mean ± sd)", title=run.title, ylim=(-0.6, len(losses) - 0.4))
    return figure


def pareto_fronts(run: RunDigest) -> Figure:
    figure, grid = panels(len(COSTS), 2.2, len(COSTS))
    for axes, (cost, name) in zip(grid, COSTS.items(), strict=True):
        front = run.fronts[cost]
        axes.step(
            [row[cost] for row in front],
            [row["fitness"] for row in front],
            "o-",
            where="post",
            color=COLOURS[0],
            markersize=3,
            linewidth=0.8,
        )
        axes.set(xlabel=name, ylabel="delivery probability")
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=cost == "size"))
    figure.suptitle(run.title, fontsize=STYLE["axes.titlesize"])
    return figure
