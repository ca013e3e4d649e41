"""The command line: a thin layer over the Python API."""

import importlib.metadata
import inspect
import io
import logging
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from raygi.cli import batch, experiments, importing, launch, tools
from raygi.cli.console import Notes, complain, say
from raygi.cli.help import GroupedCommand
from raygi.errors import InputError, RunError
from raygi.notes import log
from raygi.store import default_root
from raygi.system import DISK_IS_FULL, check_platform, leave_ascii_locale

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        say(f"raygi {importlib.metadata.version('raygi')}")
        raise typer.Exit


@app.callback()
def _raygi(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_show_version)] = False,
) -> None:
    """Evolve routing protocols for delay-tolerant networks."""


for command in (
    launch.launch,
    tools.simulate,
    batch.batch,
    tools.export,
    experiments.compare,
    experiments.analyze,
    experiments.reproduce,
    experiments.bench,
    tools.doctor,
):
    app.command(cls=GroupedCommand, short_help=inspect.getdoc(command))(command)
app.add_typer(importing.app, name="import")


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0 on success, 2 for bad input and 1 otherwise."""
    if arguments is None:
        leave_ascii_locale()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    log.addHandler(notes := Notes())
    log.setLevel(logging.DEBUG)
    try:
        check_platform()
        app(args=arguments, prog_name="raygi")
    except InputError as error:
        complain(str(error))
        sys.exit(2)
    except RunError as error:
        complain(str(error))
        sys.exit(1)
    except OSError as error:
        complain(f"{error}.{_advice_on(error)}")
        sys.exit(1)
    except SystemExit as ending:
        # Typer's code for Ctrl-C.
        sys.exit(1 if ending.code == 130 else ending.code)
    finally:
        log.removeHandler(notes)
        log.setLevel(logging.NOTSET)


def _advice_on(error: OSError) -> str:
    if str(error.filename).startswith(str(default_root())):
        return " That is raygi's cache. Make room there and make it writable, or set RAYGI_CACHE to another folder."
    return " Free some disk space; all that was logged is intact." if error.errno in DISK_IS_FULL else ""
