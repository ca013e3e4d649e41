"""Makes the runs of a sweep side by side, on Ray's workers."""

import asyncio
from collections.abc import Mapping, Sequence
from pathlib import Path

from raygi.engines import needs_recording
from raygi.engines.jobs import Simulation
from raygi.engines.stock import STOCK
from raygi.errors import InputError
from raygi.result import Result
from raygi.session.session import Session
from raygi.workflows.sweep.outbox import Outbox
from raygi.workflows.sweep.placing import Placer
from raygi.workflows.sweep.verifying import Finding, no_quicker_than, read_finding, save_finding, together, verify

_FIRST = -2.0
_RUNS_SHOWN = 8


class Making:
    """Without a placer, as on a cluster's head, all runs stay in the outbox."""

    def __init__(self, session: Session, folder: Path, work: Mapping[int, Simulation], placer: Placer | None) -> None:
        self._session, self._folder, self._work, self._placer = session, folder, work, placer
        self._outbox, self._progress = Outbox(folder), session.progress
        self._engine = (read_finding(folder) or Finding()).engine
        self._tasks: dict[int, asyncio.Task[None]] = {}

    async def make(self, pending: Sequence[int], to_verify: Sequence[int]) -> None:
        """Returns early if the runs turn out to depend on each other, so that they must go one after another."""
        self._progress.phase, self._progress.total = "simulating", len(pending)
        self._session.evaluator.start_clock()
        try:
            self._start(pending, to_verify)
            # Nothing is put in place before this, because lines that are added to a file cannot be taken back.
            if to_verify and await self._verify(to_verify):
                self._start_over()
            if self._placer:
                await self._place(self._placer)
            else:
                await asyncio.gather(*self._tasks.values())
        finally:
            for task in self._tasks.values():
                task.cancel()

    def _start(self, runs: Sequence[int], urgent: Sequence[int] = ()) -> None:
        # A router's first run finds the mode in which its others may be made.
        leaders: dict[object, asyncio.Task[None]] = {}
        spec = self._session.runner.pool.spec
        for run in runs:
            scenario = self._work[run].case.scenario
            kind = (*scenario.routers, scenario.case(0).contacts_key)
            priority = -1 / run if kind not in leaders else 0 if run in urgent else run
            leader = None if spec.has_few_runs else leaders.get(kind)
            self._tasks[run] = asyncio.create_task(self._make(run, leader, priority))
            leaders.setdefault(kind, self._tasks[run])
            job = no_quicker_than(self._engine, self._work[run])
            if not spec.has_few_runs and run not in self._outbox and needs_recording(spec.toolkit, job):
                # This gives the other workers something to do until the leader is done.
                self._session.runner.record(job.case, priority - 0.5)

    async def _make(self, run: int, leader: "asyncio.Task[None] | None", priority: float) -> None:
        if leader:
            await asyncio.wait([leader])
        if run not in self._outbox:
            self._outbox.put(run, result := await self._simulate(run, self._engine, priority))
            self._progress.evaluations += 1
            self._progress.failures += result.status != "ok" and not result.effects.beyond
            self._show(run, result)
            self._say(result.notes)
        self._progress.done += 1

    def _show(self, run: int, result: Result) -> None:
        delivery = f"{result.delivery:.4f}" if result.metrics else "" if result.status == "ok" else "failed"
        row = [str(run), self._work[run].case.scenario.name, result.engine or "", f"{result.seconds:.1f}", delivery]
        self._progress.latest_runs = [*self._progress.latest_runs, row][-_RUNS_SHOWN:]

    def _say(self, notes: Sequence[str]) -> None:
        self._progress.notes += [note for note in notes if note not in self._progress.notes]

    async def _simulate(self, run: int, engine: str, priority: float) -> Result:
        try:
            return await self._session.runner.submit(no_quicker_than(engine, self._work[run]), priority)
        except InputError as error:
            return Result("error", reason=str(error))

    async def _verify(self, runs: Sequence[int]) -> bool:
        """Tells whether the sweep has to be made again."""

        async def ours(run: int) -> Result:
            if run not in self._tasks:
                return await self._simulate(run, self._engine, 0)
            await self._tasks[run]
            return self._outbox.get(run)

        async def finding_on(run: int) -> Finding:
            results = await asyncio.gather(ours(run), self._simulate(run, STOCK, _FIRST))
            return await verify(run, *results, lambda engine: self._simulate(run, engine, _FIRST))

        finding = together(await asyncio.gather(*map(finding_on, runs)))
        self._say(finding.notes)
        if finding.engine:
            await self._withdraw_all()
        self._engine = finding.engine or self._engine
        save_finding(self._folder, Finding(finding.notes, self._engine, bool(finding.engine) and not self._placer))
        return bool(finding.engine)

    async def _withdraw_all(self) -> None:
        for task in self._tasks.values():
            task.cancel()
        await asyncio.gather(*self._tasks.values(), return_exceptions=True)
        self._outbox.clear()
        if self._placer:
            self._placer.start_over()

    def _start_over(self) -> None:
        self._progress.done, self._progress.total = 0, len(self._work)
        self._start(list(self._work))

    async def _place(self, placer: Placer) -> None:
        # A first run often makes a folder or a heading that the others only look for. They then get one more try.
        may_try_again = self._session.runner.place.is_local
        for run in list(placer.pending):
            await self._tasks[run]
            result = self._outbox.get(run)
            if may_try_again and not result.effects.beyond and not placer.can_place(run, result):
                may_try_again = False
                self._try_again(placer)
                await self._tasks[run]
                result = self._outbox.get(run)
            if not placer.can_place(run, result):
                return
            placer.place(run, result)

    def _try_again(self, placer: Placer) -> None:
        """The runs under way may have seen the old files too."""
        again = [
            run for run in placer.pending if run not in self._outbox or not placer.can_place(run, self._outbox.get(run))
        ]
        for run in again:
            self._progress.done -= not self._tasks[run].cancel()
            self._outbox.discard(run)
        self._start(again)
