"""What raygi needs of the operating system."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from raygi.errors import RunError

DISK_IS_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_platform() -> None:
    if sys.platform == "win32":
        raise RunError(
            "raygi does not run on Windows itself. Install WSL with `wsl --install`, and then install raygi there."
        )


def leave_ascii_locale() -> None:
    """Starts this command again in UTF-8 mode, if Python could otherwise not name a file with an accent."""
    if sys.getfilesystemencoding() == "ascii":
        os.execve(sys.executable, sys.orig_argv, os.environ | {"PYTHONUTF8": "1"})


class CacheError(RunError, OSError):
    """The cache cannot be written."""


@contextlib.contextmanager
def writing_to_cache(root: Path) -> Iterator[None]:
    try:
        yield
    except CacheError:
        raise
    except OSError as error:
        fix = "Free some space there" if error.errno in DISK_IS_FULL else "Make it writable"
        raise CacheError(
            f"raygi cannot write to its cache at {root}: {error.strerror}. {fix}, or set RAYGI_CACHE to another folder."
        ) from None
