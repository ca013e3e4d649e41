"""What became of the messages under each router."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from raygi.analysis.digest import Sample
from raygi.analysis.figures import PAGE, time_unit
from raygi.analysis.palette import Palette
from raygi.analysis.table import Table, number

FATES = {
    "delivered": ("delivered", "#1B4965"),
    "evicted": ("all copies dropped early", "#BC4749"),
    "expired": ("expired", "#E9C46A"),
    "in_transit": ("in transit at the end", "#A8DADC"),
    "unreachable": ("no path in time", "#DDDDDD"),
}


def _shares(sample: Sample) -> list[float]:
    rows = sample.explained
    return [sum(row[fate] for row in rows) / max(1, sum(row["created"] for row in rows)) for fate in FATES]


def fates(samples: Sequence[Sample]) -> Figure:
    figure = Figure(figsize=(PAGE, 0.9 + 0.3 * len(samples)))
    axes, shares = figure.add_subplot(), np.array([_shares(sample) for sample in samples])
    for place, (name, colour) in enumerate(FATES.values()):
        bars = axes.barh(
            range(len(samples)), shares[:, place], 0.75, shares[:, :place].sum(axis=1), color=colour, label=name
        )
        texts = [f"{share:.0%}" if share > 0.045 else "" for share in shares[:, place]]
        axes.bar_label(bars, texts, label_type="center", color="white" if place < 2 else "black", fontsize=7)
    axes.set_yticks(range(len(samples)), [textwrap.fill(sample.label, 32, max_lines=2) for sample in samples])
    axes.set(xlim=(0, 1), ylim=(len(samples) - 0.5, -0.5), title=samples[0].scenario)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=len(FATES), columnspacing=1.2, handlelength=1)
    return figure


def fates_table(samples: Sequence[Sample]) -> Table:
    rows = [[sample.scenario, sample.label, *(number(share, ".4f") for share in _shares(sample))] for sample in samples]
    return Table(
        "fates", "The fate of messages", ["scenario", "router", *FATES], rows, "Shares of all the test seeds' messages."
    )


def delivery_over_time(samples: Sequence[Sample], palette: Palette) -> Figure:
    figure = Figure(figsize=(PAGE, 2.3))
    axes, lifetime = figure.add_subplot(), samples[0].explained[0]["lifetime"]
    seconds, unit = time_unit(lifetime)

    def plot(sample: Sample, column: str, **style: object) -> None:
        arrived = np.sum([[0, *row[column]] for row in sample.explained], axis=0)
        created = max(1, sum(row["created"] for row in sample.explained))
        axes.plot(np.linspace(0, lifetime / seconds, len(arrived)), arrived / created, **style)  # type: ignore[arg-type]

    plot(samples[0], "reachable_by", color="black", linestyle="--", linewidth=1, label="ceiling")
    for sample in samples:
        label = textwrap.fill(sample.label, 32, max_lines=2)
        plot(
            sample, "delivered_by", **palette.look(sample.label), markevery=4, markersize=3, linewidth=1.2, label=label
        )
    axes.set(xlabel=f"{unit} since a message was created", ylabel="delivered", title=samples[0].scenario)
    axes.set_xlim(0, lifetime / seconds)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside right center")
    return figure
