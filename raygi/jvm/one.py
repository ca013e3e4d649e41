"""Finds the user's built copy of The ONE."""

import functools
import os
import re
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from raygi.errors import InputError
from raygi.jvm.classes import Classes
from raygi.jvm.jar import classes_in, pack, stamp_of
from raygi.jvm.layouts import MAIN_CLASS, class_path

_ONES_PACKAGES = ("core/", "routing/", "report/", "movement/", "applications/", "input/", "interfaces/")
_NEEDED = ("core/Settings", "core/NetworkInterface", "ui/DTNSimTextUI", "report/MessageStatsReport")

HOW_TO_GET_ONE = "Point --one-home or RAYGI_ONE_HOME at a built copy of it."


def default_home() -> Path:
    return Path(platformdirs.user_data_dir("raygi")) / "the-one"


def find_one(given: str | Path | None = None) -> Path | None:
    """ONE's folder: the one named, else the working folder if it is a built ONE, else the default; or None."""
    named = given or os.environ.get("RAYGI_ONE_HOME")
    if not named:
        return Path.cwd() if class_path(Path.cwd()) else default_home() if default_home().is_dir() else None
    place = Path(named).expanduser().absolute()
    if not place.exists():
        raise InputError(f"{'--one-home' if given else 'RAYGI_ONE_HOME'}: {place} does not exist. {HOW_TO_GET_ONE}")
    home = place.parent if place.is_file() else place
    _class_path(home)
    return home


def source_root(home: Path) -> Path | None:
    folders = (home / "src", home, home / "src/main/java")
    return next((folder for folder in folders if (folder / "core/DTNSim.java").is_file()), None)


def _class_path(home: Path) -> list[Path]:
    if entries := class_path(home):
        return entries
    if source_root(home):
        raise InputError(f"The ONE at {home} is not built. Compile it as its README says, then try again.")
    raise InputError(f"{home} does not hold The ONE: it has no {MAIN_CLASS}. {HOW_TO_GET_ONE}")


def _stamps(places: Iterable[Path]) -> tuple[tuple[Path, object], ...]:
    return tuple((place, stamp_of(place)) for place in places)


@functools.lru_cache(maxsize=4)
def _read(places: tuple[tuple[Path, object], ...]) -> Classes:
    """Of two classes of one name, Java takes the first."""
    own: dict[str, bytes] = {}
    for place, _ in reversed(places):
        classes = classes_in(place)
        if place.is_dir():
            own |= Classes(classes).in_their_places()
        elif any(name.startswith(_ONES_PACKAGES) for name in classes):
            own |= classes
    return Classes(own)


def read_classes(home: Path) -> Classes:
    """ONE's own classes, without its libraries."""
    classes = _read(_stamps(_class_path(home)))
    for name in _NEEDED:
        if name not in classes.names:
            raise InputError(
                f"raygi cannot drive the ONE at {home}: it has no class {name.replace('/', '.')}."
                " Use version 1.4 or later, with all its packages compiled."
            )
    return classes


def defaults_name(classes: Classes | None) -> str:
    """The file that this ONE lays under all settings. Some forks have renamed it."""
    names = (
        [text for text in classes.literals("core/Settings") if re.fullmatch(r"[\w./-]+\.txt", text)] if classes else []
    )
    return names[0] if len(names) == 1 else "default_settings.txt"


def pack_one(home: Path) -> bytes:
    """ONE's classes and libraries as one jar, which is how they reach workers."""
    return _packed(read_classes(home), _stamps(entry for entry in _class_path(home) if entry.is_file()))


@functools.lru_cache(maxsize=4)
def _packed(own: Classes, jars: tuple[tuple[Path, object], ...]) -> bytes:
    classes: dict[str, bytes] = {}
    for jar, _ in reversed(jars):
        classes |= classes_in(jar)
    return pack(classes | dict(own.files))
