"""Where build tools leave a ONE's classes, resources and libraries."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote

from raygi.files import is_file
from raygi.jvm.script import java_line

MAIN_CLASS = "core/DTNSim.class"

_FOLDERS = (
    *("target", "target/classes", "src", "bin", "bin/main", ".", "classes", "out", "out/production/*"),
    *("build", "build/classes", "build/classes/main", "build/classes/java/main"),
)
_JARS = ("*.jar", "target/*.jar", "dist/*.jar", "build/*.jar", "build/libs/*.jar", "build/jar/*.jar", "bin/*.jar")
_RESOURCES = {"build/classes/java/main": "build/resources/main", "build/classes/main": "build/resources/main"}
_LIBRARIES = ("lib/**/*.jar", "src/lib/*.jar", "libs/**/*.jar", "target/dependency/*.jar", "target/lib/*.jar")


def class_path(home: Path) -> list[Path]:
    """What `java` would be given: the script's path where that holds ONE. It is empty if no build is found."""
    scripted = list(_expanded(home, java_line(home).class_path))
    entries = list(scripted)
    if not any(map(holds_one, scripted)):
        build = _latest_build(home)
        if build is None:
            return []
        resources = _RESOURCES.get(build.relative_to(home).as_posix()) if build.is_relative_to(home) else None
        entries[:0] = [build, *([home / resources] if resources else [])]
    entries += [named for jar in entries if jar.is_file() for named in _named_by_manifest(jar)]
    entries += sorted(jar for pattern in _LIBRARIES for jar in home.glob(pattern))
    entries += _declared_libraries(home)
    return [entry for entry in dict.fromkeys(entries) if entry.is_dir() or zipfile.is_zipfile(entry)]


def holds_one(place: Path) -> bool:
    if place.is_dir():
        return is_file(place / MAIN_CLASS)
    return is_file(place) and zipfile.is_zipfile(place) and zipfile.Path(place, MAIN_CLASS).exists()


def main_class(home: Path) -> str:
    line = java_line(home)
    jars = [path for path in _expanded(home, line.class_path) if path.is_file()]
    return line.main or (_manifest(jars[0]).get("Main-Class", "") if jars else "")


def _expanded(home: Path, entries: Iterable[str]) -> Iterator[Path]:
    for entry in entries:
        path = home / entry
        if path.name in ("*", "*.jar"):
            yield from sorted(path.parent.glob("*.[jJ][aA][rR]"))
        else:
            yield path


def _latest_build(home: Path) -> Path | None:
    """Of several builds, the one that was compiled last. A jar is made from a folder, so it counts only alone."""
    named = re.findall(r'kind="output"\s+path="([^"]+)"', _text(home / ".classpath"))
    named += re.findall(r"(?m)^build\.classes\.dir=([^$\s]+)", _text(home / "nbproject/project.properties"))
    places = [path for each in _FOLDERS for path in (sorted(home.glob(each)) if "*" in each else [home / each])]
    folders = [folder for folder in [*places, *map(home.joinpath, named)] if folder.is_dir() and holds_one(folder)]
    if folders:
        return max(folders, key=lambda folder: _compiled_at(folder) if len(folders) > 1 else 0)
    jars = [jar for pattern in _JARS for jar in sorted(home.glob(pattern)) if holds_one(jar)]
    return max(jars, key=lambda jar: jar.stat().st_mtime, default=None)


def _compiled_at(folder: Path) -> float:
    return max(path.stat().st_mtime for package in ("core", "routing") for path in folder.glob(f"{package}/*.class"))


def _text(path: Path) -> str:
    return path.read_text(errors="replace") if is_file(path) else ""


def _manifest(jar: Path) -> dict[str, str]:
    entry = zipfile.Path(jar, "META-INF/MANIFEST.MF") if zipfile.is_zipfile(jar) else None
    text = re.sub(r"\r?\n ", "", entry.read_bytes().decode(errors="replace")) if entry and entry.exists() else ""
    return {key: value.strip() for line in text.splitlines() for key, _, value in [line.partition(":")]}


def _named_by_manifest(jar: Path) -> list[Path]:
    return [jar.parent / unquote(name) for name in _manifest(jar).get("Class-Path", "").split()]


def _declared_libraries(home: Path) -> Iterator[Path]:
    """Those that a project's file names, and that its tool has fetched already."""
    names = re.findall(r'kind="lib"\s+path="([^"]+)"', _text(home / ".classpath"))
    names += re.findall(r"(?m)^file\.reference\.[^=]*=(.*\.jar)", _text(home / "nbproject/project.properties"))
    yield from (home / name.replace("\\\\", "/") for name in names)
    tags = r"<dependency>\s*<groupId>([\w.-]+)</groupId>\s*<artifactId>([\w.-]+)</artifactId>\s*<version>([\w.-]+)<"
    for group, name, version in re.findall(tags, _text(home / "pom.xml")):
        yield Path.home().joinpath(".m2/repository", *group.split("."), name, version, f"{name}-{version}.jar")
    gradle = _text(home / "build.gradle") + _text(home / "build.gradle.kts")
    for group, name, version in re.findall(r"['\"]([\w.-]+):([\w.-]+):([\w.-]+)['\"]", gradle):
        cache = Path.home().joinpath(".gradle/caches/modules-2/files-2.1", group, name, version)
        yield from cache.glob(f"*/{name}-{version}.jar")
