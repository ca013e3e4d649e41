"""Starts a Ray that stays on loopback, or joins a running one."""

import contextlib
import logging
import os
import secrets
import site
import socket
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from raygi.cluster.cleanup import marked_for_cleanup
from raygi.errors import InputError, RunError
from raygi.files import write_atomically
from raygi.jvm.java import find_java
from raygi.notes import counted
from raygi.store import Store

QUIET_RAY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    # Ray posts one report even with statistics off. Nothing listens on the discard port.
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_SCHEDULER_EVENTS": "0",
}
_LONGEST_TEMPORARY_FOLDER = 32
_MOST_WORKERS_A_CPU = 4
_OBJECT_STORE_BYTES = 512 * 2**20


class RayPlace(NamedTuple):
    description: str
    is_local: bool
    """raygi started this Ray, on this machine."""


Venue = RayPlace

_ours: list[RayPlace] = []


@contextlib.contextmanager
def _environment(changes: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in changes}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


def ray_is_running() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


@contextlib.contextmanager
def ray_session(address: str | None, workers: int | None) -> Iterator[RayPlace]:
    """A Ray that is already running in this process is used as it is, and left running."""
    if ray_is_running():
        yield _ours[0] if _ours else RayPlace("the Ray that the caller started", False)
        return
    with contextlib.ExitStack() as afterwards:
        try:
            if address and address != "local":
                _ours.append(_join(address))
            else:
                check_workers(workers)
                _ours.append(_start_patiently(workers, afterwards))
            yield _ours[0]
        finally:
            _ours.clear()
            if "ray" in sys.modules:
                sys.modules["ray"].shutdown()
                _forget_token()


def check_workers(workers: int | None) -> None:
    """Ray starts a process for each at once, before any check of memory."""
    most = _MOST_WORKERS_A_CPU * (os.cpu_count() or 1)
    if workers and workers > most:
        raise InputError(
            f"--workers {workers} is too many for {counted(os.cpu_count() or 1, 'CPU')}. Give at most {most}."
        )


def _forget_token() -> None:
    """Ray keeps the first token that it reads, but ours and the user's lie in different homes."""
    from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

    AuthenticationTokenLoader.instance().reset_cache()


def _start_patiently(workers: int | None, afterwards: contextlib.ExitStack, attempts: int = 3) -> RayPlace:
    """Ray gives its own parts a fixed time to come up, which a busy machine can miss."""
    try:
        with contextlib.ExitStack() as attempt, _environment(attempt.enter_context(marked_for_cleanup())):
            place = _start_local(workers)
            afterwards.push(attempt.pop_all())
            return place
    except RunError:
        if attempts == 1:
            raise
        return _start_patiently(workers, afterwards, attempts - 1)


def _start_local(workers: int | None) -> RayPlace:
    # Ray asks cloud metadata services where it runs, unless its home has a cluster configuration.
    home = Store().path("ray-home")
    write_atomically(home / "ray_bootstrap_config.yaml", "{}\n")
    _make_token(home / ".ray" / "auth_token")
    changes = QUIET_RAY | {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "HOME": str(home),
        "PYTHONUSERBASE": site.getuserbase(),
        "JAVA_HOME": str(find_java().bin.parent),
    }
    with _environment(changes | _short_temporary_folder()):
        import ray
        from ray._private import ray_constants

        # These are read on import, which the caller may have done before us.
        ray_constants.ENABLE_RAY_CLUSTER = ray_constants.RAY_ENABLE_UV_RUN_RUNTIME_ENV = False
        _forget_token()
        try:
            ray.init(
                address="local",
                num_cpus=workers,
                num_gpus=0,
                include_dashboard=False,
                object_store_memory=_OBJECT_STORE_BYTES,
                logging_level=logging.ERROR,
                log_to_driver=False,
            )
        except Exception as error:  # Ray raises plain Exception for a node that does not come up.
            raise RunError(f"Ray did not start. If this machine is busy, try again later. Ray said: {error}") from None
    return RayPlace("this machine", True)


def _short_temporary_folder() -> dict[str, str]:
    """Ray's sockets lie deep in it, and a socket's whole path may have little over 100 bytes."""
    folder = os.environ.get("RAY_TMPDIR") or (os.environ.get("TMPDIR", "") if sys.platform == "linux" else "")
    if len(os.fsencode(folder)) <= _LONGEST_TEMPORARY_FOLDER:
        return {}
    if not os.access("/tmp", os.W_OK):
        limit = f"at most {_LONGEST_TEMPORARY_FOLDER} characters"
        raise InputError(f"{folder} is too long a path for Ray's sockets. Set RAY_TMPDIR to a folder of {limit}.")
    return {"RAY_TMPDIR": "/tmp"}


def _make_token(path: Path) -> None:
    """Ray would make it too, but with a log line on standard output."""
    path.parent.mkdir(mode=0o700, exist_ok=True)
    with FileLock(path.with_suffix(".lock")):
        if not path.exists() or not path.read_bytes():
            write_atomically(path, secrets.token_hex(32))
            path.chmod(0o600)


def _join(address: str) -> RayPlace:
    if address != "auto":
        _check_reachable(address)
    with _environment(QUIET_RAY):
        import ray

        try:
            ray.init(address=address, logging_level=logging.ERROR, log_to_driver=False)
        except Exception as error:
            raise RunError(f"--address {address}: cannot join a Ray cluster there: {error}") from None
    return RayPlace(f"the Ray cluster at {ray.get_runtime_context().gcs_address}", False)


def _check_reachable(address: str) -> None:
    """Ray would retry for many minutes."""
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"--address {address}: write auto or HOST:PORT. From outside the cluster, use --cluster FILE.")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
    except (OSError, UnicodeError) as error:
        raise RunError(f"--address {address}: nothing answers ({error}). Start Ray there, or leave it out.") from None
