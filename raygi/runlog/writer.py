"""Appends rows to a run's log so that every visible file is complete."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from raygi.files import write_atomically
from raygi.result import Fates, Metrics, Result
from raygi.runlog.reader import log_files, read_file
from raygi.runlog.schema import EVALUATIONS, SCHEMA, Subject
from raygi.scenario import Case

ROWS_PER_FILE = 50_000

_NO_METRICS = (None,) * len(Metrics._fields)
_NOT_EXPLAINED = (None,) * (len(Fates._fields) + 1)


class LogWriter:
    """The last file is replaced by a longer one at each flush until it is full, which keeps the files few."""

    def __init__(self, folder: Path | None, island: int | None = None) -> None:
        """Without a folder, rows are only there to be collected."""
        self._island = island
        self._folder = folder and folder / EVALUATIONS
        self._rows: list[tuple[Any, ...]] = []
        self._collected: list[tuple[Any, ...]] | None = None
        if folder and self._folder:
            self._folder.mkdir(exist_ok=True)
            for leftover in self._folder.glob(".*.tmp"):
                leftover.unlink()
            files = log_files(folder)
            self._number = len(files) - 1
            self._tail = read_file(files[-1]) if files else None

    @contextlib.contextmanager
    def collecting(self) -> Iterator[Callable[[], pa.Table]]:
        """Gives the rows that are added meanwhile."""
        rows = self._collected = []
        try:
            yield lambda: table_of(rows)
        finally:
            self._collected = None

    def add(self, subject: Subject, case: Case, result: Result, cached: bool, elapsed: float) -> None:
        where = (case.scenario.name, case.seed, case.traffic, result.engine or case.scenario.engine)
        cost = (True, None, 0.0) if cached else (False, result.worker, result.seconds)
        metrics, varied = result.metrics or _NO_METRICS, case.scenario.varied or None
        row = (*subject, *where, result.status, result.reason, *cost, elapsed, *metrics, varied, self._island)
        row += (*result.fates, result.lifetime) if result.fates else _NOT_EXPLAINED
        if self._folder:
            self._rows.append(row)
        if self._collected is not None:
            self._collected.append(row)

    def flush(self) -> None:
        """If this fails, the log on disk is as it was and the rows are still held."""
        if not (self._folder and self._rows):
            return
        table, number = table_of(self._rows), self._number
        if self._tail is not None and self._tail.num_rows < ROWS_PER_FILE:
            table = pa.concat_tables([self._tail, table]).combine_chunks()
        else:
            number += 1
        write_atomically(self._folder / f"{number:06}.arrow", encode(table))
        self._tail, self._number, self._rows = table, number, []

    def add_file(self, content: bytes) -> None:
        """Rows that an island has encoded become a file as they are."""
        assert self._folder
        self.flush()
        write_atomically(self._folder / f"{self._number + 1:06}.arrow", content)
        self._tail, self._number = None, self._number + 1


def table_of(rows: Sequence[tuple[Any, ...]]) -> pa.Table:
    columns = zip(*rows, strict=True) if rows else [()] * len(SCHEMA)
    return pa.Table.from_arrays(
        [pa.array(c, field.type) for c, field in zip(columns, SCHEMA, strict=True)], schema=SCHEMA
    )


def encode(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(
        sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    ) as file:
        file.write_table(table)
    return bytes(sink.getvalue().to_pybytes())
