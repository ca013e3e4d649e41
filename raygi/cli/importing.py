"""The `import` commands."""

from pathlib import Path
from typing import Annotated

import typer

from raygi.cli.console import say
from raygi.cli.options import option

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Make a scenario from real contacts, GPS or a map.")

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, folders or archives; may be compressed.")]
Out = Annotated[Path, option("DIR", "The folder to write. It must be new or empty.", "--out")]
Unit = Annotated[str | None, option("UNIT", "Of the times: s, ms, us, ns, min, h or d. Default: s.", "--unit")]
Hosts = Annotated[str | None, option("IDS", "Keep only these ids, such as 1-41 or 1-9,12.", "--hosts")]


@app.command("contacts")
def import_contacts(
    files: Files,
    out: Out,
    columns: Annotated[str | None, option("NAMES", "In order, from time,a,b,start,end,duration and _.")] = None,
    scan: Annotated[float | None, option("SECONDS", "From one scan to the next; a row lasts that much longer.")] = None,
    unit: Unit = None,
    hosts: Hosts = None,
) -> None:
    """Import a table of who met whom, and when."""
    from raygi.importers import contacts

    say(str(contacts.import_contacts(files, out, columns=columns, scan=scan, unit=unit, hosts=hosts)))


@app.command("gps")
def import_gps(
    files: Files,
    out: Out,
    columns: Annotated[str | None, option("NAMES", "In order, from id,time,lat,lon and _.")] = None,
    reach: Annotated[float | None, option("METRES", "Closer hosts are in contact. Default: 100.", "--range")] = None,
    unit: Unit = None,
    hosts: Hosts = None,
) -> None:
    """Import GPS logs as contacts: tables, GeoLife or GPX."""
    from raygi.importers import gps

    say(str(gps.import_gps(files, out, columns=columns, range=reach, unit=unit, hosts=hosts)))


@app.command("map")
def import_map(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="OpenStreetMap XML or PBF, or GeoJSON.")], out: Out
) -> None:
    """Import a street map, and put walkers and cars on it."""
    from raygi.importers import maps

    say(str(maps.import_map(file, out)))
