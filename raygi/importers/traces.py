"""Writes the folder of a contact trace: the whole, its earlier half and its later half."""

import csv
import math
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raygi.errors import InputError
from raygi.files import MAX_FILE_BYTES
from raygi.importers.folder import building, scenario_name
from raygi.importers.joining import Contacts, halves
from raygi.importers.settings import MESSAGES, comment, trace_settings
from raygi.importers.summary import Imported, Summary
from raygi.notes import counted, log
from raygi.scenario.inspection import MAX_HOSTS, MAX_TICKS

_EVENTS_AT_ONCE = 500_000


def write_trace(out: Path, kind: str, contacts: Contacts, ids: list[str], summary: Summary) -> Imported:
    """`contacts` are joined already, and their hosts are indexes into `ids`."""
    first = int(contacts.start.min())
    # In place, to save memory.
    contacts.start[:] -= first
    contacts.end[:] -= first
    seconds = int(contacts.end.max()) / 1000
    link_seconds = int((contacts.end - contacts.start).sum()) / 1000
    _check_limits(len(ids), seconds)
    summary.changes += ["numbered the hosts from 0 (see hosts.csv)", "started time at 0"]
    size = f"{counted(len(ids), 'host')}, {counted(contacts.size, 'contact')}"
    figures = f"{size}, {seconds:,.12g} s ({_rough(seconds)}), {link_seconds:,.15g} link-seconds"
    earlier, later = halves(contacts)
    name = scenario_name(out)
    origin = comment([f"Made by `raygi import {kind}`.", *summary.lines()]) + f"raygi.imported = {kind}\n"
    pointers = "# A search learns on the earlier half, and is tested on the later half.\n"
    pointers += "raygi.train = train.txt\nraygi.test = test.txt\n"
    later_remark = "# This is the later half. Rivals are tuned on the earlier one.\nraygi.train = train.txt\n"
    # The halves differ in prefix, or both would have the same senders and receivers in the same order.
    parts = [
        ("scenario.txt", name, "contacts.txt", contacts, 2 * MESSAGES, "M", pointers),
        ("train.txt", f"{name}-train", "train-contacts.txt", earlier, MESSAGES, "M", "# This is the earlier half.\n"),
        ("test.txt", f"{name}-test", "test-contacts.txt", later, MESSAGES, "T", later_remark),
    ]
    with building(out) as folder:
        for settings_file, title, file, part, messages, prefix, remark in parts:
            _write_events(folder / file, part)
            settings = trace_settings(title, file, len(ids), math.ceil(part.end.max() / 1000), messages, prefix)
            (folder / settings_file).write_text(f"{origin}{remark}\n{settings}", "utf-8")
        with (folder / "hosts.csv").open("w", encoding="utf-8", errors="replace", newline="") as mapping:
            csv.writer(mapping, lineterminator="\n").writerows([("host", "id"), *enumerate(ids)])
    if (written := (out / "contacts.txt").stat().st_size) > MAX_FILE_BYTES:
        log.warning(
            f"contacts.txt has {written:,} bytes, and raygi simulates files of at most {MAX_FILE_BYTES:,}. The ONE has"
            " no such limit. For raygi, import fewer hosts or fewer days."
        )
    lines = [
        *summary.lines(),
        f"Wrote {out / 'scenario.txt'}: {figures}.",
        f"Its earlier half is train.txt ({counted(earlier.size, 'contact')}),"
        f" and its later half is test.txt ({counted(later.size, 'contact')}).",
    ]
    return Imported(out, len(ids), seconds, lines, contacts.size, link_seconds)


def _check_limits(hosts: int, seconds: float) -> None:
    if hosts > MAX_HOSTS:
        raise InputError(f"There are {hosts:,} hosts; the limit is {MAX_HOSTS:,}. Check --columns, or give --hosts.")
    if seconds > MAX_TICKS:
        raise InputError(
            f"The contacts span {_rough(seconds)}; the limit is {_rough(MAX_TICKS)}. If the times are in milliseconds,"
            " give --unit ms. If not, remove the rows with a wrong time, or import a shorter period."
        )
    if seconds < 2:
        raise InputError(f"The contacts span {seconds:g} s, and each half needs at least 1 s. Check --unit.")


def _rough(seconds: float) -> str:
    if seconds >= 2 * 86_400:
        return f"{seconds / 86_400:,.1f} days"
    return f"{seconds / 3600:.1f} hours" if seconds >= 3600 else f"{seconds / 60:.1f} minutes"


def _write_events(path: Path, contacts: Contacts) -> None:
    """In order of time. At one time, links go down before others come up."""
    low, high = np.minimum(contacts.a, contacts.b), np.maximum(contacts.a, contacts.b)
    by_pair = np.lexsort((high, low))
    times = np.concatenate([contacts.end[by_pair], contacts.start[by_pair]])
    order = np.argsort(times, kind="stable")
    with path.open("w", encoding="ascii", newline="") as file:
        for at in range(0, len(order), _EVENTS_AT_ONCE):
            events = order[at : at + _EVENTS_AT_ONCE]
            rows = by_pair[events % contacts.size]
            time, a, b = (pa.array(each).cast(pa.string()) for each in (times[events] / 1000, low[rows], high[rows]))
            state = pc.if_else(events >= contacts.size, "up\n", "down\n")
            file.write("".join(pc.binary_join_element_wise(time, "CONN", a, b, state, " ").to_pylist()))
