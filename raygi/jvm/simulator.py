"""Simulates in one warm JVM, and tells a bad candidate from a broken worker."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from raygi.errors import InputError, RunError
from raygi.files import temporary_beside
from raygi.jvm import requests
from raygi.jvm.build import Toolkit
from raygi.jvm.java import find_java
from raygi.jvm.process import JvmProcess, Reply
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.scenario import Case
from raygi.store import Store

_PATIENCE = 24 * 3600.0
"""Seconds allowed for work that runs no candidate."""
_MOST_KILLS = 5
FEWEST_STAGES_KEPT = 6


class WorkerFaultError(RunError):
    """The machine failed, not the candidate. The same work may succeed on another worker."""


@dataclass(frozen=True)
class JvmSpec:
    toolkit: Toolkit
    heap_mb: int
    timeout: float
    stages_kept: int = FEWEST_STAGES_KEPT
    """How many cases the fast engine keeps ready."""


class Simulator:
    """The store must hold the toolkit's jars and the case's files. The JVM starts when it is first needed."""

    def __init__(self, spec: JvmSpec, store: Store) -> None:
        self._spec, self._store = spec, store
        self._jvm: JvmProcess | None = None
        self._recorded: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._jvm:
            self._jvm.close()
            self._jvm = None

    def start(self) -> int:
        """Returns the JVM's process id."""
        if self._jvm is None or not self._jvm.alive:
            self.close()
            toolkit = self._spec.toolkit
            self._jvm = JvmProcess(find_java(), self._store.root, toolkit.engine_jar, self._spec.heap_mb)
            status, text = self._jvm.greeting()
            if status != "ok":
                raise WorkerFaultError(f"A worker JVM did not start: {text}")
            if int(text) != toolkit.java_major:
                raise RunError(f"A worker has Java {text}, the driver {toolkit.java_major}. Install the same on all.")
        return self._jvm.pid

    def rehearse(self, case: Case, router: Router) -> None:
        status, text = self._ask(requests.rehearsal(self._spec.toolkit, case, router), _PATIENCE)
        if status != "ok":
            raise InputError(f"The ONE refuses {case.scenario.name}: {' '.join(text.split())}. Correct that setting.")

    def record(self, case: Case) -> None:
        """Makes sure that the store has the case's contacts."""
        name = self._spec.toolkit.recording_of(case)
        if name not in self._recorded and self._store.read(name) is None:
            partial = temporary_beside(self._store.path(name))
            try:
                output = partial.relative_to(self._store.root).as_posix()
                status, text = self._ask(requests.recording(self._spec.toolkit, case, output), _PATIENCE)
                if status != "ok":
                    raise RunError(f"Recording {case.scenario.name} with seed {case.seed} failed: {text}")
                partial.replace(self._store.path(name))
            finally:
                partial.unlink(missing_ok=True)
        self._recorded.add(name)

    def count_contacts(self, case: Case) -> int:
        self.record(case)
        return int(self._ask({"do": "count", "recording": self._spec.toolkit.recording_of(case)}, _PATIENCE).text)

    def report(self, case: Case, router: Router) -> tuple[Result, str]:
        """The result, and the text of the MessageStatsReport if it is ok."""
        engine = requests.engine_for(case.scenario, router)
        if engine == "fast":
            self.record(case)
        request = requests.simulation(self._spec.toolkit, case, router) | {"stagesKept": str(self._spec.stages_kept)}
        self.start()
        start = time.perf_counter()
        status, text = self._ask(request, self._spec.timeout)
        seconds = time.perf_counter() - start
        if status != "ok":
            return Result("error" if status == "exited" else status, None, text, engine, seconds), ""
        return Result(status, Metrics.parse(text), None, engine, seconds), text

    def _ask(self, request: Mapping[str, str], timeout: float) -> Reply:
        """A failure is the request's own only if it happens again in a new JVM."""
        failures = kills = 0
        while True:
            self.start()
            assert self._jvm
            reply = self._jvm.ask(request, timeout)
            if reply.status in ("ok", "invalid"):
                return reply
            self.close()
            if reply.status == "killed":
                kills += 1
            else:
                failures += 1
            if reply.status == "io" or kills == _MOST_KILLS:
                raise WorkerFaultError(f"A worker cannot go on: {reply.text}")
            if failures == 2 and reply.status == "memory":
                heap = self._spec.heap_mb
                raise RunError(f"A worker ran out of its {heap} MB of heap. Give it more, such as --heap {2 * heap}.")
            if failures == 2:
                return reply
