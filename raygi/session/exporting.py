"""Programs as Java files that drop into The ONE."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow.compute as pc

from raygi.errors import InputError
from raygi.files import write_atomically
from raygi.genomes import genome_of, parse_program
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.routers import Router, choose_router
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.reader import read_files

BEST = "best.txt"


def files_of(router: Router, settings: Mapping[str, str], name: str | None = None) -> dict[str, bytes]:
    """By path; the router's class is first."""
    return genome_of(router.logic).files(router.logic, router.name, router.parameters(settings), name)


def save_router(router: Router, settings: Mapping[str, str], folder: Path) -> None:
    write_atomically(folder / BEST, router.saved())
    for path, content in files_of(router, settings).items():
        write_atomically(folder / _below(path), content)


def _below(path: str) -> str:
    """A helper from a folder above the router's must not leave the folder that is written to."""
    return path.replace("../", "")


def export(
    source: str | Path,
    *,
    individual: int | None = None,
    search: int = 0,
    router: str | None = None,
    name: str | None = None,
    out: str | Path | None = None,
) -> Path:
    """Writes a run's winner, any individual of its log, or a program as Java, and returns the class's path."""
    run = Path(source) if len(str(source)) < 255 and (Path(source) / MANIFEST).is_file() else None
    if run is None and individual is not None:
        raise InputError(f"--individual needs a run folder, and {source} has no {MANIFEST}.")
    manifest = Manifest.load(run) if run else None
    if run and individual is not None:
        chosen = _logged(run, search, individual)
    else:
        chosen = choose_router(router or (manifest.config.template if manifest and manifest.config else None), source)
    name = name or (None if individual is None else f"{DEFAULT_CLASS}{individual}")
    files = files_of(chosen, manifest.scenarios[0].settings if manifest else {}, name)
    paths = {Path(out or run or ".") / _below(path): content for path, content in files.items()}
    for path, content in paths.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists and holds something else. Choose another --name or --out.")
    for path, content in paths.items():
        write_atomically(path, content)
    return next(iter(paths))


def _logged(run: Path, search: int, individual: int) -> Router:
    wanted = (pc.field("phase") == "search") & (pc.field("search") == search) & (pc.field("individual") == individual)
    for table in read_files(run, ["phase", "router", "individual", "canonical", "search", "status"]):
        for row in table.filter(wanted & (pc.field("status") != "invalid")).to_pylist():
            return Router(row["router"], parse_program(row["canonical"]))
    raise InputError(
        f"{run} has no valid individual {individual} in search {search}. See the log's `individual` column."
    )
