"""Programs as Java files that drop into The ONE."""

import itertools
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

import pyarrow.compute as pc

from raygi.errors import InputError
from raygi.files import digest, write_atomically
from raygi.genomes import genome_of, parse_program
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.notes import listing, log
from raygi.routers import Router, choose_router
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.reader import read_files

BEST = "best.txt"
_SAVED = ".saved.json"
"""In the run folder: the hashes of the files as `save_router` last wrote them."""


def files_of(router: Router, settings: Mapping[str, str], name: str | None = None) -> dict[str, bytes]:
    """By path; the router's class is first."""
    return genome_of(router.logic).files(router.logic, router.name, router.parameters(settings), name)


def save_router(router: Router, settings: Mapping[str, str], folder: Path) -> None:
    """Whatever it replaces is first copied to `kept-N`, unless it is known to be as raygi wrote it."""
    files, saved = _below({BEST: router.saved().encode()} | files_of(router, settings)), _saved_hashes(folder)
    replaced = {path: (folder / path).read_bytes() for path in _clashes(folder, files) if (folder / path).is_file()}
    if edited := {path: content for path, content in replaced.items() if digest(content) != saved.get(path)}:
        kept = _room_for(edited, folder, "kept")
        _write(kept, edited)
        log.warning(f"What was in {listing(edited)} may be your work, so it is kept in {kept}.")
    _write(folder, files)
    write_atomically(folder / _SAVED, json.dumps(saved | {path: digest(content) for path, content in files.items()}))


def _saved_hashes(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _SAVED).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _below(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A helper from a folder above the router's must not leave the folder that is written to."""
    return {path.replace("../", ""): content for path, content in files.items()}


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _clashes(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    return [path for path in files if os.path.lexists(folder / path) and not _holds(folder / path, files[path])]


def _room_for(files: Mapping[str, bytes], folder: Path, stem: str) -> Path:
    """The first numbered subfolder where they replace nothing. There a class can keep its name, and its helpers."""
    places = (folder / f"{stem}-{number}" for number in itertools.count(1))
    return next(place for place in places if not (_clashes(place, files) if place.is_dir() else os.path.lexists(place)))


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    for path, content in files.items():
        if not _holds(folder / path, content):
            write_atomically(folder / path, content)


def export(
    source: str | Path,
    *,
    individual: int | None = None,
    search: int = 0,
    router: str | None = None,
    name: str | None = None,
    out: str | Path | None = None,
) -> Path:
    """Writes a run's winner, any individual of its log, or a program as Java, and returns the class's path.

    No file is replaced. Where an earlier export is in the way, the new one goes to the subfolder `export-N`.
    """
    run = Path(source) if len(str(source)) < 255 and (Path(source) / MANIFEST).is_file() else None
    if run is None and individual is not None:
        raise InputError(f"--individual needs a run folder, and {source} has no {MANIFEST}.")
    manifest = Manifest.load(run) if run else None
    if run and individual is not None:
        chosen = _logged(run, search, individual)
    else:
        chosen = choose_router(router or (manifest.config.template if manifest and manifest.config else None), source)
    usual_name = None if individual is None else f"{DEFAULT_CLASS}{individual}"
    files = _below(files_of(chosen, manifest.scenarios[0].settings if manifest else {}, name or usual_name))
    folder, main = Path(out or run or "."), next(iter(files))
    if clashes := _clashes(folder, files):
        clash = f"{folder / clashes[0]} exists and holds something else."
        is_our_choice = run and folder.resolve() == run.resolve() and not (name and main in clashes)
        if not (is_our_choice or _was_exported_from(chosen, folder / main)):
            raise InputError(f"{clash} Choose another --name or --out.")
        folder = _room_for(files, folder, "export")
        log.warning(f"{clash} It is left as it is, and this export is in {folder}.")
    _write(folder, files)
    return folder / main


def _was_exported_from(router: Router, path: Path) -> bool:
    """Every release puts a program of trees in a comment of its own lines, however the class below it changes."""
    words = r"(?:\s|//)+".join(map(re.escape, router.logic.text.split()))
    return path.is_file() and bool(re.search(rf"^// {words}\s*$", path.read_text("utf-8", "replace"), re.MULTILINE))


def _logged(run: Path, search: int, individual: int) -> Router:
    wanted = (pc.field("phase") == "search") & (pc.field("search") == search) & (pc.field("individual") == individual)
    for table in read_files(run, ["phase", "router", "individual", "canonical", "search", "status"]):
        for row in table.filter(wanted & (pc.field("status") != "invalid")).to_pylist():
            return Router(row["router"], parse_program(row["canonical"]))
    raise InputError(
        f"{run} has no valid individual {individual} in search {search}. See the log's `individual` column."
    )
