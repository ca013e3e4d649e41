"""The `compare`, `analyze`, `reproduce` and `bench` commands."""

import re
from pathlib import Path
from typing import Annotated

import typer

from raygi.cli import options
from raygi.cli.console import out, say, watching
from raygi.cli.options import option
from raygi.errors import InputError, quote
from raygi.resources import Resources
from raygi.scenario.model import SEED_KEY

_MOST_SEEDS = 100_000


def compare(
    contenders: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="ROUTER...", help="Names, programs, files or run folders. All are set against the first."
        ),
    ] = None,
    router: Annotated[list[str] | None, option("NAME", "The same as naming it; may be repeated.")] = None,
    program: Annotated[list[str] | None, option("TEXT|FILE", "The same as naming it; may be repeated.")] = None,
    scenario: options.Layers = None,
    also: options.Also = None,
    overrides: options.Overrides = None,
    run: options.RunIndex = None,
    defaults: options.Defaults = None,
    seeds: Annotated[
        str | None, option("LIST", "Such as 1,5,10-12. Default: the settings' list, or 9001-9010.")
    ] = None,
    fresh_traffic: options.FreshTraffic = False,
    engine: options.Engine = None,
    one_home: options.OneHome = None,
    workers: options.Workers = None,
    heap: options.Heap = None,
    timeout: options.Timeout = Resources.timeout,
    address: options.Address = None,
    out_folder: options.Out = None,
    java_options: options.JavaOptions = None,
    vary: options.Vary = None,
) -> None:
    """Run routers and programs on scenarios and seeds, and test the differences."""
    from raygi.workflows import comparison

    named = [*(contenders or []), *(router or []), *(program or [])]
    scenarios = options.scenarios_from(
        scenario, also, overrides, engine, one_home, run, defaults, all_runs=True, routers=named
    )
    listed = scenarios[0].lists if run is None else {}
    routers = named or listed.get("Group.router", [])
    chosen_seeds = _parse_seeds(seeds or ",".join(listed.get(SEED_KEY, ["9001-9010"])))
    resources = Resources(workers, address, one_home, heap, timeout, java_options=java_options or ())
    with watching() as observer:
        result = comparison.compare(
            scenarios,
            routers,
            chosen_seeds,
            fresh_traffic=fresh_traffic,
            vary=vary or (),
            out=out_folder,
            resources=resources,
            observer=observer,
        )
    for table in result.tables:
        out.print(table.as_rich(out.width), "")
    if verdict := result.verdict:
        say(f"{verdict}\n")
    say(f"Log, CSV and LaTeX: {result.folder}")


def _parse_seeds(text: str) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(-?[0-9]{1,10})(?:-([0-9]{1,10}))?\s*", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_SEEDS:
            raise InputError(f"--seeds: {quote(part)} is not a seed or a short range. Write them like 1,5,10-12.")
        seeds += span
    return seeds


def analyze(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN...", help="Run folders, or folders that hold some.")],
    out_folder: Annotated[
        Path | None, option("DIR", "Where to write. Default: analysis in the first.", "--out")
    ] = None,
) -> None:
    """Write an HTML report, figures and tables from the logs of finished or running runs."""
    from raygi.analysis import report

    analysis = report.analyze(runs, out_folder)
    for table in analysis.summary:
        out.print(table.as_rich(out.width), "")
    say(f"Report: {analysis.page}")


def reproduce(
    out_folder: Annotated[
        Path | None, option("DIR", "Continued if it exists. Default: runs/paper[-quick].", "--out")
    ] = None,
    case: Annotated[list[str] | None, option("PRESET", "Only this case; may be repeated.")] = None,
    searches: Annotated[int | None, option("N", "For each router and case. Default: 10.")] = None,
    other_searches: Annotated[int | None, option("N", "For the cases other than default-40.")] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="One short search and three seeds on each 40-host case.")
    ] = False,
    one_home: options.OneHome = None,
    workers: options.Workers = None,
    heap: options.Heap = None,
    address: options.Address = None,
    engine: options.Engine = None,
    java_options: options.JavaOptions = None,
) -> None:
    """Redo the paper's experiments, and print our figures beside the published ones."""
    from raygi.workflows import reproduction

    with watching() as observer:
        result = reproduction.reproduce(
            out_folder or ("runs/paper-quick" if quick else "runs/paper"),
            cases=case or (),
            searches=searches,
            other_searches=other_searches,
            quick=quick,
            engine=engine or "fast",
            resources=Resources(workers, address, one_home, heap, java_options=java_options or ()),
            observer=observer,
        )
    out.print(result.table.as_rich(out.width))
    say(f"Wall time: {result.seconds / 60:.1f} minutes\nReport: {result.report}")


def bench(
    sections: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SECTION...",
            help="throughput, engines, session, workers, search, driver, cluster, scaling, analyze or all."
            " Default: the first two.",
        ),
    ] = None,
    scenario: options.Layers = None,
    overrides: options.Overrides = None,
    router: Annotated[list[str] | None, option("NAME", "For engines; may be repeated. Default: epidemic.")] = None,
    program: Annotated[list[str] | None, option("TEXT|FILE", "For engines; may be repeated.")] = None,
    repeats: Annotated[int, option("N", "Runs of each slow measurement. Default: 3.")] = 3,
    engine: Annotated[str | None, option("NAME", "The engine to time. Default: the quickest that is exact.")] = None,
    one_home: options.OneHome = None,
    java_options: options.JavaOptions = None,
) -> None:
    """Measure speed as ratios, side by side. Run nothing else meanwhile."""
    from raygi.bench import Setup, measure
    from raygi.jvm.one import find_one
    from raygi.routers import choose_router

    layers = scenario or ["default-40" if find_one(one_home) else "city-40"]
    (loaded,) = options.scenarios_from(layers, None, overrides, engine, one_home, None)
    routers = [*map(choose_router, router or []), *(choose_router(program=text) for text in program or [])]
    setup = Setup(
        loaded,
        routers or [choose_router("epidemic")],
        repeats,
        Resources(one_home=one_home, java_options=java_options or ()),
    )
    usual = ["engines"] if routers or engine else ["throughput", "engines"]
    for table in measure(sections or usual, setup):
        out.print(table.as_rich(out.width), "")
