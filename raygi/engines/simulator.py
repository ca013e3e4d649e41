"""Simulates in one warm JVM, and tells a bad candidate from a broken worker."""

import time
from collections.abc import Mapping, Sequence
from typing import Self

from raygi.engines import choose_engine, one
from raygi.engines.fast import replay
from raygi.engines.jobs import Confirmation, Job, Recording, Simulation, Survey
from raygi.engines.mutants import run_mutant
from raygi.engines.stock import confirm
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.files import temporary_beside
from raygi.genomes.base import Mutant
from raygi.jvm.java import find_java
from raygi.jvm.process import JvmProcess, Reply
from raygi.result import Metrics, Result
from raygi.routers import Router
from raygi.scenario import Case
from raygi.store import Store

_PATIENCE = 24 * 3600.0
"""Seconds allowed for work that runs no candidate."""
_MOST_KILLS = 5
_FEWEST_RELAYS_EACH = 50


class WorkerFaultError(RunError):
    """The machine failed, not the candidate. The same work may succeed on another worker."""


class Simulator:
    """The store must hold the toolkit's jars and the case's files. The JVM starts when it is first needed."""

    def __init__(self, spec: JvmSpec, store: Store, in_a_hurry: bool = False) -> None:
        self._spec, self.toolkit, self.store, self.in_a_hurry = spec, spec.toolkit, store, in_a_hurry
        self._recording_seconds, self._relays_each = 0.0, 0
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
            toolkit = self.toolkit
            self._jvm = JvmProcess(
                find_java(), self.store.root, toolkit.engine_jar, self._spec.heap_mb, self._spec.roomy
            )
            status, text, *_ = self._jvm.greeting()
            if status != "ok":
                raise WorkerFaultError(f"A worker JVM did not start: {text}")
            if int(text) != toolkit.java_major:
                raise RunError(f"A worker has Java {text}, the driver {toolkit.java_major}. Install the same on all.")
        return self._jvm.pid

    def rehearse(self, case: Case, router: Router, settings: Mapping[str, str]) -> str:
        """What ONE says if it cannot build a world from these settings; else nothing."""
        classes = one.router_classes(self, case, router) if router.sources else {}
        status, text, *_ = self._ask(
            {"do": "check", **classes, **one.start_request(self.toolkit, case, settings)}, _PATIENCE
        )
        return "" if status == "ok" else " ".join(text.split()).rstrip(".")

    def fingerprints(self, names: Sequence[str]) -> dict[str, str]:
        request = {"do": "fingerprint", "oneJar": self.toolkit.one_jar, "classes": "\n".join(names)}
        status, text, *_ = self._ask(request, _PATIENCE)
        if status != "ok":
            raise InputError(f"raygi cannot drive this ONE: a class file is damaged ({text}). Build it again.")
        return dict(zip(names, text.split(), strict=True))

    def record(self, case: Case) -> None:
        """Makes sure that the store has the case's contacts."""
        name = self.toolkit.recording_of(case)
        is_checked = name in self._recorded and self.store.path(name).exists()
        if not is_checked and self.store.read(name) is None:
            partial, start = temporary_beside(self.store.path(name)), time.perf_counter()
            try:
                output = partial.relative_to(self.store.root).as_posix()
                status, text, *_ = self._ask(one.recording_request(self.toolkit, case, output), _PATIENCE)
                if status != "ok":
                    raise _refusal(case, text)
                partial.replace(self.store.path(name))
            finally:
                partial.unlink(missing_ok=True)
                self._recording_seconds += time.perf_counter() - start
        self._recorded.add(name)

    def count_contacts(self, case: Case) -> int:
        self.record(case)
        return int(self._ask({"do": "count", "recording": self.toolkit.recording_of(case)}, _PATIENCE).text)

    def do(self, job: Job) -> Result:
        if isinstance(job, Recording):
            self.record(job.case)
            return Result("ok")
        if isinstance(job, Confirmation):
            return confirm(self.store.path(self.toolkit.one_jar), self.toolkit.defaults, self.store, *job)
        if isinstance(job, Survey):
            reply = replay(self, job.case, {f"router.{key}": value for key, value in job.router.items()})
            return Result("ok", files={"survey": reply.text.encode()} if reply.status == "ok" else {})
        return self._simulate(job)

    def _simulate(self, job: Simulation) -> Result:
        """Only `fast` can stop a candidate that thrashes."""
        self._relays_each = most = max(_FEWEST_RELAYS_EACH, job.case.scenario.hosts // 3) * job.cuts_off
        try:
            result, _ = self.report(job.case, job.router)
        finally:
            self._relays_each = 0
        if result.status == "thrashing":
            return result._replace(status="invalid", reason=f"it thrashes: over {most} relays for each message")
        return result

    def report(self, case: Case, router: Router) -> tuple[Result, str]:
        """The result, and the text of the MessageStatsReport if it is ok."""
        engine = choose_engine(self.toolkit, case.scenario, router).engine
        self.start()
        start, self._recording_seconds = time.perf_counter(), 0.0
        is_mutant = isinstance(router.program, Mutant)
        reply = run_mutant(engine, self, case, router) if is_mutant else engine.run(self, case, router)
        seconds, name = time.perf_counter() - start - self._recording_seconds, reply.engine or engine.name
        if reply.status == "refused":
            raise _refusal(case, reply.text)
        if reply.status != "ok":
            return Result("error" if reply.status == "exited" else reply.status, None, reply.text, name, seconds), ""
        metrics, lifetime = Metrics.parse(reply.text), case.scenario.lifetime
        return Result("ok", metrics, None, name, seconds, None, reply.notes, reply.files, lifetime), reply.text

    def ask(self, request: Mapping[str, str]) -> Reply:
        terms = {"stagesKept": str(self._spec.stages_kept), "relaysEach": str(self._relays_each)}
        return self._ask({**request, **terms}, self._spec.timeout)

    def _ask(self, request: Mapping[str, str], timeout: float) -> Reply:
        """A failure is the request's own only if it happens again in a new JVM."""
        failures = kills = 0
        while True:
            self.start()
            assert self._jvm
            reply = self._jvm.ask(request, timeout)
            if reply.status in ("ok", "invalid", "refused", "thrashing"):
                return reply
            self.close()
            if reply.status == "killed":
                kills += 1
            else:
                failures += 1
            if reply.status == "io" or kills == _MOST_KILLS:
                raise WorkerFaultError(f"A worker cannot go on: {reply.text}")
            if failures == 2 and reply.status == "memory" and "mostSteps" in request:
                return Reply("error", "it fills the heap, which is enough for the original")
            if failures == 2 and reply.status == "memory":
                heap = self._spec.heap_mb
                raise RunError(f"A worker ran out of its {heap} MB of heap. Give it more, such as --heap {2 * heap}.")
            if failures == 2:
                return reply


def _refusal(case: Case, text: str) -> InputError:
    return InputError(f"{case.scenario.name} cannot be run with seed {case.seed}: {' '.join(text.split())}.")
