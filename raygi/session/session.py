"""Warm workers for any number of evaluations."""

import asyncio
import contextlib
import dataclasses
import time
from collections.abc import Coroutine, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import pyarrow as pa

from raygi.analysis.live import in_notebook
from raygi.engines import needs_recording
from raygi.engines.jobs import Simulation
from raygi.engines.prepare import prepare_jvm
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, as_list
from raygi.genomes import Simplifier
from raygi.notes import tell
from raygi.progress import Observer, Progress
from raygi.resources import Resources
from raygi.routers import Router, router_from
from raygi.routers.catalog import AS_CONFIGURED, RouterLike
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.history import History
from raygi.runlog.manifest import MANIFEST, Manifest, current_versions
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case, Scenario
from raygi.scenario.layers import DEFAULT_PRESET
from raygi.scenario.load import Scenarios, as_scenarios, overridden
from raygi.scenario.sweep import check_keys
from raygi.search.evaluation import Subject
from raygi.session.evaluator import Evaluator
from raygi.session.runner import Runner, first_to_end

T = TypeVar("T")

_FLUSH_SECONDS = 1.0
_VARIANTS_KEPT = 64
_ANY_OF_OURS = Router("epidemic")


class Session:
    """A context manager that keeps Ray and its JVMs warm. With `out`, it also logs every row to a run folder."""

    def __init__(
        self,
        scenarios: Scenarios = DEFAULT_PRESET,
        *,
        resources: Resources | None = None,
        out: str | Path | None = None,
        observer: Observer | None = None,
    ) -> None:
        self.resources = resources or Resources()
        self.scenarios = as_scenarios(scenarios, self.resources.one_home)
        self.folder: Path | None = None
        self.progress = Progress(", ".join(scenario.name for scenario in self.scenarios))
        self._out, self._observer = out, observer or in_notebook()
        self._spec: JvmSpec | None = None
        self._exit: contextlib.ExitStack | None = None
        self._variants: dict[str, list[Scenario]] = {}
        self._notes_shown = 0
        self._checked: set[tuple[str, Router]] = set()

    @classmethod
    def on(
        cls, folder: Path, scenarios: Sequence[Scenario], spec: JvmSpec, resources: Resources, observer: Observer | None
    ) -> Self:
        """For work that is already prepared, in a run folder whose lock the caller holds."""
        session = cls(scenarios, resources=resources, observer=observer)
        session.folder, session._spec = folder, spec
        return session

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            if self._spec is None:
                self._spec = prepare_jvm(self.scenarios, [_ANY_OF_OURS], self.resources, JvmSpec.stages_kept * 2)
            if self._out is not None:
                self.folder = create_folder(self._out, "")
                stack.enter_context(sole_writer(self.folder))
                arrangements = list(self._spec.arrangements)
                Manifest(self.scenarios, None, current_versions(self._spec), arrangements=arrangements).save(
                    self.folder
                )
            config = Manifest.load(self.folder).config if self.folder and (self.folder / MANIFEST).exists() else None
            history, self.log = History(self.folder, (config and config.islands) or 1), LogWriter(self.folder)
            stack.callback(self.log.flush)
            if self._observer:
                self._observer(self.progress)
            self.runner = stack.enter_context(contextlib.closing(Runner(self._spec, self.resources)))
            self.progress.place = self.runner.place.description
            simplifier = Simplifier(any(scenario.instant_sends for scenario in self.scenarios))
            self.evaluator = Evaluator(self.runner.submit, simplifier, self.log, history, self.progress)
            self._exit = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        stack, self._exit = self._exit, None
        if stack:
            stack.close()

    def evaluate(
        self,
        routers: RouterLike | Iterable[RouterLike] = AS_CONFIGURED,
        seeds: int | Iterable[int] | None = None,
        *,
        fresh_traffic: bool = False,
        settings: Mapping[str, object] | None = None,
    ) -> pa.Table:
        """One row, with the log's columns, for each scenario, router and seed. What is known is not simulated again.

        A router is a name or a program, and the seed is the scenario's own unless some are given.
        """
        if self._exit is None:
            raise InputError("This session is not open. Use it in a with statement.")
        scenarios, chosen = self._with(settings or {}), [router_from(each) for each in as_list(routers)]
        cases = [
            [s.case(seed, fresh_traffic) for seed in as_list(seeds if seeds is not None else s.seed)] for s in scenarios
        ]
        self._check(scenarios, chosen, repr(settings))
        self.evaluator.simplifier = Simplifier(any(scenario.instant_sends for scenario in scenarios))
        self.progress.phase = "evaluating"
        work = [(Subject("test", router.label, router.name), router, own) for own in cases for router in chosen]
        with self.log.collecting() as table:
            self.run(self.evaluator.measure(work))
            return table()

    def _with(self, settings: Mapping[str, object]) -> list[Scenario]:
        if not isinstance(settings, Mapping):
            raise InputError(f"settings is {settings!r}. Give a dictionary, such as {{'Group.bufferSize': '10M'}}.")
        key = repr(settings)
        if settings and key not in self._variants:
            varied = {name: str(value) for name, value in settings.items()}
            # How a value is spelt is not worth a JVM for each one tried.
            self._variants[key] = [
                dataclasses.replace(overridden(scenario, settings), varied=varied, as_written={})
                for scenario in self.scenarios
            ]
            if len(self._variants) > _VARIANTS_KEPT:
                del self._variants[next(iter(self._variants))]
        return self._variants[key] if settings else self.scenarios

    def _check(self, scenarios: Sequence[Scenario], routers: Sequence[Router], variant: str) -> None:
        """Once for each kind of router. Workers are replaced if the work needs a larger heap."""
        assert self._spec
        new = {(variant, router.kind): router for router in routers if (variant, router.kind) not in self._checked}
        if new:
            sources = "".join(text for router in routers for _, text in router.unedited.sources)
            for scenario in scenarios:
                check_keys(scenario, scenario.varied, "settings", sources)
            spec = prepare_jvm(scenarios, new.values(), self.resources, toolkit=self._spec.toolkit)
            if spec.heap_mb > self._spec.heap_mb:
                self._spec = dataclasses.replace(self._spec, heap_mb=spec.heap_mb, roomy=spec.roomy)
                self.runner.equip(self._spec)
            self._checked.update(new)

    def run(self, work: Coroutine[Any, Any, T]) -> T:
        """Does asynchronous work on `evaluator`, with progress reports. The log is written however it ends."""

        async def logged() -> T:
            try:
                return await first_to_end(work, keep_flushing(self.log))
            except BaseException:
                self.evaluator.withdraw_all()
                raise
            finally:
                self.log.flush()

        outcome = self.runner.run(logged(), self._report)
        self._report()
        return outcome

    def flush(self) -> None:
        self.log.flush()

    def _report(self) -> None:
        progress, dispatcher = self.progress, self.runner.dispatcher
        if not progress.islands:
            progress.workers, progress.retries = dispatcher.workers, dispatcher.retries
        progress.seconds = self.evaluator.seconds()
        for note in progress.notes[self._notes_shown :]:
            tell(note)
            self._notes_shown += 1
        if self._observer:
            self._observer(progress)

    async def record(self, cases: Sequence[Case], router: Router = _ANY_OF_OURS) -> None:
        """Gets the contacts that this router needs, as a phase of its own."""
        progress, toolkit = self.progress, self.runner.pool.spec.toolkit
        recordings = [self.runner.record(case) for case in cases if needs_recording(toolkit, Simulation(case, router))]
        progress.phase, progress.done, progress.total = "recording contacts", 0, len(recordings)
        for recording in recordings:
            await recording
            progress.done += 1


async def keep_flushing(writer: LogWriter) -> None:
    """Once a second, or less often if that would take more than a twentieth of the driver's time."""
    while True:
        start = time.monotonic()
        writer.flush()
        await asyncio.sleep(max(_FLUSH_SECONDS, 20 * (time.monotonic() - start)))
