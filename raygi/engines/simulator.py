"""Simulates in one warm JVM, and tells a bad candidate from a broken worker."""

import time
from collections.abc import Mapping, Sequence
from typing import Self

from raygi._moved import released_method, renamed_argument
from raygi.engines import choose_engine, one, recordings
from raygi.engines.base import Jvm
from raygi.engines.fallback import run_on_a_fit_engine
from raygi.engines.fast import replay
from raygi.engines.jobs import Confirmation, Job, Listing, Probing, Recording, Simulation, Surveying
from raygi.engines.jvms import Jvms
from raygi.engines.jvms import WorkerFaultError as WorkerFaultError
from raygi.engines.known import Method, parse_methods
from raygi.engines.mutants import run_mutant, run_probed
from raygi.engines.repeating import WithFields, warnings_for
from raygi.engines.stock import Stock, as_exported
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, RunError
from raygi.files import temporary_beside
from raygi.jvm.process import Reply
from raygi.notes import WARNING
from raygi.result import THRASHES, Fates, Metrics, Result, prints_counts
from raygi.routers import Router
from raygi.scenario import Case
from raygi.store import Store

_PATIENCE = 24 * 3600.0
"""Seconds allowed for work that runs no candidate."""
_MOST_KILLS = 5
_FEWEST_RELAYS_EACH = 50


class Simulator:
    """The store must hold the toolkit's jars and the case's files. The JVM starts when it is first needed."""

    @renamed_argument("in_a_hurry", "is_single_run")
    def __init__(self, spec: JvmSpec, store: Store, is_single_run: bool = False) -> None:
        self._spec, self.toolkit, self.store = spec, spec.toolkit, store
        self.is_single_run, self.has_few_runs = is_single_run, spec.has_few_runs
        self.only_steers = False
        self._recording_seconds, self._relays_each = 0.0, 0
        self.recording_timeout = _PATIENCE
        self._jvms = Jvms(spec, store)
        self._recorded: dict[str, recordings.Note] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._jvms.close()

    def abandon(self) -> None:
        """From another thread: ends the work under way, and lets no more begin."""
        self._jvms.abandon()

    def start(self) -> int:
        """Returns the JVM's process id."""
        return self._jvms.start().pid

    def rehearse(self, case: Case, router: Router, settings: Mapping[str, str]) -> str:
        """What ONE says if it cannot build a world from these settings; else nothing."""
        classes = one.router_classes(self, case, router) if router.sources else {}
        reply = self._ask({"do": "check", **classes, **one.start_request(self.toolkit, case, settings)}, _PATIENCE)
        if reply.status in ("ok", "beyond"):
            return ""
        # The failure may be raygi's own.
        briefly = one.start_request(self.toolkit, case, {**settings, "Scenario.endTime": "0.001"})
        if reply.status != "refused" and self._ask({"do": "stock", **classes, **briefly}, _PATIENCE).status == "ok":
            return ""
        return " ".join(reply.text.split()).rstrip(".")

    def methods_of(self, classes: Sequence[str]) -> dict[str, Method]:
        return parse_methods(self.examine("fingerprint", classes="\n".join(classes)))

    fingerprints = released_method("fingerprints")

    def examine(self, question: str, **fields: str) -> str:
        """What the worker finds in the ONE's class files."""
        status, text, *_ = self._ask({"do": question, "oneJar": self.toolkit.one_jar, **fields}, _PATIENCE)
        if status != "ok":
            raise InputError(f"raygi cannot drive this ONE: a class file is damaged ({text}). Build it again.")
        return text

    def record(self, case: Case) -> str:
        """Makes sure that the store has the case's contacts. If the user's ONE cannot record them, returns why."""
        name = self.toolkit.recording_of(case)
        note = self._recorded.get(name)
        if note and not note.holds():
            # The JVM keeps recordings by name.
            self.close()
        if not (note and note.holds() and self.store.path(name).exists()):
            start = time.perf_counter()
            note = self._recorded[name] = recordings.find(self.store, name) or self._record(case, name)
            self._recording_seconds += time.perf_counter() - start
        return note.failure

    def _record(self, case: Case, name: str) -> recordings.Note:
        partial = temporary_beside(self.store.path(name))
        try:
            request = one.recording_request(self.toolkit, case, partial.relative_to(self.store.root).as_posix())
            reply = self._ask(request, self.recording_timeout)
            if reply.status == "refused" or (reply.status != "ok" and request["recorder"] == "fast"):
                raise _refusal(case, reply.text)
            failure = "" if reply.status == "ok" else f"its contacts cannot be recorded apart: {reply.text}"
            folder = self._jvms.folder(request.get("folder", ""))
            return recordings.keep(self.store, name, partial, recordings.Note(failure, str(folder), reply.effects.seen))
        finally:
            partial.unlink(missing_ok=True)

    def count_contacts(self, case: Case) -> int:
        if failure := self.record(case):
            raise _refusal(case, failure)
        return int(self._ask({"do": "count", "recording": self.toolkit.recording_of(case)}, _PATIENCE).text)

    def _contacts(self, case: Case) -> bytes:
        fields = {
            "recording": self.toolkit.recording_of(case),
            "settings": case.text,
            "hosts": str(case.scenario.hosts),
        }
        return self._ask({"do": "contacts", **fields}, _PATIENCE).text.encode()

    def do(self, job: Job) -> Result:
        if isinstance(job, Recording):
            self.record(job.case)
            return Result("ok")
        if isinstance(job, Confirmation):
            return self._confirm(job)
        if isinstance(job, Listing):
            return Result("ok", files={} if self.record(job.case) else {"contacts": self._contacts(job.case)})
        if isinstance(job, Surveying):
            reply = replay(self, job.case, {f"router.{key}": value for key, value in job.router.items()})
            return Result("ok", files={"survey": reply.text.encode()} if reply.status == "ok" else {})
        if isinstance(job, Probing):
            reply = run_probed(self, *job.router.applied_to(job.case))
            if reply.status != "ok":
                return Result("error", reason=" ".join(reply.text.split())[:200])
            return Result("ok", files={"findings": reply.text.encode()})
        return self._simulate(job)

    def _confirm(self, job: Confirmation) -> Result:
        start = time.perf_counter()
        case, router = job.router.applied_to(job.case)
        reply = Stock().run(self, case, as_exported(router, case))
        result = self.result_of(reply, job.case, time.perf_counter() - start)
        if not router.original or result.status != "ok":
            return result
        # An edit can make code matter that does not repeat its results, even if the original always does.
        patched, _ = self.report(case, router.as_files)
        warnings = [note.replace(WARNING, f"{WARNING}With the patch: ") for note in patched.notes if WARNING in note]
        return result._replace(notes=(*result.notes, *warnings))

    def _simulate(self, job: Simulation) -> Result:
        """Only `fast` can stop a candidate that thrashes."""
        self._relays_each = most = max(_FEWEST_RELAYS_EACH, job.case.scenario.hosts) if job.cuts_off else 0
        try:
            result, _ = self.report(job.case, job.router, job.explains, job.only_steers)
        finally:
            self._relays_each = 0
        if result.status == "thrashing":
            return result._replace(status="invalid", reason=f"{THRASHES}: over {most} relays for each message")
        return result

    def report(
        self, case: Case, router: Router, explains: bool = False, only_steers: bool = False
    ) -> tuple[Result, str]:
        """The result, and the text of the MessageStatsReport if it is ok."""
        given = case, router
        case, router = router.applied_to(case)
        engine = choose_engine(self.toolkit, case.scenario, router).engine

        def run(jvm: Jvm) -> Reply:
            return run_on_a_fit_engine(engine, jvm, case, router)

        self.start()
        start, self._recording_seconds = time.perf_counter(), 0.0
        jvm: Jvm = WithFields(self, {"explainsOver": repr(max(1.0, case.scenario.lifetime))}) if explains else self
        reply = run_mutant(engine, jvm, case, router, only_steers) if router.original else run(jvm)
        if reply.status == "ok" and not router.original:
            reply = reply._replace(notes=(*warnings_for(reply, run, self, *given), *reply.notes))
        seconds = time.perf_counter() - start - self._recording_seconds
        result = self.result_of(reply._replace(engine=reply.engine or engine.name), case, seconds)
        return result, reply.text if result.status == "ok" else ""

    def result_of(self, reply: Reply, case: Case, seconds: float) -> Result:
        if reply.status == "refused":
            raise _refusal(case, reply.text)
        if reply.status != "ok":
            status = reply.status if reply.status in ("invalid", "timeout", "thrashing") else "error"
            return Result(status, None, reply.text, reply.engine, seconds, effects=reply.effects)
        notes, scenario = reply.notes, case.scenario
        text = reply.remarks.get("counts", "") + reply.text
        if reply.text and reply.remarks.get("counts") and not prints_counts(reply.text):
            notes = ("Your MessageStatsReport has labels of its own, so raygi counts the messages for its log.", *notes)
        if scenario.writes_reports and not prints_counts(text):
            metrics = None
            notes = (f"{WARNING}raygi cannot count your ONE's messages, so its log has no figures.", *notes)
        else:
            metrics = Metrics.parse(text)
        result = Result("ok", metrics, None, reply.engine, seconds, None, notes, reply.files, scenario.lifetime)
        return result._replace(effects=reply.effects, fates=Fates.parse(reply.remarks), scenario=scenario.name)

    def ask(self, request: Mapping[str, str]) -> Reply:
        fields = {"stagesKept": str(self._spec.stages_kept), "relaysEach": str(self._relays_each)}
        return self._ask({**request, **fields}, self._spec.timeout)

    def _ask(self, request: Mapping[str, str], timeout: float) -> Reply:
        """A failure is the request's own only if it happens again in a new JVM."""
        failures = kills = 0
        while True:
            reply = self._jvms.ask(request, timeout)
            # What a run has done in the user's folder, or to the run after it, cannot be done again.
            is_final = "inPlace" in request or "continues" in request or reply.effects.beyond
            if is_final or reply.status in ("ok", "invalid", "refused", "thrashing", "beyond"):
                return reply
            if request["do"] != "stock":
                self.close()
            if reply.status == "killed":
                kills += 1
            else:
                failures += 2 if request["do"] == "stock" else 1
            if reply.status == "io":
                raise WorkerFaultError(
                    f"A worker cannot use its cache at {self.store.root}: {reply.text}. Check its free space and"
                    " permissions, or set RAYGI_CACHE to another folder."
                )
            if kills == _MOST_KILLS:
                raise WorkerFaultError(f"A worker cannot go on: {reply.text}")
            if failures >= 2 and reply.status == "memory" and "mostSteps" in request:
                return Reply("error", "it fills the heap, which is enough for the original")
            if failures >= 2 and reply.status == "memory":
                heap = max(self._spec.heap_mb, self._spec.most_heap_mb)
                raise RunError(f"A worker ran out of its {heap} MB of heap. Give it more, such as --heap {2 * heap}.")
            if failures >= 2:
                return reply


def _refusal(case: Case, text: str) -> InputError:
    return InputError(f"{case.scenario.name} cannot be run with seed {case.seed}: {' '.join(text.split())}.")
