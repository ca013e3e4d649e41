"""Runs The ONE as its users do: its own classes and batch mode, in a new JVM for each run."""

import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi._moved import lent_by
from raygi.engines.base import Engine, Jvm
from raygi.engines.one import REPORT, STATISTICS_ONLY, finished, router_settings, run_request
from raygi.errors import RunError
from raygi.files import write_atomically
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.jvm.java import find_java
from raygi.jvm.one import defaults_name, pack_one, read_classes
from raygi.jvm.plain import REPEATABLE_HASHES
from raygi.jvm.process import Reply
from raygi.routers import Router, java_source, router_from
from raygi.routers.sources import class_of
from raygi.scenario import Case
from raygi.scenario.model import format_settings
from raygi.store import Store

__getattr__ = lent_by(__name__)

STOCK = "stock"


class Stock(Engine):
    name = STOCK
    role = "your ONE as it is, in a new JVM for each run"
    has_own_jvm = True

    def run(self, jvm: Jvm, case: Case, router: Router) -> Reply:
        return finished(jvm.ask({"do": STOCK, **run_request(jvm, case, router, {})}), case)._replace(engine=self.name)


def as_exported(router: Router, case: Case) -> Router:
    """As the files that the user is given."""
    if router.as_files.is_ours:
        source = java_source(router, DEFAULT_CLASS, case.settings)
        return Router(DEFAULT_CLASS, None, "", ((f"{DEFAULT_CLASS}.java", source),), (DEFAULT_CLASS,))
    return router.as_files


class StockRun(NamedTuple):
    report: str
    seconds: float
    """Of the simulation's process; compiling is not counted."""


def run_stock_one(home: Path, case: Case, router: Router | Path, repeatable: bool = False) -> StockRun:
    """The yardstick of benchmarks and tests: no class of raygi's is in its JVM. A path is a router's file."""
    router = router_from(router) if isinstance(router, Path) else router
    defaults = defaults_name(read_classes(home))
    options = REPEATABLE_HASHES if repeatable else ()
    return run_in_a_folder_of_its_own(pack_one(home), defaults, Store(), case, router, options)


def run_in_a_folder_of_its_own(
    jar: bytes, defaults: str, store: Store, case: Case, router: Router, options: Sequence[str]
) -> StockRun:
    router = as_exported(router, case)
    sources = {f"{class_of(path, text)}.java".lstrip("/"): text for path, text in router.sources}
    files = {name: name for name in case.scenario.files} | case.scenario.local_files
    settings = format_settings(router_settings(case, router) | STATISTICS_ONLY)
    contents = {path: store.path(name).read_bytes() for path, name in files.items()} | {"one.jar": jar}
    contents |= {path: text.encode() for path, text in (sources | {defaults: "", "settings.txt": settings}).items()}
    with tempfile.TemporaryDirectory(prefix="raygi-stock-") as temporary:
        folder = Path(temporary)

        def run(tool: str, *arguments: str) -> None:
            command = [find_java().tool(tool), "-cp", f".{os.pathsep}one.jar", *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
            if done.returncode:
                raise RunError(f"Stock ONE failed: {done.stderr[-600:]}")

        for path, content in contents.items():
            write_atomically(folder / path, content)
        if sources:
            run("javac", "-encoding", "UTF-8", "-nowarn", "-d", ".", *sources)
        start = time.perf_counter()
        run("java", *options, "core.DTNSim", "-b", "1", "settings.txt")
        seconds = time.perf_counter() - start
        return StockRun((folder / REPORT).read_text(errors="replace"), seconds)
