"""Ends a local Ray's processes when the driver ends, however it does.

After a `kill -9`, Ray's agents and half-started workers would linger, trying to reach a server that is gone.
"""

import contextlib
import subprocess
import sys
import uuid
from collections.abc import Iterator

import psutil

_MARK = "RAYGI_LOCAL_RAY"


@contextlib.contextmanager
def marked_for_cleanup() -> Iterator[dict[str, str]]:
    """Gives a unique environment variable. Every process that is started with it is ended afterwards."""
    mark = uuid.uuid4().hex
    with subprocess.Popen([sys.executable, "-P", __file__, mark], stdin=subprocess.PIPE, start_new_session=True):
        # Without the second, a process that sets its title overwrites its environment, and the mark with it.
        yield {_MARK: mark, "SPT_NOENV": "1"}


def _wait_and_kill(mark: str) -> None:
    sys.stdin.read()
    # Twice, for any process that was being forked during the first round.
    for _ in range(2):
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if process.environ().get(_MARK) == mark:
                    process.kill()


if __name__ == "__main__":
    _wait_and_kill(sys.argv[1])
