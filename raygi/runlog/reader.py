"""Reads a run's log, whole or file by file, also while the run goes on."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.dataset

from raygi.errors import InputError
from raygi.runlog.schema import EVALUATIONS, SCHEMA


def log_files(run: str | Path) -> list[Path]:
    folder = Path(run) / EVALUATIONS
    if not folder.is_dir():
        raise InputError(f"{run} is not a run folder: it has no {EVALUATIONS} folder. Name one that raygi wrote.")
    return sorted(folder.glob("[!.]*.arrow"))


def open_log(run: str | Path) -> pyarrow.dataset.Dataset:
    """The run's evaluations as an Arrow dataset."""
    return pyarrow.dataset.dataset([str(path) for path in log_files(run)], format="arrow", schema=SCHEMA)


def read_files(run: str | Path, columns: Sequence[str] = SCHEMA.names) -> Iterator[pa.Table]:
    """One table for each file, in the order written. An individual's search rows are all in one."""
    for path in log_files(run):
        yield read_file(path).select(columns)


def read_file(path: Path) -> pa.Table:
    """Columns that an earlier format lacks are null."""
    try:
        table = pa.ipc.open_file(pa.py_buffer(path.read_bytes())).read_all()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or move it and all later files away.") from None
    for field in list(SCHEMA)[table.num_columns :]:
        table = table.append_column(field, pa.nulls(table.num_rows, field.type))
    return table
