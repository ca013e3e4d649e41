"""Jars that are the same, byte for byte, whenever their classes are."""

import io
import os
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path


def pack(classes: Mapping[str, bytes]) -> bytes:
    jar = io.BytesIO()
    with zipfile.ZipFile(jar, "w") as archive:
        for name in sorted(classes):
            archive.writestr(zipfile.ZipInfo(name), classes[name])
    return jar.getvalue()


def classes_in(place: Path) -> dict[str, bytes]:
    """The class files under a folder or in a jar, by relative path."""
    if place.is_dir():
        return {path.relative_to(place).as_posix(): path.read_bytes() for path in map(Path, _class_files(place))}
    with zipfile.ZipFile(place) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".class")}


def stamp_of(place: Path) -> object:
    """Changes whenever the classes there do, and costs far less than reading them."""
    files = _class_files(place) if place.is_dir() else [str(place)]
    return tuple((file, status.st_size, status.st_mtime_ns) for file in files for status in [Path(file).stat()])


def _class_files(folder: Path) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        # Only a folder whose name could be a package's can hold classes that Java would find.
        folders[:] = [name for name in folders if name.isidentifier()]
        yield from (f"{parent}/{name}" for name in files if name.endswith(".class"))
