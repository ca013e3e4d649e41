"""Writes an import's folder whole or not at all."""

import contextlib
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from raygi.errors import InputError
from raygi.files import temporary_beside


def check_free(out: Path) -> None:
    if (out.exists() or out.is_symlink()) and not (out.is_dir() and not any(out.iterdir())):
        raise InputError(f"--out {out} exists, and is not an empty folder. Name a new one, or remove it first.")
    parent = next(each for each in out.absolute().parents if each.exists())
    if not parent.is_dir():
        raise InputError(f"--out {out}: {parent} is a file. Name a folder somewhere else.")


def scenario_name(out: Path) -> str:
    """ONE puts the name into the names of reports, and gives some signs a meaning."""
    return re.sub(r"[^A-Za-z0-9_.]+", "-", out.resolve().name).strip("-.")[:80] or "imported"


@contextlib.contextmanager
def building(out: Path) -> Iterator[Path]:
    """A hidden folder to write in. Its files become those of `out` if all goes well."""
    check_free(out)
    # An empty folder is filled, not replaced: it may be a shell's working folder or a mounted disk.
    is_filled = out.is_dir()
    draft = temporary_beside(out / "draft" if is_filled else out)
    draft.mkdir()
    try:
        yield draft
        if is_filled:
            for file in list(draft.iterdir()):
                file.rename(out / file.name)
        else:
            draft.rename(out)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
