"""Finds the user's built copy of The ONE."""

import functools
import os
import re
import zipfile
from pathlib import Path

import platformdirs

from raygi.errors import InputError
from raygi.jvm.classes import Classes
from raygi.jvm.jar import classes_in, pack, stamp_of

_MAIN_CLASS = "core/DTNSim.class"
_NEEDED = ("core/Settings", "core/NetworkInterface", "ui/DTNSimTextUI", "report/MessageStatsReport")

HOW_TO_GET_ONE = "Point --one-home or RAYGI_ONE_HOME at a built copy of it."


def default_home() -> Path:
    return Path(platformdirs.user_data_dir("raygi")) / "the-one"


def find_one(given: str | Path | None = None) -> Path | None:
    """ONE's folder: the one named, else the working folder if it is a built ONE, else the default; or None."""
    named = given or os.environ.get("RAYGI_ONE_HOME")
    if not named:
        return Path.cwd() if _built_into(Path.cwd()) else default_home() if default_home().is_dir() else None
    place = Path(named).expanduser().absolute()
    if not place.exists():
        raise InputError(f"{'--one-home' if given else 'RAYGI_ONE_HOME'}: {place} does not exist. {HOW_TO_GET_ONE}")
    home = place.parent if place.is_file() else place
    _classes_place(home)
    return home


def source_root(home: Path) -> Path | None:
    return next((folder for folder in (home / "src", home) if (folder / "core/DTNSim.java").is_file()), None)


def _built_into(home: Path) -> Path | None:
    """Where there are several builds, the one that one.sh runs."""
    script = (home / "one.sh").read_text(errors="replace") if (home / "one.sh").is_file() else ""
    scripted = [entry for path in re.findall(r"-(?:cp|classpath)\s+\"?([^\s\"]+)", script) for entry in path.split(":")]
    usual: list[str | Path] = [
        "target",
        "target/classes",
        "src",
        "bin",
        ".",
        "build/classes",
        *home.glob("out/production/*"),
    ]
    for folder in map(home.joinpath, scripted + usual):
        if (folder / _MAIN_CLASS).is_file():
            return folder
    jars = sorted([*home.glob("*.jar"), *home.glob("target/*.jar")])
    return next((jar for jar in jars if zipfile.is_zipfile(jar) and zipfile.Path(jar, _MAIN_CLASS).exists()), None)


def _classes_place(home: Path) -> Path:
    if place := _built_into(home):
        return place
    if source_root(home):
        raise InputError(f"The ONE at {home} is not built. Compile it as its README says, then try again.")
    raise InputError(f"{home} does not hold The ONE: it has no {_MAIN_CLASS}. {HOW_TO_GET_ONE}")


@functools.lru_cache(maxsize=4)
def _read(place: Path, _stamp: object) -> Classes:
    return Classes(classes_in(place))


def read_classes(home: Path) -> Classes:
    """ONE's own classes, without its libraries."""
    classes = _read(place := _classes_place(home), stamp_of(place))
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
    libraries = sorted([*home.glob("lib/**/*.jar"), *home.glob("src/lib/*.jar")])
    return _packed(read_classes(home), tuple((jar, stamp_of(jar)) for jar in libraries))


@functools.lru_cache(maxsize=4)
def _packed(own: Classes, libraries: tuple[tuple[Path, object], ...]) -> bytes:
    classes: dict[str, bytes] = {}
    for jar, _ in libraries:
        classes |= classes_in(jar) if zipfile.is_zipfile(jar) else {}
    return pack(classes | dict(own.files))
