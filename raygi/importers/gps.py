"""Imports GPS logs as the contacts that radios of some range would have had."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from raygi.errors import InputError, bounded
from raygi.importers.extras import require
from raygi.importers.fixes import GPS_COLUMNS, Fixes, read_fixes
from raygi.importers.folder import check_free
from raygi.importers.hosts import HostIds
from raygi.importers.sources import Files, described, opened
from raygi.importers.summary import Imported, Summary
from raygi.importers.traces import write_trace
from raygi.importers.tracks import in_order, tracks_of, without_strays
from raygi.importers.values import check_unit
from raygi.notes import counted

DEFAULT_RANGE = 100


def import_gps(
    files: Files,
    out: str | Path,
    *,
    columns: str | Sequence[str] | None = None,
    range: float | None = None,
    unit: str | None = None,
    hosts: str | Iterable[str | int] | None = None,
) -> Imported:
    """Writes the folder `out`, with a scenario for the whole time and one for each half.

    `columns` names each column: id, time, lat, lon or _. Hosts are in contact within `range` metres, 100 by default.
    `unit` is that of the times, such as "ms". `hosts` are the ids to keep, such as "1-41".
    """
    require("shapely")
    from raygi.importers.proximity import contacts_within

    check_free(Path(out))
    check_unit(unit)
    reach = bounded("--range", DEFAULT_RANGE if range is None else range, 0.1, 100_000)
    roles = None if columns is None else GPS_COLUMNS.given(columns)
    summary, ids = Summary(), HostIds(hosts)
    with opened(files, summary) as sources:
        parts = list(read_fixes(sources, roles, unit, ids, summary))
    if not parts:
        raise InputError(f"There is no row in {described(sources)}. Give files with one fix to a line.")
    # Each step replaces the fixes, so that memory holds two copies at most.
    fixes = Fixes(*map(np.concatenate, zip(*parts, strict=True)))
    parts.clear()
    summary.read = f"{counted(len(fixes.host), 'fix', 'fixes')} of {described(sources)}"
    fixes = in_order(fixes, summary)
    names, numbers = ids.numbered(np.unique(fixes.host).tolist())
    if len(names) < 2:
        raise InputError(
            f"The fixes are of {counted(len(names), 'host')}, and a contact needs two. Give a file for each host, or"
            " name the id with --columns; and check --hosts."
        )
    summary.readings.append(f"around latitude {np.median(fixes.lat):.2f}, longitude {np.median(fixes.lon):.2f}")
    fixes = without_strays(fixes, summary)
    found = contacts_within(tracks_of(fixes, summary), reach)
    del fixes
    contacts = found.lasting()
    summary.leave_out(found.size - contacts.size, "contact", "of less than a second")
    del found
    if contacts.size == 0:
        raise InputError(
            f"No two hosts are ever within {reach:g} m of each other. Raise --range, and check that the logs are from"
            " the same days."
        )
    summary.changes.append(f"moved hosts straight from fix to fix, and made a contact within {reach:g} m (--range)")
    contacts = contacts._replace(a=numbers[contacts.a], b=numbers[contacts.b])
    return write_trace(Path(out), "gps", contacts, names, summary)
