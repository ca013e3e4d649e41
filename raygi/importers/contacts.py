"""Imports a published contact trace."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from raygi.errors import InputError, bounded
from raygi.importers.contact_rows import ContactRows
from raygi.importers.folder import Imported, check_free, left_out, what_was_read, write_trace
from raygi.importers.hosts import Hosts, Id
from raygi.importers.links import Links
from raygi.importers.sources import Paths, Sources
from raygi.importers.values import Clock
from raygi.notes import counted, log

_UNLIKELY_MEDIAN_SECONDS = 10_000


def import_contacts(
    files: Paths,
    out: str | Path,
    *,
    columns: str | Sequence[str] | None = None,
    scan: float | None = None,
    unit: str | None = None,
    hosts: str | Iterable[Id] | None = None,
    date_format: str | None = None,
) -> Imported:
    """Writes a new folder with the trace as a scenario, and with its two halves for training and testing."""
    out, sources, clock = Path(out), Sources(files), Clock(unit, date_format)
    check_free(out)
    reader = ContactRows(columns, None if scan is None else bounded("--scan", scan, 0.0, 86_400), clock)
    links = reader.read(sources)
    if clock.is_assumed:
        _check_seconds(links, scan or 0)
    summary = [what_was_read(sources, counted(links.size, "row")), f"Used {'; '.join(reader.forms)}."]
    if scan:
        summary.append(f"Each sighting lasts {scan:g} s longer.")

    links, dropped = _wanted(links, reader.hosts, hosts)
    summary += left_out(dropped, "row")
    if not links.size:
        raise InputError(f"No contact is left. {summary[-1]} Check --hosts and --columns.")
    as_a, as_b = (np.bincount(side, minlength=len(reader.hosts.codes)) > 0 for side in (links.a, links.b))
    ids, numbers = reader.hosts.renumber(as_a | as_b)
    rows = links.size
    links = links._replace(a=numbers[links.a], b=numbers[links.b])
    links = links.joined().from_zero()
    if links.size < rows:
        summary.append("Joined the rows of a pair that touch or overlap, in either direction.")

    if instants := int((links.start == links.end).sum()):
        log.warning(
            f"{instants:,} of {counted(links.size, 'contact')} have no length, and can carry no message. If the hosts"
            " scanned at intervals, give --scan SECONDS."
        )
    if hosts is None and 2 * as_a.sum() < len(ids):
        log.warning(
            f"Only {as_a.sum():,} of the {len(ids):,} hosts ever saw another. If the rest are outsiders, choose the"
            " hosts to keep, as in --hosts 1-41."
        )
    return write_trace(out, "contacts", links, ids, summary)


def _check_seconds(links: Links, scan: float) -> None:
    lengths = (links.end - links.start) / 1000 - scan
    are_thousands = links.size > 2 and links.start.any() and not (links.start % 1_000_000).any()
    if (are_thousands and (lengths % 1000 == 0).all()) or np.median(lengths) >= _UNLIKELY_MEDIAN_SECONDS:
        raise InputError(
            "The times could be seconds or milliseconds: as seconds, they are unusually long or round."
            " Give --unit s or --unit ms, and check that end and duration are not mixed up in --columns."
        )


def _wanted(links: Links, hosts: Hosts, choice: str | Iterable[Id] | None) -> tuple[Links, dict[str, int]]:
    """The rows to keep, and how many were dropped for each reason."""
    negative, chosen = hosts.negative(), hosts.chosen(choice)
    reasons = {
        "with a negative id, which marks an empty scan": negative[links.a] | negative[links.b],
        "of a host with itself": links.a == links.b,
        "with a host that is not in --hosts": ~(chosen[links.a] & chosen[links.b]),
    }
    is_kept, counts = np.ones(links.size, bool), {}
    for reason, applies in reasons.items():
        counts[reason] = int((applies & is_kept).sum())
        is_kept &= ~applies
    return links.where(is_kept), counts
