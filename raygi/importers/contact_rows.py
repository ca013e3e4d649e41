"""Reads the rows of one file of contacts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from raygi.errors import InputError
from raygi.importers import values
from raygi.importers.columns import Roles, check_width, describe, time_column, unit_in_header
from raygi.importers.contact_columns import CONTACT_COLUMNS, SLOT_SECONDS, are_slots, recognised
from raygi.importers.hosts import NOBODY, UNWANTED, HostIds
from raygi.importers.joining import Contacts
from raygi.importers.sources import Source
from raygi.importers.summary import Summary
from raygi.importers.table import Block, read_table


@dataclass
class ContactReader:
    given: Roles | None
    scan: float | None
    unit: str | None
    ids: HostIds
    summary: Summary
    rows: int = 0
    observers: set[int] = field(default_factory=set)
    """The hosts that are known by the names of their files."""

    def read(self, source: Source, owner: str) -> Iterator[Contacts]:
        roles: Roles = {}
        scan = 0.0
        observer = NOBODY
        for block in read_table(source, CONTACT_COLUMNS.is_header, self.summary):
            if not roles:
                roles = self.given or recognised(block)
                check_width(block, roles)
                self.summary.readings.append(describe(block, roles))
                scan = self._scan_of(block, roles)
                if "a" not in roles:
                    observer = self._observer(block, roles, owner)
            if not self.given and not block.header:
                for column in (block.column(roles["a"]), block.column(roles["b"])):
                    column.refuse(~column.matches(r"-?\d+"), "is not a number, as the other ids are. Correct the row.")
            self.rows += len(block.lines)
            b = self.ids.codes(block.column(roles["b"]))
            a = self.ids.codes(block.column(roles["a"])) if "a" in roles else np.full_like(b, observer)
            start, end = self._interval(block, roles)
            yield self._between_hosts(Contacts(a, b, start, end + round(scan * 1000)))

    def _interval(self, block: Block, roles: Roles) -> tuple[values.Times, values.Times]:
        first = roles["start"] if "start" in roles else roles["time"]
        start = values.times(time_column(block, first), self._unit_of(block, roles, first))
        if "end" in roles:
            column = time_column(block, roles["end"])
            end = values.times(column, self._unit_of(block, roles, roles["end"]))
            column.refuse(end < start, "ends the contact before its start. Correct the row, or check --columns.")
            return start, end
        if "duration" in roles:
            column = block.column(roles["duration"])
            duration = values.lengths(column, self._unit_of(block, roles, roles["duration"]))
            column.refuse(duration < 0, "is a negative duration. Correct the row, or check --columns.")
            return start, start + duration
        return start, start

    def _unit_of(self, block: Block, roles: Roles, index: int) -> str | None:
        if values.is_date(time_column(block, index)):
            return None
        unit = unit_in_header(block, index) or self.unit
        others = {unit_in_header(block, other) for role, other in roles.items() if role not in ("a", "b")}
        if unit is None and others - {None, "s"}:
            raise InputError(f"{block.source}: the header gives a unit for only some times. Give --unit for the rest.")
        self.summary.readings.append(f"times in {unit or 's'}")
        return unit

    def _scan_of(self, block: Block, roles: Roles) -> float:
        if self.scan is not None:
            self.summary.readings.append(f"each row lasts {self.scan:g} s longer")
            return self.scan
        if roles.keys() & {"end", "duration"}:
            return 0
        if not are_slots(self._interval(block, roles)[0]):
            raise block.error(
                "a row has a time but no length. Give the seconds from one scan to the next, such as --scan 120."
            )
        self.summary.readings.append(f"each row is a slot of {SLOT_SECONDS} s, as in SocioPatterns")
        return SLOT_SECONDS

    def _observer(self, block: Block, roles: Roles, owner: str) -> int:
        if block.column(roles["b"]).matches(r"-?\d+").all():
            numbers = re.findall("[0-9]+", owner)
            if len(numbers) != 1:
                raise InputError(
                    f"{block.source}: --columns has no `a`, so the file's name must hold the observer's id and no"
                    " other number. Rename the file, as in 12.txt, or add `a` to --columns."
                )
            owner = numbers[0]
        self.summary.readings.append("a file's name is its observer")
        self.observers.add(self.ids.code(owner))
        return self.ids.code(owner)

    def _between_hosts(self, rows: Contacts) -> Contacts:
        is_empty = (rows.a == NOBODY) | (rows.b == NOBODY)
        is_unwanted = ~is_empty & ((rows.a == UNWANTED) | (rows.b == UNWANTED))
        is_loop = (rows.a == rows.b) & (rows.a >= 0)
        self.summary.leave_out(is_empty.sum(), "row", "with a negative id")
        self.summary.leave_out(is_unwanted.sum(), "row", "with a host outside --hosts")
        self.summary.leave_out(is_loop.sum(), "row", "of a host with itself")
        return rows.where(~(is_empty | is_unwanted | is_loop))
