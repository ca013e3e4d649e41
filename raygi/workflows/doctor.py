"""Checks that this machine can run raygi."""

import importlib.metadata
import platform
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from raygi.engines.prepare import build_toolkit
from raygi.errors import InputError, RunError
from raygi.jvm.java import find_java
from raygi.jvm.one import HOW_TO_GET_ONE, default_home, find_one
from raygi.resources import Resources
from raygi.scenario import load_scenario
from raygi.store import Store
from raygi.workflows.simulation import Report, simulate


class Finding(NamedTuple):
    subject: str
    ok: bool
    text: str


def examine(one_home: Path | None = None) -> Iterator[Finding]:
    def short_run(engine: str) -> Report:
        scenario = load_scenario("city-40", {"Scenario.endTime": 1200}, engine=engine, one_home=one_home)
        return simulate(scenario, "prophet", resources=Resources(one_home=one_home))

    def cache() -> str:
        root = Store().root
        root.mkdir(parents=True, exist_ok=True)
        return f"{root}, {shutil.disk_usage(root).free / 1e9:.0f} GB free; it is safe to delete between runs"

    def one() -> str:
        home = find_one(one_home)
        if home is None:
            return f"optional, and not at {default_home()}. {HOW_TO_GET_ONE}"
        if short_run("one").text != short_run("fast").text:
            raise RunError(f"{home} prints another report than raygi's quickest way. Use --engine one.")
        unlike = build_toolkit(Store(), home).unlike
        differences = "".join(f"\n     {part}: left to it, because {reason}" for part, reason in unlike.items())
        return f"{home} prints the same report as raygi{differences}"

    checks: dict[str, Callable[[], str]] = {
        "Python": lambda: f"{platform.python_version()}, with Ray {importlib.metadata.version('ray')}",
        "Java": lambda: f"JDK {find_java().major} in {find_java().bin}",
        "Cache": cache,
        "Fast engine": lambda: f"relayed {short_run('fast').metrics.relayed} copies in a short run",
        "The ONE": one,
    }
    for subject, check in checks.items():
        try:
            yield Finding(subject, True, check())
        except (InputError, RunError, OSError) as error:
            yield Finding(subject, False, str(error))
