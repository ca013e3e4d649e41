"""Reads the rows of contact files, each as a time for which two hosts were linked."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from raygi.errors import InputError, quote
from raygi.importers import contact_forms
from raygi.importers.columns import given_roles, named_units
from raygi.importers.contact_forms import SLOT_SECONDS
from raygi.importers.events import holds_events, read_events
from raygi.importers.hosts import Hosts, as_id
from raygi.importers.links import Links
from raygi.importers.sources import Source, Sources, reading
from raygi.importers.table import Array, Column, Table, check_count
from raygi.importers.values import LONGEST_SECONDS, Clock


class ContactRows:
    def __init__(self, columns: str | Sequence[str] | None, scan: float | None, clock: Clock) -> None:
        self._given = None if columns is None else given_roles(columns, contact_forms.NAMES)
        if self._given is not None and (problem := contact_forms.problem_with(self._given)):
            raise InputError(f"--columns: {problem}")
        self._scan, self._clock = scan, clock
        self.hosts = Hosts()
        self.forms: dict[str, None] = {}
        """The ways in which files were read, in words."""
        self._has_slots = False
        self._observers: dict[int, str] = {}
        """The name of each observer's file, by the code that stands for the observer until all ids are known."""

    def read(self, sources: Sources) -> Links:
        parts: list[Links] = []
        rows = 0
        for source in sources:
            with reading(source.name):
                for part in self._read_file(source):
                    parts.append(part)
                    rows += part.size
                    check_count(rows, source.name)
        if not rows:
            raise InputError(f"{sources.read[0]} has no rows of contacts. Check that it is the right file.")
        self._clock.check_span()
        return self._with_observers(Links.of(parts))

    def _read_file(self, source: Source) -> Iterator[Links]:
        table = Table(source)
        if not table.layout.rows:
            return
        if holds_events(table.layout):
            self.forms["The ONE's events"] = None
            links = read_events(table, self.hosts, self._clock)
            yield links._replace(end=links.end + round(1000 * (self._scan or 0)))
            return
        roles = self._given or contact_forms.recognise(table.name, table.layout)
        longer = self._added_milliseconds(table, roles)
        units = named_units(table.layout, roles)
        observer = -1 - len(self._observers)
        if "a" not in roles:
            self._observers[observer] = source.path.stem
        for batch in table.batches(roles):
            start, end = self._times(batch, units)
            a = self.hosts.read(batch["a"]) if "a" in batch else np.full(len(start), observer, np.int32)
            yield Links(a, self.hosts.read(batch["b"]), start, end + longer)

    def _added_milliseconds(self, table: Table, roles: Sequence[str]) -> int:
        """Slots are moved from before their time to after it. That changes nothing once time starts at 0."""
        form = f"the columns {','.join(roles)}" + ("" if "a" in roles else ", with host a from each file's name")
        if self._scan is not None or "end" in roles or "duration" in roles:
            self.forms[form] = None
            return round(1000 * (self._scan or 0))
        role = "time" if "time" in roles else "start"
        unit = self._clock.unit or named_units(table.layout, roles).get(role, "s")
        self._has_slots |= unit == "s" and contact_forms.has_slots(table.layout, roles.index(role))
        if not self._has_slots:
            raise InputError(
                f"{table.name}: a row has a time, but no end or duration. Give --scan SECONDS, the time from one scan"
                " to the next, and each sighting will last that long."
            )
        self.forms[f"{form}, as SocioPatterns' slots of {SLOT_SECONDS} s"] = None
        return 1000 * SLOT_SECONDS

    def _times(self, batch: dict[str, Column], units: dict[str, str]) -> tuple[Array, Array]:
        role = "time" if "time" in batch else "start"
        start = self._clock.times(batch[role], units.get(role))
        if "end" in batch:
            end = self._clock.times(batch["end"], units.get("end"))
            batch["end"].refuse(end < start, "is an end before its start. Correct the row, or check --columns.")
            return start, end
        if "duration" in batch:
            if units.get(role, "s") != "s" and not (self._clock.unit or "duration" in units):
                raise batch["duration"].error(0, "is a duration with no unit. Give --unit, or name it as duration_s.")
            length = self._clock.lengths(batch["duration"], units.get("duration"))
            is_bad = (length < 0) | (length > 1000 * LONGEST_SECONDS)
            batch["duration"].refuse(is_bad, "cannot be a duration. Correct the row, or check --columns.")
            return start, start + length
        return start, start

    def _with_observers(self, links: Links) -> Links:
        """A file's name is its observer's id. Where ids are numbers, so is the one number in a name like node12."""
        if not self._observers:
            return links
        are_numbers = all(isinstance(host, int) for host in self.hosts.codes)
        codes = []
        for stem in self._observers.values():
            found = re.findall("[0-9]+", stem) if are_numbers else [stem]
            if len(found) != 1:
                raise InputError(
                    f"There is no column a, and the file name {quote(stem)} does not give one host's id. Name each"
                    " file after its observer, as in 12.txt, or add a to --columns."
                )
            codes.append(self.hosts.code(as_id(found[0])))
        is_observer = links.a < 0
        links.a[is_observer] = np.array(codes)[-1 - links.a[is_observer]]
        return links
