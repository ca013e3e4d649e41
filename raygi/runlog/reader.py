"""Reads a run's log, whole or file by file, also while the run goes on."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.dataset

from raygi.errors import InputError
from raygi.runlog.schema import EVALUATIONS, SCHEMA

_FEWEST_ROWS = 20_000


def log_files(run: str | Path) -> list[Path]:
    folder = Path(run) / EVALUATIONS
    if not folder.is_dir():
        raise InputError(f"{run} is not a run folder: it has no {EVALUATIONS} folder. Name one that raygi wrote.")
    return sorted(folder.glob("[!.]*.arrow"), key=lambda path: (len(path.name), path.name))


def open_log(run: str | Path) -> pyarrow.dataset.Dataset:
    """The run's evaluations as an Arrow dataset."""
    return pyarrow.dataset.dataset([str(path) for path in log_files(run)], format="arrow", schema=SCHEMA)


def read_files(run: str | Path, columns: Sequence[str] = SCHEMA.names) -> Iterator[pa.Table]:
    """The files in the order written, with small ones joined. An individual's search rows are all in one table."""
    tables: list[pa.Table] = []
    for path in log_files(run):
        tables.append(read_file(path).select(columns))
        if sum(table.num_rows for table in tables) >= _FEWEST_ROWS:
            yield pa.concat_tables(tables).combine_chunks()
            tables = []
    if tables:
        yield pa.concat_tables(tables).combine_chunks()


def decode(content: bytes | pa.NativeFile, columns: Sequence[str] = ()) -> pa.Table:
    """All columns, or only some of those that every format has, which is quicker."""
    options = pa.ipc.IpcReadOptions(included_fields=[*map(SCHEMA.get_field_index, columns)], use_threads=False)
    return pa.ipc.open_file(content, options=options).read_all()


def read_file(path: Path, columns: Sequence[str] = ()) -> pa.Table:
    """Columns that an earlier format lacks are null."""
    try:
        with pa.OSFile(os.fsencode(path)) as file:
            table = decode(file, columns)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or move it and all later files away.") from None
    for field in () if columns else list(SCHEMA)[table.num_columns :]:
        table = table.append_column(field, pa.nulls(table.num_rows, field.type))
    return table
