"""Programs as Java files that drop into The ONE."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow.compute as pc

from raygi.errors import InputError
from raygi.files import write_atomically
from raygi.gp.parse import parse_program
from raygi.routers import Router, choose_router, java_source
from raygi.routers.java import DEFAULT_CLASS
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.reader import read_files

BEST = "best.txt"


def save_router(router: Router, settings: Mapping[str, str], folder: Path) -> None:
    write_atomically(folder / BEST, router.saved())
    write_atomically(folder / f"{DEFAULT_CLASS}.java", java_source(router, DEFAULT_CLASS, settings))


def export(
    source: str | Path,
    *,
    individual: int | None = None,
    search: int = 0,
    router: str | None = None,
    name: str | None = None,
    out: str | Path | None = None,
) -> Path:
    """Writes a run's winner, any individual of its log, or a program as `<name>.java`, and returns the path."""
    run = Path(source) if len(str(source)) < 255 and (Path(source) / MANIFEST).is_file() else None
    if run is None and individual is not None:
        raise InputError(f"--individual needs a run folder, and {source} has no {MANIFEST}.")
    manifest = Manifest.load(run) if run else None
    if run and individual is not None:
        chosen = _logged(run, search, individual)
    else:
        template = manifest.config.template if manifest and manifest.config else None
        chosen = choose_router(router or (None if template == "policy" else template), source)
    name = name or DEFAULT_CLASS + ("" if individual is None else str(individual))
    text = java_source(chosen, name, manifest.scenarios[0].settings if manifest else {})
    path = Path(out or run or ".") / f"{name}.java"
    if path.exists() and path.read_bytes() != text.encode():
        raise InputError(f"{path} exists and holds something else. Choose another --name or --out.")
    write_atomically(path, text)
    return path


def _logged(run: Path, search: int, individual: int) -> Router:
    wanted = (pc.field("phase") == "search") & (pc.field("search") == search) & (pc.field("individual") == individual)
    for table in read_files(run, ["phase", "router", "individual", "canonical", "search", "status"]):
        for row in table.filter(wanted & (pc.field("status") != "invalid")).to_pylist():
            return Router(row["router"], parse_program(row["canonical"]))
    raise InputError(
        f"{run} has no valid individual {individual} in search {search}. See the log's `individual` column."
    )
