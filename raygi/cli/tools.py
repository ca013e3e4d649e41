"""The `simulate`, `export` and `doctor` commands."""

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from raygi.cli import options
from raygi.cli.console import say
from raygi.cli.options import option
from raygi.notes import log
from raygi.resources import Resources
from raygi.workflows import simulation


def simulate(
    scenario: options.Layers = None,
    overrides: options.Overrides = None,
    run: options.RunIndex = None,
    defaults: options.Defaults = None,
    router: Annotated[
        str | None, option("NAME", "A baseline, or the program's template. Default: the scenario's.")
    ] = None,
    program: Annotated[str | None, option("TEXT|FILE", "A program, its file, a run folder or a named program.")] = None,
    seed: Annotated[int | None, option("N", "MovementModel.rngSeed.")] = None,
    fresh_traffic: options.FreshTraffic = False,
    repeat: Annotated[int, option("N", "Simulate this many times in one JVM.")] = 1,
    engine: options.Engine = None,
    one_home: options.OneHome = None,
    heap: options.Heap = None,
    timeout: options.Timeout = Resources.timeout,
    java_options: options.JavaOptions = None,
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Settings files, as for batch or --scenario.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Also say what became of the messages.")] = False,
) -> None:
    """Run one simulation, and print The ONE's MessageStatsReport."""
    (loaded,) = options.scenarios_from(
        [*(scenario or []), *(files or [])], None, overrides, engine, one_home, run, defaults, routers=[router]
    )
    log.setLevel(logging.INFO)
    resources = Resources(one_home=one_home, heap_mb=heap, timeout=timeout, java_options=java_options or ())
    report = simulation.simulate(
        loaded,
        router,
        program,
        seed=seed,
        fresh_traffic=fresh_traffic,
        repeat=repeat,
        resources=resources,
        explain=explain,
    )
    sys.stdout.write(report.text)


def export(
    source: Annotated[str, typer.Argument(metavar="RUN", help="A run folder, a program, its file or its name.")],
    individual: Annotated[int | None, option("N", "This individual of the run, not its winner.")] = None,
    search: Annotated[int, option("N", "The search that the individual belongs to. Default: 0.")] = 0,
    router: Annotated[str | None, option("NAME", "The template, for a program of the paper's grammar.")] = None,
    name: Annotated[str | None, option("CLASS", "The class name. Default: EvolvedRouter.")] = None,
    out: Annotated[Path | None, option("DIR", "Where to write. Default: the run folder, or here.")] = None,
) -> None:
    """Write a router as one Java file for The ONE, and print its path."""
    from raygi.workflows import exporting

    say(str(exporting.export(source, individual=individual, search=search, router=router, name=name, out=out)))


def doctor(one_home: options.OneHome = None) -> None:
    """Check Java, the cache, The ONE and the engines."""
    from raygi.workflows.doctor import examine

    findings = []
    for finding in examine(one_home):
        findings.append(finding)
        say(f"{'ok  ' if finding.ok else 'FAIL'} {finding.subject}: {finding.text}", "" if finding.ok else "red")
    if not all(finding.ok for finding in findings):
        raise typer.Exit(1)
