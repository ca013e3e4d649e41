"""The `import` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from raygi.cli.console import say
from raygi.cli.options import option

if TYPE_CHECKING:
    from raygi.importers.folder import Imported

app = typer.Typer(
    help="Turn published contacts, GPS logs or a map into a scenario.", no_args_is_help=True, rich_markup_mode=None
)

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, folders or archives, compressed or not.")]
Out = Annotated[Path, option("DIR", "The new folder to write.")]
Unit = Annotated[str | None, option("NAME", "The unit of times that are numbers: s, ms, us, ns, min or h.")]
HostIds = Annotated[str | None, option("IDS", "Keep only these hosts, by their ids in the files: 1-41,50.")]
DateFormat = Annotated[str | None, option("FORM", "For dates that do not start with the year: '%d/%m/%Y %H:%M'.")]


@app.command()
def contacts(
    files: Files,
    out: Out,
    columns: Annotated[
        str | None, option("NAMES", "The columns in order, from time,a,b,start,end,duration and _ for any other.")
    ] = None,
    scan: Annotated[float | None, option("SECONDS", "Each sighting lasts this much longer.")] = None,
    unit: Unit = None,
    hosts: HostIds = None,
    date_format: DateFormat = None,
) -> None:
    """Import a contact trace."""
    from raygi.importers.contacts import import_contacts

    _show(import_contacts(files, out, columns=columns, scan=scan, unit=unit, hosts=hosts, date_format=date_format))


def _show(imported: "Imported") -> None:
    for line in imported.summary:
        say(line)
