"""The flags that several commands share."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from raygi.cli.console import show_notes
from raygi.errors import InputError
from raygi.resources import Resources
from raygi.routers.sources import read_router
from raygi.scenario import Scenario, load_scenario
from raygi.scenario.load import notes_beside
from raygi.scenario.sweep import variants


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Layers = Annotated[
    list[str] | None, option("PRESET|FILE|DIR", "Settings; repeat to overlay. Default: city-40.", "--scenario")
]
Also = Annotated[list[str] | None, option("PRESET|FILE", "A further scenario; may be repeated.", "--also")]
Overrides = Annotated[list[str] | None, option("KEY=VALUE", "Override one setting; may be repeated.", "--set")]
Vary = Annotated[list[str] | None, option("'KEY=A;B'", "Run every combination of these values; repeat.", "--vary")]
RunIndex = Annotated[int | None, option("N", "Which value of each [a; b] list to use, from 1.", "--run")]
Defaults = Annotated[str | None, option("FILE|none", "What lies under the settings. Default: as in ONE.", "--defaults")]
Engine = Annotated[
    str | None, option("NAME", "fast (the default: the quickest exact way), hybrid, one or stock.", "--engine")
]
JavaOptions = Annotated[list[str] | None, option("OPTION", "For the JVMs that run your code; repeat.", "--java-option")]
OneHome = Annotated[Path | None, option("DIR", "Your built copy of The ONE.", "--one-home")]
Workers = Annotated[int | None, option("N", "JVMs to run. Default: one for each CPU.", "--workers")]
Address = Annotated[str | None, option("A", "Join the running Ray cluster at HOST:PORT, or auto.", "--address")]
Cluster = Annotated[Path | None, option("FILE", "Run on the head of this `ray up` cluster.", "--cluster")]
Local = Annotated[bool, typer.Option("--local", help="Run here even if a cluster is up.")]
Heap = Annotated[int | None, option("MB", "Heap of each JVM. Default: estimated from the scenario.", "--heap")]
Timeout = Annotated[float, option("SECONDS", "When a simulation counts as hung. Default: an hour.", "--timeout")]
FreshTraffic = Annotated[bool, typer.Option("--fresh-traffic", help="Vary the traffic with the seed.")]
Out = Annotated[Path | None, option("DIR", "The folder to write. Default: a new one under runs/.", "--out")]


def scenarios_from(
    layers: list[str] | None,
    also: list[str] | None,
    overrides: list[str] | None,
    engine: str | None,
    one_home: Path | None,
    run: int | None,
    defaults: str | None = None,
    folder: str | None = None,
    all_runs: bool = False,
    routers: Sequence[str | None] = (),
) -> list[Scenario]:
    how: dict[str, Any] = {"engine": engine or "fast", "run": 1 if run is None else run, "defaults": defaults}
    scenarios = [
        load_scenario(each, overrides or (), one_home=one_home, folder=folder, **how)
        for each in [layers or [], *(also or [])]
    ]
    if all_runs and run is None:
        scenarios = [each for scenario in scenarios for each in variants(scenario)]
    java = "".join(
        text for name in routers if name and name.endswith(".java") for _, text in read_router(Path(name))[1]
    )
    for each in scenarios:
        lists = {} if all_runs and run is None else each.lists
        show_notes([dataclasses.replace(each, lists=lists, notes=notes_beside(each, java))])
    return scenarios


def resources_from(
    workers: int | None,
    address: str | None,
    one_home: Path | None,
    heap: int | None,
    timeout: float,
    cluster: Path | None,
    local: bool,
    java_options: list[str] | None = None,
) -> Resources:
    if address and local:
        raise InputError("--address, --cluster and --local each say where to run. Give only one.")
    return Resources(workers, "local" if local else address, one_home, heap, timeout, cluster, java_options or ())
