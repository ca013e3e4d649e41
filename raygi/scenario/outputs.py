"""Where a run's reports go."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from raygi._moved import lent_by

__getattr__ = lent_by(__name__)

STATISTICS = "MessageStatsReport"
ELSEWHERE = "raygi-elsewhere"
"""Sweeps of earlier releases have this before a path outside the working folder."""


def destination(name: str, folder: Path) -> Path:
    """Where a file that a worker has written belongs."""
    return Path(name.removeprefix(ELSEWHERE)) if name.startswith(f"{ELSEWHERE}/") else folder / name


def statistics_file(settings: Mapping[str, str]) -> str:
    """The name that ONE gives the MessageStatsReport."""

    def setting(name: str) -> str | None:
        return settings.get(f"{STATISTICS}.{name}") or settings.get(f"Report.{name}")

    interval, name = setting("interval"), setting("output")
    if name is None:
        name = f"{settings.get('Report.reportDir', '.')}/{settings['Scenario.name']}_{STATISTICS}"
        name += ".txt" * (interval in (None, "-1"))
    return os.path.normpath(name + "0000.txt" * bool(interval and not re.fullmatch(r"-.*|0\.?0*", interval)))
