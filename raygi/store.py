"""One machine's cache of clean input files, jars and contact recordings."""

import contextlib
import gzip
import os
import zlib
from collections.abc import Callable
from pathlib import Path

import platformdirs
from filelock import FileLock

from raygi.files import digest, write_atomically
from raygi.pruning import hold
from raygi.system import writing_to_cache

RECORDINGS = "contacts/"


def default_root() -> Path:
    return Path(os.environ.get("RAYGI_CACHE") or platformdirs.user_cache_dir("raygi")).absolute()


class Store:
    """Entries are named by their content, or by all that determines it, so a damaged one can be told and made again."""

    def __init__(self, root: Path | None = None) -> None:
        self.root = root or default_root()
        hold(self.root)

    def path(self, name: str) -> Path:
        return self.root / name

    def add(self, data: bytes, suffix: str) -> str:
        name = f"files/{digest(data)}{suffix}"
        self.install(name, data)
        return name

    def install(self, name: str, data: bytes) -> None:
        if self.read(name) is None:
            self._write(name, data)

    def _write(self, name: str, data: bytes | str) -> None:
        with writing_to_cache(self.root):
            write_atomically(self.path(name), data)

    def recall(self, key: str) -> str | None:
        """What was noted under a key, unless it has been damaged."""
        try:
            check, _, text = self.path(f"notes/{key}").read_text("utf-8", "replace").partition(" ")
        except OSError:
            return None
        return text if check == digest(text) else None

    def note(self, key: str, text: str) -> None:
        self._write(f"notes/{key}", f"{digest(text)} {text}")

    def remember(self, key: str, find: Callable[[], str], still_holds: Callable[[str], bool] = lambda _: True) -> str:
        """Finds something out once, however many processes ask."""
        with contextlib.ExitStack() as stack:
            with writing_to_cache(self.root):
                self.path("notes").mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self.path(f"notes/{key}.lock")))
            text = self.recall(key)
            if text is None or not still_holds(text):
                self.note(key, text := find())
        return text

    def read(self, name: str) -> bytes | None:
        """The entry, or None if it is missing or damaged."""
        try:
            data = self.path(name).read_bytes()
            with contextlib.suppress(OSError):
                os.utime(self.path(name))
            if name.startswith(RECORDINGS):
                gzip.decompress(data)
                return data or None
        except (OSError, EOFError, zlib.error):
            return None
        return data if Path(name).name.startswith(digest(data)) else None
