"""Ends a local Ray's processes when the driver ends, however it does.

After a `kill -9` Ray's agents would otherwise linger, trying to report to a server that is gone.
"""

import contextlib
import subprocess
import sys
from collections.abc import Iterator

import psutil


@contextlib.contextmanager
def buried_afterwards(processes: set[psutil.Process]) -> Iterator[None]:
    command = [sys.executable, "-P", __file__, *(str(process.pid) for process in processes)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield


def descendants() -> set[psutil.Process]:
    return set(psutil.Process().children(recursive=True))


def _wait_and_bury(pids: list[int]) -> None:
    processes = []
    for pid in pids:
        with contextlib.suppress(psutil.Error):
            processes.append(psutil.Process(pid))
    sys.stdin.read()
    for process in processes:
        # psutil refuses to signal an id that has since gone to another process.
        with contextlib.suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    _wait_and_bury([int(pid) for pid in sys.argv[1:]])
