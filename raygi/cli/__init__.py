"""The command line: a thin layer over the Python API."""

import errno
import logging
import sys
from collections.abc import Sequence

import typer

from raygi.cli import batch, experiments, launch, tools
from raygi.cli.console import Notes, complain
from raygi.errors import InputError, RunError
from raygi.notes import log

app = typer.Typer(
    help="Evolve routing protocols for delay-tolerant networks.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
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
    app.command()(command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0 on success, 2 for bad input and 1 otherwise."""
    log.addHandler(notes := Notes())
    log.setLevel(logging.DEBUG)
    try:
        app(args=arguments, prog_name="raygi")
    except InputError as error:
        complain(str(error))
        sys.exit(2)
    except RunError as error:
        complain(str(error))
        sys.exit(1)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        complain(f"{error}." + (" Free some disk space; all that was logged is intact." if is_full else ""))
        sys.exit(1)
    except SystemExit as ending:
        # Typer's code for Ctrl-C.
        sys.exit(1 if ending.code == 130 else ending.code)
    finally:
        log.removeHandler(notes)
        log.setLevel(logging.NOTSET)
