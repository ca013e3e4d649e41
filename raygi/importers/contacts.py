"""Imports a trace of contacts."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from raygi.errors import InputError, bounded
from raygi.importers.contact_columns import CONTACT_COLUMNS
from raygi.importers.contact_rows import ContactReader
from raygi.importers.folder import check_free
from raygi.importers.hosts import HostIds
from raygi.importers.joining import Contacts, joined, together
from raygi.importers.sources import Files, described, opened, owners
from raygi.importers.summary import Imported, Summary
from raygi.importers.traces import write_trace
from raygi.importers.values import check_unit
from raygi.notes import counted, log

_LONG_CONTACT_SECONDS = 10_000


def import_contacts(
    files: Files,
    out: str | Path,
    *,
    columns: str | Sequence[str] | None = None,
    scan: float | None = None,
    unit: str | None = None,
    hosts: str | Iterable[str | int] | None = None,
) -> Imported:
    """Writes the folder `out`, with a scenario for the whole trace and one for each half.

    `columns` names each column: time, a, b, start, end, duration or _. Each row lasts `scan` seconds longer. `unit`
    is that of the times, such as "ms". `hosts` are the ids to keep, such as "1-41".
    """
    check_free(Path(out))
    check_unit(unit)
    summary = Summary()
    reader = ContactReader(
        None if columns is None else CONTACT_COLUMNS.given(columns),
        None if scan is None else bounded("--scan", scan, 0.0, 86_400),
        unit,
        HostIds(hosts),
        summary,
    )
    with opened(files, summary) as sources:
        owned = zip(sources, owners(sources), strict=True)
        contacts = together([rows for source, owner in owned for rows in reader.read(source, owner)])
    summary.read = f"{counted(reader.rows, 'row')} of {described(sources)}"
    if reader.rows == 0:
        raise InputError(f"There is no row in {described(sources)}. Give a file with one contact to a line.")
    if contacts.size == 0:
        raise InputError(f"No contact is left. {summary.lines()[-1]} Check --columns and --hosts.")
    if reader.observers and not np.isin(contacts.b, list(reader.observers)).any():
        log.warning("No observer is ever seen by another. Check that each file's name holds its observer's id.")
    if unit is None and np.median(contacts.end - contacts.start) / 1000 - (scan or 0) >= _LONG_CONTACT_SECONDS:
        raise InputError(
            "Most rows would last for hours. If the times are in milliseconds, give --unit ms; if the hours are right,"
            " give --unit s. Check also that --columns does not call an end a duration."
        )
    kept_rows = contacts.size
    contacts = _lasting(joined(contacts), summary)
    names, numbers = reader.ids.numbered(np.union1d(contacts.a, contacts.b).tolist())
    summary.leave_out(len(reader.ids.names) - len(names), "host", "with no contact")
    summary.changes.append(f"joined {counted(kept_rows, 'row')} into {counted(contacts.size, 'contact')}")
    contacts = contacts._replace(a=numbers[contacts.a], b=numbers[contacts.b])
    return write_trace(Path(out), "contacts", contacts, names, summary)


def _lasting(contacts: Contacts, summary: Summary) -> Contacts:
    lasting = contacts.lasting()
    fix = "If the devices looked for others every 120 s, for example, give --scan 120."
    if lasting.size == 0:
        raise InputError(f"No contact has a length. {fix}")
    if lost := contacts.size - lasting.size:
        summary.leave_out(lost, "contact", "with no length")
        log.warning(f"Contacts with no length carry nothing, and are left out: {lost:,} of {contacts.size:,}. {fix}")
    return lasting
