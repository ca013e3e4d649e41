"""Writes routers into a run folder without losing a file that the user has edited."""

import contextlib
import itertools
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from raygi.files import digest, write_atomically
from raygi.notes import listing, log

_HASHES = ".saved.json"
"""In the run folder: the hashes of the files as raygi last wrote them."""


def save(folder: Path, files: Mapping[str, bytes]) -> None:
    """Whatever it replaces is first copied to `kept-N`, unless it is known to be as raygi wrote it."""
    hashes = _hashes(folder)
    replaced = {path: (folder / path).read_bytes() for path in clashes(folder, files) if (folder / path).is_file()}
    _keep(folder, {path: content for path, content in replaced.items() if digest(content) != hashes.get(path)})
    write(folder, files)
    hashes |= {path: digest(content) for path, content in files.items()}
    write_atomically(folder / _HASHES, json.dumps(hashes))


@contextlib.contextmanager
def keeping_edits(folder: Path) -> Iterator[None]:
    """For work that replaces the saved files in another way, such as a copy from a cluster."""
    hashes = _hashes(folder)
    before = {path: (folder / path).read_bytes() for path in hashes if (folder / path).is_file()}
    edited = {path: content for path, content in before.items() if digest(content) != hashes[path]}
    try:
        yield
    finally:
        _keep(folder, {path: content for path, content in edited.items() if not _holds(folder / path, content)})


def _keep(folder: Path, edited: Mapping[str, bytes]) -> None:
    if edited:
        kept = room_for(edited, folder, "kept")
        write(kept, edited)
        log.warning(f"What was in {listing(edited)} may be your work, so it is kept in {kept}.")


def _hashes(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _HASHES).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def clashes(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    return [path for path in files if os.path.lexists(folder / path) and not _holds(folder / path, files[path])]


def room_for(files: Mapping[str, bytes], folder: Path, stem: str) -> Path:
    """The first numbered subfolder where they replace nothing. There a class can keep its name, and its helpers."""
    places = (folder / f"{stem}-{number}" for number in itertools.count(1))
    return next(place for place in places if not (clashes(place, files) if place.is_dir() else os.path.lexists(place)))


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    for path, content in files.items():
        if not _holds(folder / path, content):
            write_atomically(folder / path, content)
