"""Makes the runs that cannot go side by side, one after another, on the machine that has the user's folder."""

import dataclasses
import time
from collections.abc import Mapping
from pathlib import Path

from raygi.engines.jobs import Simulation
from raygi.engines.repeating import WithFields
from raygi.engines.simulator import Simulator
from raygi.engines.stock import Stock
from raygi.errors import InputError
from raygi.notes import counted, log, tell
from raygi.progress import Observer, Progress
from raygi.result import Result
from raygi.scenario.load import reload
from raygi.workflows.sweep.outbox import Outbox
from raygi.workflows.sweep.placing import Placer
from raygi.workflows.sweep.verifying import Finding, no_quicker_than, read_finding


def finish_in_turn(
    folder: Path, work: Mapping[int, Simulation], placer: Placer, simulator: Simulator, observer: Observer | None
) -> None:
    outbox, engine, start = Outbox(folder), (read_finding(folder) or Finding()).engine, time.monotonic()
    progress = Progress(counted(len(work), "run"), "this machine", "one run after another", total=len(placer.pending))
    for run in list(placer.pending):
        result = outbox.get(run) if run in outbox else None
        if result is None or not placer.can_place(run, result):
            if observer:
                observer(dataclasses.replace(progress, seconds=time.monotonic() - start))
            result = _make(no_quicker_than(engine, work[run]), result, placer.inputs_have_changed(run), simulator)
            outbox.put(run, result)
        for note in result.notes:
            tell(note)
        placer.place(run, result)
        progress.done += 1


def _make(job: Simulation, earlier: Result | None, has_new_inputs: bool, simulator: Simulator) -> Result:
    if not (earlier and earlier.effects.beyond):
        log.info("The runs read files that other runs write, so they go one after another.")
    try:
        case = job.case
        if has_new_inputs:
            case = dataclasses.replace(reload(case.scenario), engine=case.scenario.engine).case()
        result, _ = simulator.report(case, job.router)
        if not result.effects.beyond:
            return result
        log.info(f"Your code {result.effects.beyond}, so stock ONE makes such runs in your folder, one after another.")
        start = time.perf_counter()
        reply = Stock().run(WithFields(simulator, {"inPlace": "true"}), case, job.router)
        return simulator.result_of(reply, case, time.perf_counter() - start)
    except InputError as error:
        return Result("error", reason=str(error))
