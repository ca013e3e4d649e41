"""The `batch` command."""

import re
from pathlib import Path
from typing import Annotated

import typer

from raygi.cli import options
from raygi.cli.console import complain, err, say, watching
from raygi.cli.options import option
from raygi.notes import counted
from raygi.resources import Resources


def batch(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[N|A:B] FILE...", help="As after `one.sh -b`: the runs, then settings files."),
    ] = None,
    overrides: options.Overrides = None,
    defaults: options.Defaults = None,
    router: Annotated[
        list[str] | None, option("ROUTER", "A .java file of a class that the settings name; or one router for all.")
    ] = None,
    engine: options.Engine = None,
    one_home: options.OneHome = None,
    workers: options.Workers = None,
    heap: options.Heap = None,
    timeout: options.Timeout = Resources.timeout,
    address: options.Address = None,
    cluster: options.Cluster = None,
    local: options.Local = False,
    out: Annotated[Path | None, option("DIR", "For the log. Default: one under runs/ for this sweep.")] = None,
    verify: Annotated[int | None, option("N", "Runs that stock ONE makes too. Default: 1 of ten or more.")] = None,
    java_options: options.JavaOptions = None,
    vary: options.Vary = None,
) -> None:
    """Do what `one.sh -b` does, on all cores. Run it again to resume."""
    from raygi.workflows import batching

    files = list(words or [])
    runs = files.pop(0) if files and re.fullmatch(r"[-0-9:]+", files[0]) else "1"
    resources = options.resources_from(workers, address, one_home, heap, timeout, cluster, local, java_options)
    try:
        with watching() as observer:
            result = batching.batch(
                runs,
                files,
                overrides or (),
                routers=router or (),
                engine=engine or "fast",
                defaults=defaults,
                out=out,
                resources=resources,
                observer=observer,
                verify=verify,
                vary=vary or (),
            )
    except KeyboardInterrupt:
        err.print("Stopped. Finished reports are kept; the same command makes the rest.")
        raise
    for run, reason in result.failures.items():
        complain(f"run {run}: {reason}")
    finished = counted(result.finished, "run")
    say(f"{finished} finished, {len(result.failures)} failed. To plot them: raygi analyze {result.folder}")
    if result.failures:
        raise typer.Exit(1)
