"""Finds a router's source and its helpers, and has javac say where they may be edited."""

import os
from collections.abc import Sequence
from pathlib import Path

from raygi.engines.compiling import router_jar, source_fields
from raygi.engines.prepare import build_toolkit
from raygi.engines.simulator import Simulator
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import decode, is_file, read_bytes
from raygi.genomes.edits.anatomy import File, describe
from raygi.genomes.edits.patch import compilable
from raygi.jvm.one import HOW_TO_GET_ONE, read_classes, source_root
from raygi.routers import router_from
from raygi.routers.catalog import STOCK_CLASSES
from raygi.routers.sources import class_of
from raygi.store import Store

_RULE_KEEPERS = ("routing/ActiveRouter", "routing/MessageRouter", "routing/RoutingInfo", "routing/util/")
"""Those of ONE's classes in the package that all routers stand on."""


def anatomy_of(name: str, home: Path | None, java_options: Sequence[str] = ()) -> str:
    """`name` is a Java file, or a class whose source is in the ONE."""
    if home is None:
        raise InputError(f"--grammar source runs your router's classes, which need The ONE. {HOW_TO_GET_ONE}")
    router = router_from(name if name.endswith(".java") else _source_in(home, STOCK_CLASSES.get(name, name)))
    store, built = Store(), read_classes(home).names
    toolkit = build_toolkit(store, home, java_options)
    router_jar(toolkit, store, router)
    folder = Path(router.sources[0][0]).parent
    files = [
        _as_saved(f"{its_class}.java".lstrip("/"), Path(path), folder)
        for number, (path, text) in enumerate(router.sources)
        if not ((its_class := class_of(path, text)).startswith(_RULE_KEEPERS) and its_class in built and number)
    ]
    with Simulator(JvmSpec(toolkit, 512, 600), store) as simulator:
        sources = source_fields({file.name: compilable(file.text) for file in files})
        reply = simulator.ask({"do": "dissect", "oneJar": toolkit.one_jar, **sources})
    if reply.status != "ok":
        raise InputError(f"javac could not read {name} ({reply.text}). Check that it builds with your ONE.")
    return describe(router.name, files, reply.text)


def _source_in(home: Path, name: str) -> Path:
    file = (source_root(home) or home) / "routing" / f"{name.replace('.', '/')}.java"
    if not is_file(file):
        raise InputError(f"--router {name}: there is no {file}. Give the router's Java file.")
    return file


def _as_saved(name: str, path: Path, folder: Path) -> File:
    """Byte for byte, so that a patch applies."""
    data, relative = read_bytes(path), Path(os.path.relpath(path, folder)).as_posix()
    if b"\0" in data:
        return File(name, relative, decode(data, str(path)), "utf-8")
    try:
        return File(name, relative, data.decode(), "utf-8")
    except UnicodeDecodeError:
        return File(name, relative, data.decode("latin-1"), "latin-1")
