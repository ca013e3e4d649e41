"""Ends the processes of a Ray that raygi started: a local one's with the driver, and a worker node's with its raylet.

Ray's agents and half-started workers would linger, trying to reach a server that is gone.
"""

import contextlib
import os
import subprocess
import sys
import uuid
from collections.abc import Iterator

import psutil

_MARK = "RAYGI_LOCAL_RAY"
_SELF = (sys.executable, "-P", __file__)


@contextlib.contextmanager
def marked_for_cleanup() -> Iterator[dict[str, str]]:
    """Gives a unique environment variable. Every process that is started with it is ended afterwards."""
    mark = uuid.uuid4().hex
    with subprocess.Popen([*_SELF, "after-input", mark], stdin=subprocess.PIPE, start_new_session=True):
        yield _marking(mark)


def _marking(mark: str) -> dict[str, str]:
    # Without the second, a process that sets its title overwrites its environment, and the mark with it.
    return {_MARK: mark, "SPT_NOENV": "1"}


def _marked(mark: str) -> Iterator[psutil.Process]:
    for process in psutil.process_iter(["name"]):
        with contextlib.suppress(psutil.Error):
            if process.environ().get(_MARK) == mark:
                yield process


def _start_node(command: list[str]) -> int:
    mark, nowhere = uuid.uuid4().hex, subprocess.DEVNULL
    code = subprocess.call(command, env=os.environ | _marking(mark))
    subprocess.Popen(
        [*_SELF, "after-raylet", mark], stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True
    )
    return code


def _wait_and_kill(when: str, mark: str) -> None:
    if when == "after-input":
        sys.stdin.read()
    else:
        psutil.wait_procs([process for process in _marked(mark) if process.info["name"] == "raylet"])
    # Twice, for any process that was being forked during the first round.
    for _ in range(2):
        for process in _marked(mark):
            with contextlib.suppress(psutil.Error):
                process.kill()


if __name__ == "__main__":
    if sys.argv[1] == "node":
        sys.exit(_start_node(sys.argv[2:]))
    _wait_and_kill(*sys.argv[1:])
