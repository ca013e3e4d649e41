"""Works out the runs of a sweep, and the router of each."""

import dataclasses
import itertools
import os
import re
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from raygi.engines.jobs import Simulation
from raygi.errors import InputError
from raygi.progress import Observer, Progress
from raygi.routers import Router, choose_router, router_from
from raygi.routers.catalog import AS_CONFIGURED, RouterLike
from raygi.runlog.manifest import Manifest
from raygi.scenario import Scenario
from raygi.scenario.load import Origin, assignments, load_run
from raygi.scenario.sweep import MOST_RUNS, Vary, combinations, in_words

_REPORT_SECONDS = 0.5


def read_runs(
    origin: Origin, runs: range, vary: Vary, home: Path | None, observer: Observer | None
) -> tuple[dict[int, Scenario], dict[int, str]]:
    """The scenarios, and the reasons why some cannot be read, by number. Each combination has all of ONE's runs."""
    combined = combinations(vary)
    if (total := len(combined) * len(runs)) > MOST_RUNS:
        raise InputError(f"With --vary that is {total:,} runs; the limit is {MOST_RUNS:,}. Give fewer.")
    scenarios, failures, shown_at = {}, {}, time.monotonic()
    for number, (settings, run) in enumerate(itertools.product(combined, runs), runs.start):
        try:
            scenarios[number] = _read(dataclasses.replace(origin, run=run, writes_reports=True), settings, home)
        except InputError as error:
            failures[number] = str(error)
        if observer and time.monotonic() > shown_at + _REPORT_SECONDS:
            shown_at = time.monotonic()
            observer(Progress(f"{total:,} runs", phase="reading settings", done=number - runs.start + 1, total=total))
    return scenarios, failures


def _read(origin: Origin, settings: dict[str, str], home: Path | None) -> Scenario:
    """Reports are named after the scenario, so its name has to tell the combinations apart."""

    def with_overrides(changes: Mapping[str, str]) -> Scenario:
        return load_run(dataclasses.replace(origin, overrides=[*origin.overrides, *assignments(changes)]), home)

    scenario = with_overrides(settings)
    if settings:
        suffix = re.sub(r"[^\w.=-]+", "_", in_words(settings))
        scenario = with_overrides(settings | {"Scenario.name": f"{scenario.name}_{suffix}"})
    return dataclasses.replace(scenario, varied=scenario.varied | settings)


def routers_of(scenarios: Mapping[int, Scenario], routers: Sequence[RouterLike]) -> dict[int, Router]:
    """Files take the place of the classes that the settings name. Any other router takes the place of them all."""
    given = [router_from(_anchored(each)).as_files for each in routers]
    named = {name for scenario in scenarios.values() for name in scenario.routers}
    replacing = [router for router in given if not (router.sources and router.name in named)]
    if replacing and len(given) > 1:
        raise InputError("--router: give Java files for classes that the settings name, or one router for all groups.")
    chosen = {}
    for run, scenario in scenarios.items():
        sources = [source for router in given if router.name in scenario.routers for source in router.sources]
        own = [name for router in given if router.name in scenario.routers for name in router.own_classes]
        chosen[run] = replacing[0] if replacing else Router(AS_CONFIGURED, None, "", tuple(sources), tuple(own))
    return chosen


def _anchored(router: RouterLike) -> RouterLike:
    is_file = isinstance(router, str | os.PathLike) and os.fspath(router).endswith(".java")
    return str(Path(str(router)).absolute()) if is_file else router


def described(router: Router) -> list[Any]:
    """As run.json has it."""
    return [router.name, router.program and router.program.text, router.title, router.sources, router.own_classes]


def work_of(manifest: Manifest) -> dict[int, Simulation]:
    assert manifest.sweep
    numbers = manifest.sweep.get("numbers") or [scenario.origin["run"] for scenario in manifest.scenarios]
    work = {}
    for number, scenario, router in zip(numbers, manifest.scenarios, manifest.sweep["routers"], strict=True):
        name, text, title, sources, own = router
        program = choose_router(name, text).program if text else None
        work[number] = Simulation(scenario.case(), Router(name, program, title, tuple(map(tuple, sources)), tuple(own)))
    return work
