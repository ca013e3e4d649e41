"""Appends rows to a run's log so that every visible file is complete."""

from pathlib import Path
from typing import Any

import pyarrow as pa

from raygi.files import write_atomically
from raygi.result import Metrics, Result
from raygi.runlog.reader import log_files
from raygi.runlog.schema import EVALUATIONS, SCHEMA, Subject
from raygi.scenario import Case

ROWS_PER_FILE = 50_000

_NO_METRICS = (None,) * len(Metrics._fields)


class LogWriter:
    """The last file is replaced by a longer one at each flush until it is full, which keeps the files few."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / EVALUATIONS
        self._folder.mkdir(exist_ok=True)
        for leftover in self._folder.glob(".*.tmp"):
            leftover.unlink()
        files = log_files(folder)
        self._number = max(0, len(files) - 1)
        self._tail = (
            pa.ipc.open_file(pa.py_buffer(files[-1].read_bytes())).read_all() if files else SCHEMA.empty_table()
        )
        self._rows: list[tuple[Any, ...]] = []

    def add(self, subject: Subject, case: Case, result: Result, cached: bool, elapsed: float) -> None:
        where = (case.scenario.name, case.seed, case.traffic, result.engine or case.scenario.engine)
        cost = (True, None, 0.0) if cached else (False, result.worker, result.seconds)
        self._rows.append(
            (*subject, *where, result.status, result.reason, *cost, elapsed, *(result.metrics or _NO_METRICS))
        )

    def flush(self) -> None:
        """If this fails, the log on disk is as it was and the rows are still held."""
        if not self._rows:
            return
        columns = [
            pa.array(column, field.type) for column, field in zip(zip(*self._rows, strict=True), SCHEMA, strict=True)
        ]
        table, number = pa.Table.from_arrays(columns, schema=SCHEMA), self._number
        if self._tail.num_rows < ROWS_PER_FILE:
            table = pa.concat_tables([self._tail, table]).combine_chunks()
        else:
            number += 1
        write_atomically(self._folder / f"{number:06}.arrow", encode(table))
        self._tail, self._number, self._rows = table, number, []


def encode(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as file:
        file.write_table(table)
    return bytes(sink.getvalue().to_pybytes())
