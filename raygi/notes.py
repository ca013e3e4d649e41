"""What raygi tells its user on the way: whatever changes a result or the speed."""

import logging
from collections.abc import Iterable

log = logging.getLogger("raygi")
"""Warnings are shown unless logging is configured otherwise. The command line shows the information too."""

WARNING = "warning: "
"""How a worker's note starts if the user must not miss it."""


def tell(note: str) -> None:
    log.log(logging.WARNING if note.startswith(WARNING) else logging.INFO, note.removeprefix(WARNING))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"


def listing(names: Iterable[str], most: int = 4) -> str:
    """The first few names, and a count of the rest."""
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
