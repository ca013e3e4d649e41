"""Finds a router's source and its helpers, and has javac say where they may be edited."""

import dataclasses
import os
import posixpath
from collections.abc import Mapping, Sequence
from pathlib import Path

from raygi.engines.compiling import router_jar, source_fields
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import decode, read_bytes
from raygi.genomes.edits.anatomy import File, describe
from raygi.genomes.edits.patch import compilable
from raygi.jvm.one import HOW_TO_GET_ONE, read_classes, source_root
from raygi.notes import log
from raygi.routers import router_from
from raygi.routers.catalog import STOCK_CLASSES
from raygi.routers.plugins import class_file, is_router, router_for, with_named_classes
from raygi.routers.sources import class_of
from raygi.store import Store

_RULE_KEEPERS = ("routing/ActiveRouter", "routing/MessageRouter", "routing/RoutingInfo", "routing/util/")
"""Those of ONE's classes in the package that all routers stand on."""


def anatomy_of(
    name: str, home: Path | None, java_options: Sequence[str] = (), settings: Mapping[str, str] | None = None
) -> str:
    """`name` is a Java file, or a class whose source is in the ONE. It is a router, or a class that one loads.

    The classes that the `settings` have the router load are included.
    """
    if home is None:
        raise InputError(f"--grammar source runs your router's classes, which need The ONE. {HOW_TO_GET_ONE}")
    in_one, settings = (source_root(home) or home) / "routing", settings or {}
    given = router_from(name if name.endswith(".java") else _source_in(in_one, STOCK_CLASSES.get(name, name)))
    file = Path(given.sources[0][0])
    roots = list(dict.fromkeys([file.parents[given.name.count(".")], in_one]))
    router, needed = given, dict[str, str]()
    if not is_router(file, roots):
        its_router, needed = router_for(file, settings, roots)
        router = router_from(its_router)
    if router.name != given.name:
        log.info(f"{given.name} runs in {router.name}" + "".join(f", with {k} = {v}" for k, v in needed.items()) + ".")
    by_class = {class_of(*source): source for source in (*router.sources, *given.sources)}
    sources = with_named_classes(tuple(by_class.values()), {**settings, **needed}, roots)
    router = dataclasses.replace(router, sources=sources, own_classes=(router.name, given.name))
    store, built = Store(), read_classes(home).names
    toolkit = build_toolkit(store, home, java_options)
    router_jar(toolkit, store, router)
    folder = Path(router.sources[0][0]).parent
    files = [
        _as_saved(f"{its_class}.java".lstrip("/"), Path(path), folder, router.name)
        for number, (path, text) in enumerate(router.sources)
        if not ((its_class := class_of(path, text)).startswith(_RULE_KEEPERS) and its_class in built and number)
    ]
    with Simulator(JvmSpec(toolkit, 512, 600, is_brief=True), store) as simulator:
        fields = source_fields({file.name: compilable(file.text) for file in files})
        reply = simulator.ask({"do": "dissect", "oneJar": toolkit.one_jar, **fields})
    if reply.status != "ok":
        raise InputError(f"javac could not read {name} ({reply.text}). Check that it builds with your ONE.")
    return describe(router.name, files, reply.text, needed)


def _source_in(routing: Path, name: str) -> Path:
    """A class in a package below may be given without that package."""
    namesakes = [file for file in routing.rglob("*.java") if file.stem == name]
    if file := class_file(name, [routing]) or (namesakes[0] if len(namesakes) == 1 else None):
        return file
    raise InputError(
        f"--router {name}: there is no {routing / name.replace('.', '/')}.java. Give the router's Java file."
    )


def _as_saved(name: str, path: Path, folder: Path, router: str) -> File:
    """Byte for byte, so that a patch applies. A file from another tree is placed by its package."""
    data, relative = read_bytes(path), Path(os.path.relpath(path, folder)).as_posix()
    if relative.startswith("../"):
        relative = posixpath.relpath(name, posixpath.dirname(f"routing/{router.replace('.', '/')}"))
    if b"\0" in data:
        return File(name, relative, decode(data, str(path)), "utf-8")
    try:
        return File(name, relative, data.decode(), "utf-8")
    except UnicodeDecodeError:
        return File(name, relative, data.decode("latin-1"), "latin-1")
