"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from raygi.cli.console import show_notes
from raygi.scenario import Scenario, load_scenario


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Layers = Annotated[
    list[str] | None, option("PRESET|FILE", "Settings; repeat to overlay. Default: city-40.", "--scenario")
]
Also = Annotated[list[str] | None, option("PRESET|FILE", "A further scenario; may be repeated.", "--also")]
Overrides = Annotated[list[str] | None, option("KEY=VALUE", "Override one setting; may be repeated.", "--set")]
RunIndex = Annotated[int | None, option("N", "Which value of each [a; b] list to use, from 1.", "--run")]
Engine = Annotated[str | None, option("fast|one", "Our replay (the default), or your ONE.", "--engine")]
OneHome = Annotated[Path | None, option("DIR", "Your built copy of The ONE.", "--one-home")]
Workers = Annotated[int | None, option("N", "JVMs to run. Default: one for each CPU.", "--workers")]
Address = Annotated[str | None, option("A", "Join the running Ray cluster at HOST:PORT, or auto.", "--address")]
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
) -> list[Scenario]:
    scenarios = [
        load_scenario(each, overrides or (), engine=engine or "fast", one_home=one_home, run=1 if run is None else run)
        for each in [layers or [], *(also or [])]
    ]
    show_notes(scenarios)
    return scenarios
