"""Each measure against each swept setting, with a line for each router."""

import statistics
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from raygi.analysis import figures, stats
from raygi.analysis.digest import Row, Sample
from raygi.analysis.palette import Palette, line_of
from raygi.analysis.table import Table, number, plus_minus
from raygi.analysis.tables import MEASURES
from raygi.scenario.settings import parse_number
from raygi.scenario.sweep import factors

NOTE = "Means over the seeds, with 95% Student's t intervals where there are two or more."
_DASHES = ("-", "--", ":", "-.")


class Sweep:
    """The rows that have one setting swept, by line and by that setting's value."""

    def __init__(self, rows: Sequence[Row], key: str) -> None:
        self.key = key
        rows = [row | {"label": line_of(row["label"])} for row in rows if row["status"] == "ok"]
        settings = [(row, dict(row["settings"] or ())) for row in rows]
        settings = [(row, values) for row, values in settings if key in values]
        self.values = list(dict.fromkeys(values[key] for _, values in settings))
        numbers = {value: place for value in self.values if (place := parse_number(value)) is not None}
        self.places = numbers if len(numbers) == len(self.values) else {v: float(i) for i, v in enumerate(self.values)}
        self.values.sort(key=self.places.__getitem__)
        # Another setting gets lines of its own, unless it merely changes along with this one.
        others = [
            other
            for other in factors(dict.fromkeys(name for _, values in settings for name in values))
            if len({(row["label"], values[key], values.get(other)) for row, values in settings})
            > len({(row["label"], values[key]) for row, values in settings})
        ]
        self.companions = {
            other: {values[key]: values[other] for _, values in settings if other in values}
            for other in factors(dict.fromkeys(name for _, values in settings for name in values))
            if other not in (key, *others) and len({values.get(other) for _, values in settings}) > 1
        }
        """The settings that change together with this one, and the value of each at each of its values."""
        self.lines: dict[str, dict[str, Sample]] = {}
        self._router_of: dict[str, str] = {}
        for row, values in sorted(settings, key=lambda pair: pair[0]["label"]):
            label = ", ".join([row["label"], *(f"{name.rpartition('.')[2]} {values.get(name)}" for name in others)])
            self._router_of[label] = row["label"]
            sample = self.lines.setdefault(label, {}).setdefault(values[key], Sample(values[key], label))
            # Seeds that give the very same run count once.
            if not any(_outcome(row) == _outcome(each) for each in sample.rows.values()):
                sample.rows[row["seed"], str(len(sample.rows))] = row

    @property
    def title(self) -> str:
        return " and ".join([self.key, *self.companions])

    @property
    def note(self) -> str:
        if not self.companions:
            return NOTE
        together = f"{self.title} change together, so an effect cannot be put down to one of them."
        return f"{together} To separate them, use --vary. {NOTE}"

    def _values_at(self, value: str) -> list[str]:
        return [value, *(own.get(value, "") for own in self.companions.values())]

    def figure(self, palette: Palette | None = None) -> Figure:
        palette = palette or Palette()
        figure, panels = figures.panels(len(MEASURES) + 1, 2.1, 3)
        for axes, (column, (name, _)) in zip(panels, MEASURES.items(), strict=False):
            for label, samples in self.lines.items():
                points = [(self.places[v], *_estimate(samples[v].values(column))) for v in self.values if v in samples]
                across, means, margins = zip(*points, strict=True)
                style = self._look(label, palette)
                style.update(markersize=3.5, linewidth=1.1, elinewidth=0.7, capsize=2)
                axes.errorbar(across, means, margins, label=textwrap.fill(label, 30), **style)
            ticks = self.values[:: -(-len(self.values) // 7)]
            axes.set_xticks([self.places[value] for value in ticks], ["\n".join(self._values_at(v)) for v in ticks])
            axes.set(xlabel="\ntogether with ".join([self.key, *self.companions]), ylabel=name)
        self._draw_ceiling(panels[0])
        panels[-1].set_axis_off()
        panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center")
        return figure

    def _look(self, label: str, palette: Palette) -> dict[str, Any]:
        """The lines of one router share its colour, unless it is the only one."""
        router = self._router_of[label]
        if len(set(self._router_of.values())) == 1 and len(self.lines) > 1:
            return figures.look(list(self.lines).index(label))
        place = [line for line in self.lines if self._router_of[line] == router].index(label)
        return palette.look(router) | {"linestyle": _DASHES[place % len(_DASHES)]}

    def _draw_ceiling(self, axes: Axes) -> None:
        """Only if it is one line."""
        ceilings = {(value, sample.ceiling) for samples in self.lines.values() for value, sample in samples.items()}
        if len(ceilings) == len(self.values) and all(ceiling is not None for _, ceiling in ceilings):
            points = sorted((self.places[value], ceiling) for value, ceiling in ceilings)
            axes.plot(*zip(*points, strict=True), color="black", linestyle="--", linewidth=1, label="ceiling")

    def table(self, name: str) -> Table:
        rows = []
        for label, samples in self.lines.items():
            for sample in (samples[value] for value in self.values if value in samples):
                cells = [_cell(sample.values(column), style) for column, (_, style) in MEASURES.items()]
                rows.append([label, ", ".join(self._values_at(sample.scenario)), str(len(sample.rows)), *cells])
        headers = ["router", self.title, "seeds", *(title for title, _ in MEASURES.values())]
        return Table(name, f"Against {self.title}", headers, rows, self.note)


def sweeps_in(rows: Sequence[Row]) -> list[Sweep]:
    keys = factors(dict.fromkeys(key for row in rows for key, _ in row["settings"] or ()))
    sweeps: list[Sweep] = []
    for sweep in (Sweep(rows, key) for key in keys):
        if len(sweep.values) > 1 and not any(
            sweep.key in shown.companions and shown.key in sweep.companions for shown in sweeps
        ):
            sweeps.append(sweep)
    return sweeps


def _outcome(row: Row) -> str:
    return repr([row[column] for column in ("started", *MEASURES)])


def _estimate(values: Sequence[float]) -> tuple[float, float]:
    """The mean, and half the width of its interval."""
    margin = stats.margin(values)
    return statistics.fmean(values) if values else float("nan"), float("nan") if margin is None else margin


def _cell(values: Sequence[float], style: str) -> str:
    mean, margin = _estimate(values)
    return plus_minus(mean, margin, style, "margin") if len(values) > 1 else number(mean if values else None, style)
