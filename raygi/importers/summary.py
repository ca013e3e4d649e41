"""What an import tells its user: what was read, changed and left out."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from raygi.notes import counted


@dataclass(frozen=True)
class Imported:
    folder: Path
    hosts: int
    seconds: float
    """How long the whole scenario lasts."""
    lines: list[str]
    """What the command prints."""
    contacts: int | None = None
    """None for a map, as are the link-seconds."""
    link_seconds: float | None = None

    def __str__(self) -> str:
        return "\n".join(self.lines)


@dataclass
class Summary:
    read: str = ""
    readings: list[str] = field(default_factory=list)
    """How the files were understood. Files that are alike repeat an entry."""
    changes: list[str] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def leave_out(self, count: int, noun: str, which: str) -> None:
        self._counts[noun, which] += int(count)

    def lines(self) -> list[str]:
        counts = [f"{counted(count, noun)} {which}" for (noun, which), count in self._counts.items() if count]
        return [
            f"Read {'; '.join(dict.fromkeys([self.read, *self.readings]))}.",
            f"Changed: {'; '.join(self.changes)}.",
            f"Left out: {'; '.join(counts + self.omissions) or 'nothing'}.",
        ]
