"""Jars that are the same, byte for byte, whenever their classes are."""

import io
import zipfile
from collections.abc import Mapping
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
        return {path.relative_to(place).as_posix(): path.read_bytes() for path in place.rglob("*.class")}
    with zipfile.ZipFile(place) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".class")}
