"""Runs The ONE as its users do: a router file compiled beside it, and its own batch mode in a new JVM."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from raygi.errors import RunError
from raygi.jvm.java import find_java
from raygi.jvm.one import pack_one
from raygi.jvm.requests import stock_settings
from raygi.routers import Router, java_source
from raygi.routers.java import DEFAULT_CLASS
from raygi.scenario import Case
from raygi.store import Store


class StockRun(NamedTuple):
    report: str
    seconds: float
    """Of the simulation's process; compiling is not counted."""


def run_stock_one(home: Path, case: Case, router: Router | Path) -> StockRun:
    """A path is an exported router. No class of raygi's is on the class path."""
    java, store = find_java(), Store()
    with tempfile.TemporaryDirectory(prefix="raygi-stock-") as temporary:
        folder = Path(temporary)

        def run(tool: str, *arguments: str) -> None:
            command = [java.tool(tool), "-cp", f"one.jar{os.pathsep}.", *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
            if done.returncode:
                raise RunError(f"Stock ONE failed: {done.stderr[-600:]}")

        (folder / "one.jar").write_bytes(pack_one(home))
        for name in case.scenario.files:
            Store(folder).install(name, store.path(name).read_bytes())
        if isinstance(router, Path) or router.is_ours:
            name = router.stem if isinstance(router, Path) else DEFAULT_CLASS
            source = router.read_text("utf-8") if isinstance(router, Path) else java_source(router, name, case.settings)
            (folder / f"{name}.java").write_text(source, "utf-8")
            run("javac", "-d", ".", f"{name}.java")
            settings = case.text_with({"router": name}, {})
        else:
            settings = stock_settings(case, router)
        reports = "Report.nrofReports=1\nReport.report1=MessageStatsReport\nMessageStatsReport.output=report.txt\n"
        (folder / "settings.txt").write_text(settings + reports)
        start = time.perf_counter()
        run("java", "core.DTNSim", "-b", "1", "settings.txt")
        seconds = time.perf_counter() - start
        return StockRun((folder / "report.txt").read_text(errors="replace"), seconds)
