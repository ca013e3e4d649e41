"""Runs The ONE as its users do: a router file compiled beside it, and its own batch mode in a new JVM."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from raygi.engines.one import REPORT, STATISTICS_ONLY, router_settings
from raygi.errors import RunError
from raygi.files import write_atomically
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.jvm.java import find_java
from raygi.jvm.one import defaults_name, pack_one, read_classes
from raygi.result import Metrics, Result
from raygi.routers import Router, java_source, router_from
from raygi.routers.sources import class_of
from raygi.scenario import Case
from raygi.scenario.model import format_settings
from raygi.store import Store

STOCK = "stock"
"""The log's engine for such a run."""
_REPEATABLE_HASHES = ["-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3"]


class StockRun(NamedTuple):
    report: str
    seconds: float
    """Of the simulation's process; compiling is not counted."""


def run_stock_one(home: Path, case: Case, router: Router | Path, repeatable: bool = False) -> StockRun:
    """A path is a router's file. No class of raygi's is on the class path."""
    return _run(
        pack_one(home), defaults_name(read_classes(home)), Store(), case, router, _REPEATABLE_HASHES * repeatable
    )


def confirm(jar: Path, defaults: str, store: Store, case: Case, router: Router) -> Result:
    try:
        report, seconds = _run(jar.read_bytes(), defaults, store, case, router, _REPEATABLE_HASHES)
    except RunError as error:
        return Result("error", reason=str(error), engine=STOCK)
    return Result("ok", Metrics.parse(report), engine=STOCK, seconds=seconds)


def _run(jar: bytes, defaults: str, store: Store, case: Case, router: Router | Path, options: list[str]) -> StockRun:
    if isinstance(router, Path):
        router = router_from(router)
    router = router.as_files
    sources = {f"{class_of(path, text)}.java".lstrip("/"): text for path, text in router.sources}
    if router.is_ours:
        sources = {f"routing/{DEFAULT_CLASS}.java": java_source(router, DEFAULT_CLASS, case.settings)}
        router = Router(DEFAULT_CLASS)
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
