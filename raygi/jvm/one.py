"""Finds the user's built copy of The ONE."""

import os
import zipfile
from pathlib import Path

import platformdirs

from raygi.errors import InputError
from raygi.jvm.jar import classes_in, pack

_MAIN_CLASS = "core/DTNSim.class"

HOW_TO_GET_ONE = "Point --one-home or RAYGI_ONE_HOME at a built copy of it."


def default_home() -> Path:
    return Path(platformdirs.user_data_dir("raygi")) / "the-one"


def find_one(given: str | Path | None = None) -> Path | None:
    """ONE's folder, or None. A place that the user has named must hold a built ONE."""
    named = given or os.environ.get("RAYGI_ONE_HOME")
    if not named:
        return default_home() if default_home().is_dir() else None
    place = Path(named).expanduser().absolute()
    if not place.exists():
        raise InputError(f"{'--one-home' if given else 'RAYGI_ONE_HOME'}: {place} does not exist. {HOW_TO_GET_ONE}")
    home = place.parent if place.is_file() else place
    _classes_place(home)
    return home


def _classes_place(home: Path) -> Path:
    for folder in (home / "target", home / "target/classes", home / "src", home / "bin", home):
        if (folder / _MAIN_CLASS).is_file():
            return folder
    for jar in sorted([*home.glob("*.jar"), *home.glob("target/*.jar")]):
        if zipfile.is_zipfile(jar) and zipfile.Path(jar, _MAIN_CLASS).exists():
            return jar
    if (home / "src/core/DTNSim.java").is_file() or (home / "core/DTNSim.java").is_file():
        raise InputError(f"The ONE at {home} is not built. Compile it as its README says, then try again.")
    raise InputError(f"{home} does not hold The ONE: it has no {_MAIN_CLASS}. {HOW_TO_GET_ONE}")


def pack_one(home: Path) -> bytes:
    """ONE's classes and libraries as one jar, which is how they reach workers."""
    classes: dict[str, bytes] = {}
    for place in [*filter(zipfile.is_zipfile, sorted(home.glob("lib/*.jar"))), _classes_place(home)]:
        classes |= classes_in(place)
    return pack(classes)
