"""Creating run folders without ever overwriting one, and keeping two drivers out of one."""

import contextlib
import itertools
import re
import time
from collections.abc import Iterator
from pathlib import Path

import filelock

from raygi.errors import InputError
from raygi.runlog.schema import EVALUATIONS


def create_folder(out: str | Path | None, name: str) -> Path:
    """The given folder, which must be new or empty; or else a new one under runs/."""
    if out is not None:
        if not _claim(Path(out)):
            raise InputError(f"--out {out} is not empty. Choose a new folder, or continue a run with --resume {out}.")
        return Path(out)
    stem = f"{time.strftime('%Y%m%d-%H%M%S')}-{re.sub(r'[^A-Za-z0-9_-]+', '_', name)[:60]}"
    folders = (Path("runs") / (stem + (f"-{number}" if number > 1 else "")) for number in itertools.count(1))
    return next(filter(_claim, folders))


def _claim(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            return False
        (folder / EVALUATIONS).mkdir()
    except FileExistsError:
        return False
    except (PermissionError, NotADirectoryError) as error:
        raise InputError(f"{folder} cannot be created: {error.strerror}. Choose another folder with --out.") from None
    return True


@contextlib.contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """The system releases the lock when its holder dies, so a killed run can be resumed at once."""
    lock = filelock.FileLock(folder / ".lock")
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"Another raygi is writing to {folder}. Wait for it or stop it, then try again.") from None
    try:
        yield
    finally:
        lock.release()
