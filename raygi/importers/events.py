"""Reads contacts that someone has already converted to The ONE's events, so that their faults can be mended."""

import collections

import numpy as np
import pyarrow.compute as pc

from raygi.importers.hosts import Hosts
from raygi.importers.layout import Layout
from raygi.importers.links import Links
from raygi.importers.table import Table
from raygi.importers.values import Clock


def holds_events(layout: Layout) -> bool:
    return any(row[1:2] == ["CONN"] for row in layout.rows)


def read_events(table: Table, hosts: Hosts, clock: Clock) -> Links:
    events: list[tuple[int, int, int, bool]] = []
    for batch in table.batches(["time", "event", "a", "b", "state"]):
        states = pc.utf8_lower(batch["state"].texts).to_numpy(zero_copy_only=False)
        batch["state"].refuse(~np.isin(states, ["up", "down"]), "is not up or down. Keep only the CONN lines.")
        a, b = hosts.read(batch["a"]), hosts.read(batch["b"])
        columns = clock.times(batch["time"]), np.minimum(a, b), np.maximum(a, b), states == "up"
        events += zip(*(column.tolist() for column in columns), strict=True)
    events.sort(key=lambda event: event[0])

    # A `down` ends the latest open `up`. An `up` that gets no `down` of its own ends at the next one, as in The ONE.
    contacts: list[list[int]] = []
    still_open, unended = collections.defaultdict(list), collections.defaultdict(list)
    for time, first, second, is_up in events:
        pair = first, second
        if is_up:
            contacts.append([first, second, time, events[-1][0]])
            still_open[pair].append(contacts[-1])
            unended[pair].append(contacts[-1])
        elif still_open[pair]:
            for contact in (still_open[pair].pop(), *unended.pop(pair, ())):
                contact[3] = time
    a, b, start, end = np.array(contacts, np.int64).reshape(-1, 4).T
    return Links(a.astype(np.int32), b.astype(np.int32), start, end)
