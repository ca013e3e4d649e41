"""Programs as Java files that drop into The ONE."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import pyarrow.compute as pc

from raygi.errors import InputError
from raygi.genomes import Improvable, genome_of, parse_program
from raygi.genomes.base import SETTINGS_FILE, settings_file
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.notes import log
from raygi.routers import Router, choose_router
from raygi.runlog import saved
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.reader import read_files

BEST = "best.txt"
RELAYING = "relaying"
"""The folder for the best program that relays, if the winner does not."""


def files_of(router: Router, settings: Mapping[str, str], name: str | None = None) -> dict[str, bytes]:
    """By path; the router's class is first."""
    genome = genome_of(router.logic)
    files = genome.files(router.logic, router.name, router.parameters(settings), name)
    if issubclass(genome, Improvable) and SETTINGS_FILE in files:
        files[SETTINGS_FILE] = settings_file(router.chosen_in(settings) | dict(genome.settings(router.logic)))
    return files


def save_router(router: Router, settings: Mapping[str, str], folder: Path) -> None:
    saved.save(folder, _below({BEST: router.saved().encode()} | files_of(router, settings)))


def _below(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A helper from a folder above the router's must not leave the folder that is written to."""
    return {path.replace("../", ""): content for path, content in files.items()}


def export(
    source: str | os.PathLike[str],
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
    source = Path(source) if isinstance(source, os.PathLike) else source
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
    if clashes := saved.clashes(folder, files):
        clash = f"{folder / clashes[0]} exists and holds something else."
        is_our_choice = run and folder.resolve() == run.resolve() and not (name and main in clashes)
        if not (is_our_choice or _was_exported_from(chosen, folder / main)):
            raise InputError(f"{clash} Choose another --name or --out.")
        folder = saved.room_for(files, folder, "export")
        log.warning(f"{clash} It is left as it is, and this export is in {folder}.")
    saved.write(folder, files)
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
