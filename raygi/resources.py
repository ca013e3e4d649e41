"""Where and with what means the work is done."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from raygi._moved import lent_by
from raygi.errors import InputError, as_list, bounded

__getattr__ = lent_by(__name__, "engines.prepare")


@dataclass(frozen=True)
class Resources:
    """Results depend on `one_home`, `java_options`, a `timeout` that is reached, and `workers` without a window."""

    workers: int | None = None
    """One for each CPU that Ray has, if None."""
    address: str | None = None
    """Of a running Ray cluster, or `local`. If None, a Ray that the caller has started is used, else a local one."""
    one_home: str | Path | None = None
    """If None, the ONE that the scenario was read for."""
    heap_mb: int | None = None
    """For each JVM; estimated from the scenario if None."""
    timeout: float = 3600
    """Seconds after which a simulation counts as hung."""
    cluster: str | Path | None = None
    """The file of a `ray up` cluster to run on. If None, one that was brought up from the working folder is used."""
    java_options: Sequence[str] = ()
    """For the JVMs that run the user's code, after those in their one.sh."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "java_options", tuple(as_list(self.java_options)))
        for name, flag, least in (
            ("workers", "--workers", 1),
            ("heap_mb", "--heap", 32),
            ("timeout", "--timeout", 1e-3),
        ):
            if (value := getattr(self, name)) is not None or name == "timeout":
                object.__setattr__(self, name, bounded(flag, value, least, 10**9))
        if self.address and self.cluster:
            raise InputError("--address, --cluster and --local each say where to run. Give only one.")
