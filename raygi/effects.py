"""What a run saw of the user's files, and what it would change there."""

import functools
import os
import zlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Fact = tuple[str, str, str]
"""What was looked at (`kind`, `content` or `names`), the path, and what was found."""


class Effects(NamedTuple):
    """A path is from the working folder, unless it is absolute. Files that were written whole are not here."""

    appended: Mapping[str, bytes] = {}
    removed: Sequence[str] = ()
    folders: Sequence[str] = ()
    seen: Sequence[Fact] = ()
    outside_runs: Sequence[str] = ()
    """The files that ONE's main class wrote before or after the run."""
    beyond: str = ""
    """What the run tried that cannot be held back, so that it has to be made in the folder itself."""
    leaves: Sequence[str] = ()
    """The static fields that it leaves changed after ONE's resets."""
    inherits: Sequence[str] = ()
    """The static fields that it reads before it assigns them."""


def outdated(facts: Iterable[Fact], folder: Path) -> list[str]:
    """The paths that are no longer as a run saw them."""
    return [name for what, name, found in facts if _look(what, folder / name) != found]


def contradict(first: Iterable[Fact], second: Iterable[Fact]) -> bool:
    """Whether two runs saw different files, so that they cannot be compared."""
    found = {(what, name): value for what, name, value in first}
    return any(found.get((what, name), value) != value for what, name, value in second)


def _look(what: str, path: Path) -> str:
    """As the JVM's overlay describes it."""
    try:
        if what == "names":
            names = sorted(map(os.fsencode, (each.name for each in path.iterdir()))) if path.is_dir() else []
            return str(zlib.crc32(b"/".join(names)))
        if what == "content" and path.is_file() and os.access(path, os.R_OK):
            status = path.stat()
            return _checksum(path, status.st_size, status.st_mtime_ns, status.st_ino)
        return "folder" if path.is_dir() else "file" if path.exists() else "none"
    except OSError:
        return "none"


@functools.lru_cache(maxsize=1024)
def _checksum(path: Path, size: int, *_stamp: int) -> str:
    value = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            value = zlib.crc32(block, value)
    return f"{size}:{value}"
