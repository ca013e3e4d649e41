"""Keeps the disk cache to its size. Every process that uses it holds a shared lock, and only a lone one prunes."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import IO

from raygi.errors import InputError
from raygi.system import check_platform, writing_to_cache

DEFAULT_MB = 4096
_PRUNED = ("contacts", "files", "notes")

_held: dict[Path, IO[bytes]] = {}


def limit_bytes() -> int:
    text = os.environ.get("RAYGI_CACHE_MB") or str(DEFAULT_MB)
    if not (text.isascii() and text.isdecimal()):
        raise InputError(f"RAYGI_CACHE_MB is {text!r}. Give a whole number of megabytes, such as {DEFAULT_MB}.")
    return int(text) << 20


def hold(root: Path) -> None:
    """For the life of this process. Where the folder cannot be locked, it is never pruned."""
    if root in _held:
        return
    check_platform()
    import fcntl  # Windows has none, and gets advice first.

    limit = limit_bytes()
    with writing_to_cache(root):
        (root / "notes").mkdir(parents=True, exist_ok=True)
        lock = _held[root] = (root / "in-use.lock").open("ab")
    with contextlib.suppress(OSError):
        with contextlib.suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _prune(root, limit)
        fcntl.flock(lock, fcntl.LOCK_SH)


def _prune(root: Path, limit: int) -> None:
    """What was used longest ago goes first."""
    shutil.rmtree(root / "scratch", ignore_errors=True)
    entries = [(path.stat(), path) for shelf in _PRUNED for path in (root / shelf).glob("*")]
    excess = sum(status.st_size for status, _ in entries) - limit
    for status, path in sorted(entries, key=lambda entry: entry[0].st_mtime):
        if excess <= 0:
            return
        path.unlink()
        excess -= status.st_size
