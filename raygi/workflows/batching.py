"""What `one.sh -b` does, in parallel: the runs of a sweep, with the user's own reports in their own places."""

import dataclasses
import itertools
import json
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.cluster.remote import Head, find_head
from raygi.engines.jobs import Simulation
from raygi.engines.prepare import build_toolkit, check_router, one_for, prepare_sweep, remember_slower
from raygi.engines.simulator import Simulator
from raygi.engines.stock import STOCK
from raygi.engines.toolkit import JvmSpec, router_key
from raygi.errors import InputError, as_list, bounded
from raygi.files import digest
from raygi.jvm.one import HOW_TO_GET_ONE, defaults_name, find_one, read_classes
from raygi.jvm.options import passed_on
from raygi.notes import counted, listing, log, tell
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.routers.catalog import RouterLike
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import MANIFEST, Manifest, current_versions
from raygi.scenario import Scenario
from raygi.scenario.load import notes_beside, origin_of
from raygi.scenario.outputs import ELSEWHERE, STATISTICS
from raygi.scenario.sweep import MOST_RUNS, Vary, check_keys, combinations, parse_runs
from raygi.session.session import Session
from raygi.store import Store
from raygi.workflows.sweep.in_turn import finish_in_turn
from raygi.workflows.sweep.leaks import notes_on_leaks
from raygi.workflows.sweep.making import Making
from raygi.workflows.sweep.outbox import Outbox
from raygi.workflows.sweep.placing import Placer
from raygi.workflows.sweep.planning import described, read_runs, routers_of, work_of
from raygi.workflows.sweep.verifying import FEWEST_RUNS, most_different, read_finding, save_finding
from raygi.workflows.sweep.written import read_note

_FEWEST_FOR_A_CHECK, _FEWEST_FOR_RAY = 3, 30
"""Runs. Fewer would not win back the time that these take."""


class Batch(NamedTuple):
    folder: Path
    """With the log. The reports are where the settings say."""
    finished: int
    failures: dict[int, str]
    """The reason, by run."""

    def __fspath__(self) -> str:
        return str(self.folder)


def batch(
    runs: int | str = 1,
    files: str | Path | Sequence[str | Path] = (),
    overrides: Mapping[str, object] | Sequence[str] = (),
    *,
    routers: RouterLike | Sequence[RouterLike] = (),
    engine: str = "fast",
    defaults: str | Path | None = None,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
    verify: int | None = None,
    vary: Vary = (),
) -> Batch:
    """Makes runs 1 to N, or A to B for "A:B". The same call again makes only those whose reports are not there.

    `routers` are Java files for classes that the settings name. One that they do not name replaces their routers.
    `verify` is how many runs stock ONE makes too; by default one, in a sweep of ten or more. `vary` gives
    several values for some settings, and the runs are made for every combination.
    """
    resources, home = resources or Resources(), find_one((resources or Resources()).one_home)
    if verify is not None and bounded("--verify", verify, 0, MOST_RUNS) and home is None:
        raise InputError(f"--verify sets runs against The ONE. {HOW_TO_GET_ONE}")
    files = as_list(files) or [defaults_name(read_classes(home) if home else None)]
    origin = origin_of(files, overrides, engine=engine, defaults=defaults)
    scenarios, failures = read_runs(origin, parse_runs(str(runs)), vary, home, observer)
    total = len(scenarios) + len(failures)
    chosen = routers_of(scenarios, as_list(routers))
    java = "".join(dict.fromkeys(text for router in chosen.values() for _, text in router.sources))
    unlike = {tuple(scenario.notes): scenario for scenario in scenarios.values()}
    for note in dict.fromkeys(note for scenario in unlike.values() for note in notes_beside(scenario, java)):
        log.warning(note)
    for scenario in itertools.islice(scenarios.values(), 1):
        check_keys(scenario, combinations(vary)[0], "--vary", java)
    toolkit = build_toolkit(Store(), one_for(list(scenarios.values()), resources), resources.java_options)
    for run in list(scenarios):
        try:
            check_router(toolkit, scenarios[run], chosen[run])
        except InputError as error:
            failures[run] = str(error)
            del scenarios[run]
    if not scenarios:
        raise InputError(next(iter(failures.values())))
    spec = prepare_sweep([(scenario, chosen[run]) for run, scenario in scenarios.items()], resources, toolkit)
    others = dict.fromkeys(name for each in scenarios.values() for name in each.reports if name != STATISTICS)
    if others and home is None:
        log.warning(f"With no ONE only {STATISTICS} is written, not {listing(others, 20)}. Give --one-home for those.")

    work = {run: Simulation(scenario.case(), chosen[run]) for run, scenario in scenarios.items()}
    manifest = Manifest(list(scenarios.values()), None, current_versions(spec), arrangements=list(spec.arrangements))
    manifest.sweep = {"key": _key(work, spec, engine), "routers": [described(chosen[run]) for run in work]}
    manifest.sweep["numbers"] = list(work)
    folder = _folder_for(manifest, out)
    with sole_writer(folder):
        _make_and_place(folder, manifest, spec, resources, observer, verify)
    failures |= {run: failure for run in work if (failure := read_note(folder, run).failure)}
    return Batch(folder, total - len(failures), dict(sorted(failures.items())))


def _make_and_place(
    folder: Path, manifest: Manifest, spec: JvmSpec, resources: Resources, observer: Observer | None, verify: int | None
) -> None:
    assert manifest.sweep
    earlier = Manifest.load(folder) if (folder / MANIFEST).exists() else None
    head = find_head(resources, earlier)
    running = bool(head and earlier and head.catch_up(folder))
    work = work_of(manifest)
    placer = Placer(folder, work, Path.cwd())
    _heed_head(folder, placer)
    to_verify = _runs_to_verify(folder, work, spec, verify, bool(placer.pending))
    manifest.cluster = earlier.cluster if earlier and head else None
    manifest.sweep |= {"pending": list(placer.pending), "verify": to_verify}
    manifest.save(folder)
    if len(placer.pending) < len(work):
        have = counted(len(work) - len(placer.pending), "run has its", "runs have their")
        log.warning(f"{have} reports already. Only the rest are made.")
    try:
        if head and (placer.pending or to_verify):
            _make_on_cluster(head, folder, placer, spec, resources, observer, running)
        elif to_verify or not all(run in Outbox(folder) for run in placer.pending):
            _make(folder, spec, resources, observer, placer)
    finally:
        if (finding := read_finding(folder)) and finding.engine:
            slower = {router_key(case.scenario, router): finding.engine for case, router, *_ in work.values()}
            remember_slower(spec.toolkit, Store(), slower)
    _finish(folder, work, placer, spec, observer)


def _runs_to_verify(
    folder: Path, work: Mapping[int, Simulation], spec: JvmSpec, verify: int | None, has_pending: bool
) -> list[int]:
    scenarios = {run: job.case.scenario for run, job in work.items()}
    if verify is None:
        is_stock = all(scenario.engine == STOCK for scenario in scenarios.values())
        is_due = has_pending and len(work) >= FEWEST_RUNS and read_finding(folder) is None
        verify = int(is_due and bool(spec.toolkit.one_jar) and not is_stock)
    return most_different(scenarios, verify)


def _make_on_cluster(
    head: Head,
    folder: Path,
    placer: Placer,
    spec: JvmSpec,
    resources: Resources,
    observer: Observer | None,
    running: bool,
) -> None:
    head.carry_out(folder, spec, resources, observer, running)
    _heed_head(folder, placer)
    # Once files are put in place, the head's copy of the log is out of date, and must never be fetched over this one.
    manifest = Manifest.load(folder)
    assert manifest.cluster
    manifest.cluster["job"] = uuid.uuid4().hex
    manifest.save(folder)


def _heed_head(folder: Path, placer: Placer) -> None:
    """A head that has found a difference has made every run again."""
    finding = read_finding(folder)
    if finding and finding.starts_over:
        placer.start_over()
        save_finding(folder, finding._replace(starts_over=False))


def _finish(
    folder: Path, work: Mapping[int, Simulation], placer: Placer, spec: JvmSpec, observer: Observer | None
) -> None:
    """Puts in place what is left, and says where the files cannot be those of `one.sh -b`."""
    with Simulator(spec, Store()) as simulator:
        finish_in_turn(folder, work, placer, simulator, observer)
        Outbox(folder).clear()
        notes = {run: note for run in work if not (note := read_note(folder, run)).failure}
        key = digest(repr((spec.toolkit.identity, notes, [job.case.key for job in work.values()])))
        leaks = json.loads(Store().remember(key, lambda: json.dumps(notes_on_leaks(notes, work, simulator))))
    for text in dict.fromkeys([*(text for note in notes.values() for text in note.warnings), *leaks]):
        tell(text)


def _key(work: Mapping[int, Simulation], spec: JvmSpec, engine: str) -> str:
    runs = [
        (case.settings_key, router.logic.text if router.program else router.name, router.sources)
        for case, router, *_ in work.values()
    ]
    folder = next(iter(work.values())).case.scenario.origin["folder"]
    return digest(repr((runs, spec.one_digest, engine, folder, *passed_on(spec.toolkit.java_options))))


def _folder_for(manifest: Manifest, out: str | Path | None) -> Path:
    """The same sweep gets the same folder, which is how it resumes."""
    assert manifest.sweep
    folder = Path(out or f"runs/batch-{manifest.sweep['key'][:12]}")
    if not (folder / MANIFEST).exists():
        return folder if not out and folder.exists() else create_folder(folder, "")
    earlier = Manifest.load(folder)
    if (earlier.sweep or {}).get("key") != manifest.sweep["key"] and not _is_same_as_released(earlier, manifest):
        raise InputError(f"--out {folder} holds other work, or the settings or classes have changed. Choose a new one.")
    return folder


def _is_same_as_released(earlier: Manifest, now: Manifest) -> bool:
    """An earlier release left Java's options out of a sweep's key, and put stand-ins for some paths in."""
    if not (earlier.sweep and now.sweep) or "verify" in earlier.sweep or len(earlier.scenarios) != len(now.scenarios):
        return False

    def is_same(was: Scenario, new: Scenario) -> bool:
        changed = {key for key in was.settings | new.settings if was.settings.get(key) != new.settings.get(key)}
        return was.origin == new.origin and all(
            was.settings.get(key, "").startswith((ELSEWHERE, "files/")) and new.settings.get(key) not in new.files
            for key in changed
        )

    same_classes = earlier.versions.get("one_used") == now.versions["one_used"]
    same_routers = earlier.sweep["routers"] == json.loads(json.dumps(now.sweep["routers"]))
    return same_classes and same_routers and all(map(is_same, earlier.scenarios, now.scenarios))


def _make(folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None, placer: Placer | None) -> None:
    manifest = Manifest.load(folder)
    assert manifest.sweep
    pending = list(placer.pending) if placer else manifest.sweep["pending"]
    few, needs_no_ray = len(pending) < _FEWEST_FOR_A_CHECK, len(pending) < _FEWEST_FOR_RAY
    spec = dataclasses.replace(spec, has_few_runs=few, needs_no_ray=needs_no_ray)
    session = Session.on(folder, manifest.scenarios[:1], spec, resources, observer)
    session.progress.title = counted(len(manifest.scenarios), "run")
    with session:
        session.run(Making(session, folder, work_of(manifest), placer).make(pending, manifest.sweep.get("verify", [])))


def carry_out(
    folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None, working_folder: Path | None = None
) -> None:
    """Makes the runs that the folder's manifest lists as pending. Without a working folder, they stay in its outbox."""
    work = work_of(Manifest.load(folder))
    placer = Placer(folder, work, working_folder) if working_folder else None
    _make(folder, spec, resources, observer, placer)
    if placer:
        _finish(folder, work, placer, spec, observer)
