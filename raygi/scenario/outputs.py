"""Where a run's reports go. A worker writes only inside its own folder, so other places get a stand-in there."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

STATISTICS = "MessageStatsReport"

_ELSEWHERE = "raygi-elsewhere"
_OUTPUT_KEY = re.compile(r"Report\.reportDir|\w+\.output")
_LINKS = ("files", "contacts")
"""A worker's folder has links of these names to the store."""


def confined(settings: Mapping[str, str], folder: str) -> dict[str, str]:
    """The settings with every report's path below the working folder."""

    def inside(written: str) -> str:
        path = Path(written)
        if not path.is_absolute() and ".." not in path.parts and path.parts[:1] not in [(name,) for name in _LINKS]:
            return written
        return _ELSEWHERE + os.path.normpath(Path(folder, path)) + "/" * written.endswith("/")

    return {key: inside(value) if _OUTPUT_KEY.fullmatch(key) else value for key, value in settings.items()}


def destination(name: str, folder: Path) -> Path:
    """Where a file that a worker has written belongs."""
    return Path(name.removeprefix(_ELSEWHERE)) if name.startswith(f"{_ELSEWHERE}/") else folder / name


def statistics_file(settings: Mapping[str, str]) -> str:
    """The name that ONE gives the MessageStatsReport."""

    def setting(name: str) -> str | None:
        return settings.get(f"{STATISTICS}.{name}") or settings.get(f"Report.{name}")

    interval, name = setting("interval"), setting("output")
    if name is None:
        name = f"{settings.get('Report.reportDir', '.')}/{settings['Scenario.name']}_{STATISTICS}"
        name += ".txt" * (interval in (None, "-1"))
    return os.path.normpath(name + "0000.txt" * bool(interval and not re.fullmatch(r"-.*|0\.?0*", interval)))
