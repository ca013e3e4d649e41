"""Copies of the user's folders, for workers on other machines whose runs open files there."""

import dataclasses
import os
import tempfile
import zipfile
from pathlib import Path

from raygi.engines.toolkit import JvmSpec, Toolkit
from raygi.jvm.jar import pack
from raygi.notes import listing, log
from raygi.store import Store

MOST_BYTES = 200_000_000


def with_copies(spec: JvmSpec, store: Store) -> JvmSpec:
    if spec.toolkit.copies or not spec.opened_folders:
        return spec
    copies = {folder: store.add(_packed(Path(folder), store), ".zip") for folder in spec.opened_folders}
    return dataclasses.replace(spec, toolkit=dataclasses.replace(spec.toolkit, copies=copies))


def _packed(folder: Path, store: Store) -> bytes:
    """Without hidden folders and run folders. If the rest is too much, the largest files stay behind."""
    contents: dict[str, bytes] = {}
    sizes: dict[Path, int] = {}
    for parent, folders, names in os.walk(folder):
        places = [Path(parent, name) for name in folders if not name.startswith(".")]
        folders[:] = [each.name for each in places if each != store.root and not (each / "run.json").exists()]
        contents |= {f"{Path(parent, name).relative_to(folder)}/": b"" for name in folders}
        paths = (Path(parent, name) for name in names if not name.endswith(".class"))
        sizes |= {path: path.stat().st_size for path in paths if path.is_file() and os.access(path, os.R_OK)}
    total, left_out = 0, []
    for path in sorted(sizes, key=lambda path: sizes[path]):
        total += sizes[path]
        if total <= MOST_BYTES:
            contents[str(path.relative_to(folder))] = path.read_bytes()
        else:
            left_out.append(str(path.relative_to(folder)))
    if left_out:
        log.warning(
            f"Your classes open files, and other machines get {MOST_BYTES // 10**6} MB of {folder}, without"
            f" {listing(reversed(left_out))}. If they need those, move other large files away."
        )
    return pack(contents)


class Copies:
    """A worker's own, unpacked when they are first needed."""

    def __init__(self, toolkit: Toolkit, store: Store) -> None:
        self._toolkit, self._store = toolkit, store
        self._unpacked: dict[str, tempfile.TemporaryDirectory[str]] = {}

    def place_of(self, path: str) -> Path:
        """Where a path of the driver's machine is on this one."""
        for folder, name in self._toolkit.copies.items():
            if Path(path).is_relative_to(folder):
                if folder not in self._unpacked:
                    self._store.path("scratch").mkdir(exist_ok=True)
                    self._unpacked[folder] = tempfile.TemporaryDirectory(dir=self._store.path("scratch"))
                    with zipfile.ZipFile(self._store.path(name)) as archive:
                        archive.extractall(self._unpacked[folder].name)
                return Path(self._unpacked[folder].name, Path(path).relative_to(folder))
        return Path(path)
