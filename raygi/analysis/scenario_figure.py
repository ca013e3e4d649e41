"""A picture of a scenario, and its main settings."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from raygi.analysis.figures import PAGE, time_unit
from raygi.analysis.palette import COLOURS
from raygi.analysis.table import Table
from raygi.files import is_file, read_text
from raygi.runlog.portrait import Portrait
from raygi.scenario import Scenario
from raygi.scenario.wkt import parse_wkt
from raygi.store import Store


def picture(scenario: Scenario, portrait: Portrait) -> tuple[Figure, str]:
    """The figure and its caption."""
    figure = Figure(figsize=(PAGE, 2.9))
    left, right = figure.subplots(1, 2, width_ratios=(1, 1))
    _activity(right, scenario, portrait)
    has_places = scenario.settings.get("Scenario.simulateConnections") != "false"
    if has_places and len(np.unique(portrait.places, axis=0)) > 1:
        _places(left, scenario, portrait)
        return figure, "Where contacts begin, and how many links are up, on the first test seed." + _credit(scenario)
    _who_meets_whom(left, portrait)
    return figure, "Who meets whom, with similar hosts side by side, and how many links are up."


def _credit(scenario: Scenario) -> str:
    """An imported map's licence asks for it."""
    path = Path(scenario.origin["layers"][0])
    is_imported = scenario.settings.get("raygi.imported") == "map" and is_file(path)
    credit = re.search(r"(?m)^#.*?(Map data .*)", read_text(path)) if is_imported else None
    return f" {credit[1]}" if credit else ""


def _activity(axes: Axes, scenario: Scenario, portrait: Portrait) -> None:
    duration = float(scenario.settings["Scenario.endTime"])
    seconds, unit = time_unit(duration)
    axes.stairs(
        portrait.activity, np.linspace(0, duration / seconds, len(portrait.activity) + 1), fill=True, color=COLOURS[0]
    )
    axes.set(xlabel=unit, ylabel="links that are up", title=scenario.name, xlim=(0, duration / seconds))


def _who_meets_whom(axes: Axes, portrait: Portrait) -> None:
    minutes = np.ma.masked_equal(portrait.together, 0) / 60
    image = axes.imshow(minutes, cmap="Blues", norm=LogNorm(minutes.min() / 3), interpolation="nearest")
    bar = axes.figure.colorbar(image, label="minutes in contact", shrink=0.8, format="{x:g}")
    bar.minorticks_off()
    axes.set(xticks=[], yticks=[], xlabel="hosts", ylabel="hosts")
    axes.spines[:].set_visible(True)


def _places(axes: Axes, scenario: Scenario, portrait: Portrait) -> None:
    axes.add_collection(LineCollection(_roads(scenario), colors="#AAAAAA", linewidths=0.4))
    east, south = np.transpose(portrait.places)
    axes.scatter(east, south, s=7, color=COLOURS[1], alpha=0.3, linewidths=0, zorder=2)
    axes.set(aspect="equal", xlabel="metres")
    axes.autoscale()
    axes.invert_yaxis()


def _roads(scenario: Scenario) -> list[Any]:
    """In the world's coordinates: ONE turns a map upside down, and moves it to the corner. It needs the cache."""
    names = [name for key, name in scenario.settings.items() if re.fullmatch(r"MapBasedMovement\.mapFile\d+", key)]
    paths = [Store().path(name) for name in names if name in scenario.files]
    if not paths or not all(path.is_file() for path in paths):
        return []
    roads = [np.array(shape.points) * (1, -1) for path in paths for shape in parse_wkt(path.read_text(), str(path))]
    corner = np.concatenate(roads).min(axis=0)
    return [road - corner for road in roads]


def settings_table(scenario: Scenario, portrait: Portrait | None, name: str) -> Table:
    settings = scenario.settings

    def values(pattern: str, unit: str = "", scale: float = 1) -> str:
        found = dict.fromkeys(value for key, value in settings.items() if re.fullmatch(pattern, key))
        return ", ".join(_in_units(value.split(","), unit, scale) for value in found)

    seconds, unit = time_unit(float(settings["Scenario.endTime"]))
    radios = "|".join(
        re.escape(value) for key, value in settings.items() if re.fullmatch(r"Group\d*\.interface\d+", key)
    )
    facts = {
        "hosts": str(scenario.hosts),
        "duration": values(r"Scenario\.endTime", unit, seconds),
        "buffers": values(r"Group\d*\.bufferSize", "MB", 1e6),
        "link speed": values(rf"({radios})\.transmitSpeed", "kB/s", 1e3),
        "message size": values(r"Events\d+\.size", "MB", 1e6),
        "a new message every": values(r"Events\d+\.interval", "s"),
        "TTL": values(r"Group\d*\.msgTtl", "hours", 60),
    }
    if settings.get("Scenario.simulateConnections") != "false":
        facts |= {
            "radio range": values(rf"({radios})\.transmitRange", "m"),
            "movement": values(r"Group\d*\.movementModel"),
        }
    if portrait:
        facts["contacts"] = f"{portrait.contacts:,}"
        facts["median contact"] = f"{portrait.median_seconds:,.0f} s, enough for {portrait.median_bytes / 1e6:.3g} MB"
    return Table(
        name, f"The settings of {scenario.name}", ["setting", "value"], [[*row] for row in facts.items() if row[1]]
    )


def _in_units(ends: Sequence[str], unit: str, scale: float) -> str:
    try:
        return " to ".join(dict.fromkeys(f"{round(float(end) / scale, 2):,g}" for end in ends)) + f" {unit}"
    except ValueError:
        return ",".join(ends)
