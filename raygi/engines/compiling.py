"""Compiles a user's router file against their ONE, once."""

import functools
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from raygi.engines.toolkit import Toolkit
from raygi.errors import InputError
from raygi.files import digest, shipped
from raygi.jvm.build import CompileError, built
from raygi.jvm.java import find_java
from raygi.routers import Router
from raygi.routers.sources import class_of
from raygi.store import Store

_ERROR = re.compile(r"^(.+\.java):(\d+): error: (.*)(?:\n.*\n.*\n\s+(symbol: .*))?", re.MULTILINE)
_MOST_ERRORS = 5


def router_jar(toolkit: Toolkit, store: Store, router: Router) -> str:
    """The store's name of its classes. A helper that the ONE has built already is taken from there."""
    in_one = _classes_in(store.path(toolkit.one_jar))
    files = {f"{class_of(path, text)}.java": (path, text) for path, text in router.sources}
    in_one -= {f"routing/{name.replace('.', '/')}" for name in router.own_classes}
    kept = {name: text for name, (_, text) in files.items() if name.removesuffix(".java") not in in_one}
    try:
        return users_jar(toolkit, store, {name.lstrip("/"): text for name, text in kept.items()})
    except CompileError as error:
        lines = [
            f"{files.get(name, (name,))[0]}:{line}: {' '.join(f'{message} {symbol}'.split())}"
            for name, line, message, symbol in _ERROR.findall(error.output)[:_MOST_ERRORS]
        ]
        said = "\n".join(lines) or error.reason
        raise InputError(f"{said}\nCorrect that, so that it compiles against your ONE.") from None


def users_jar(toolkit: Toolkit, store: Store, sources: Mapping[str, str]) -> str:
    """Compiled at the language level of their JDK, as their own javac would."""
    java = find_java()
    preview = ("--release", str(java.major), "--enable-preview") if "--enable-preview" in toolkit.java_options else ()
    return built(java, sources, [toolkit.one_jar], store, preview)


def counts_jar(toolkit: Toolkit, store: Store) -> str:
    """The report by which raygi counts messages itself; nothing if it does not compile against this ONE."""
    source = (shipped("java") / "templates/Counts.java.in").read_text("utf-8")

    def build() -> str:
        try:
            return users_jar(toolkit, store, {"report/RaygiCounts.java": source})
        except CompileError:
            return ""

    key = digest(repr((source, toolkit.one_jar, toolkit.java_major)))
    return store.remember(key, build, lambda name: not name or store.read(name) is not None)


@functools.lru_cache(maxsize=4)
def _classes_in(jar: Path) -> frozenset[str]:
    with zipfile.ZipFile(jar) as archive:
        return frozenset(name.removesuffix(".class") for name in archive.namelist())


def source_fields(sources: Mapping[str, str]) -> dict[str, str]:
    """The part of a request that has the worker's own javac read these files."""
    fields = {"sources": "\n".join(sources), "sourcesHash": digest(repr(sources))}
    return fields | {f"source:{name}": text for name, text in sources.items()}
