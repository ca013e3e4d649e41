"""The head's side of a run that a laptop launches: `python -m raygi.cluster.head VERB JOB`.

A job's folder holds the run, its supplies, and the small files through which the detached driver is watched.
"""

import dataclasses
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from raygi.engines.toolkit import JvmSpec, Toolkit
from raygi.errors import InputError, RunError
from raygi.files import digest, shipped, write_atomically
from raygi.jvm.classes import Classes
from raygi.jvm.jar import classes_in
from raygi.jvm.java import find_java
from raygi.progress import Observer, Progress
from raygi.resources import Resources
from raygi.store import Store

JOBS = "raygi-runs"
"""Under the head's home."""
MARK = "raygi-says:"
_POLL_SECONDS = 0.3


def fingerprint() -> str:
    sources = [*sorted(Path(__file__).parents[1].rglob("*.py")), *sorted(shipped("java").rglob("*.java*"))]
    return digest(b"".join(path.read_bytes() for path in sources))


def _tell(message: dict[str, Any]) -> None:
    print(MARK + json.dumps(message), flush=True)


def _take_lock(job: Path) -> IO[bytes] | None:
    """The driver inherits this lock, so it is free exactly when no driver runs."""
    import fcntl  # Windows has none, and gets advice instead.

    lock = (job / "lock").open("ab")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        return None
    return lock


def _is_running(job: Path) -> bool:
    lock = _take_lock(job)
    if lock:
        lock.close()
    return lock is None


def status(job: Path) -> None:
    _tell({"state": "absent" if not (job / "run").is_dir() else "running" if _is_running(job) else "idle"})


def start(job: Path) -> None:
    if lock := _take_lock(job):
        for name in ("stop", "progress.json", "ending.json"):
            (job / name).unlink(missing_ok=True)
        with lock, (job / "driver.log").open("ab") as log:
            command = [sys.executable, "-m", "raygi.workflows.on_head", str(job)]
            subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[lock.fileno()],
                start_new_session=True,
            )
    follow(job)


def follow(job: Path) -> None:
    while _is_running(job):
        if (job / "progress.json").exists():
            _tell({"progress": json.loads((job / "progress.json").read_text())})
        time.sleep(_POLL_SECONDS)
    ending = job / "ending.json"
    _tell(json.loads(ending.read_text()) if ending.exists() else {"error": f"the driver died; see {job}/driver.log"})


def stop(job: Path) -> None:
    (job / "stop").touch()
    while _is_running(job):
        time.sleep(_POLL_SECONDS)


def _check_java(toolkit: Toolkit) -> None:
    needed = Classes(classes_in(Store().path(toolkit.one_jar))).java_needed() if toolkit.one_jar else 0
    if needed > toolkit.java_major:
        raise RunError(
            f"your ONE was built for Java {needed}, and the nodes have Java {toolkit.java_major}. Build it with"
            f" `javac --release {toolkit.java_major}`, or install that JDK on the nodes, and start a new run."
        )


def drive(job: Path, carry_out: Callable[[Path, JvmSpec, Resources, Observer], object]) -> None:
    def publish(progress: Progress) -> None:
        write_atomically(job / "progress.json", json.dumps(dataclasses.asdict(progress)))
        if (job / "stop").exists():
            (job / "stop").unlink()
            os.kill(os.getpid(), signal.SIGINT)

    ending: dict[str, Any] = {"finished": True}
    try:
        order = json.loads((job / "job.json").read_text())
        if order["fingerprint"] != fingerprint():
            raise RunError("another version of raygi is installed. Run `ray up` again from this checkout.")
        for path in (job / "supplies").glob("*/*"):
            Store().install(path.relative_to(job / "supplies").as_posix(), path.read_bytes())
        toolkit = Toolkit(**order["spec"]["toolkit"] | {"java_major": find_java().major})
        _check_java(toolkit)
        spec = JvmSpec(**order["spec"] | {"toolkit": toolkit})
        carry_out(job / "run", spec, Resources(order["workers"], "auto"), publish)
    except (InputError, RunError, OSError) as error:
        ending = {"error": str(error)}
    except KeyboardInterrupt:
        ending = {"error": "the run was stopped"}
    write_atomically(job / "ending.json", json.dumps(ending))


if __name__ == "__main__":
    verbs = {verb.__name__: verb for verb in (status, start, follow, stop)}
    verbs[sys.argv[1]](Path.home() / JOBS / sys.argv[2])
