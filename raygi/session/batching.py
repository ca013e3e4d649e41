"""What `one.sh -b` does, in parallel: the runs of a sweep, with the user's own reports in their own places."""

import asyncio
import dataclasses
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.cluster.remote import find_head
from raygi.engines.jobs import Simulation
from raygi.engines.prepare import build_toolkit, check_router, one_for, prepare_sweep
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, as_list
from raygi.files import digest, is_file, write_atomically
from raygi.jvm.one import defaults_name, find_one, read_classes
from raygi.notes import listing, log
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.result import Result
from raygi.routers import Router, router_from
from raygi.routers.catalog import AS_CONFIGURED
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import MANIFEST, Manifest, current_versions
from raygi.scenario import Scenario
from raygi.scenario.load import load_run, origin_of
from raygi.scenario.outputs import STATISTICS, destination
from raygi.scenario.sweep import parse_runs
from raygi.search.evaluation import Evaluation, Subject
from raygi.session.dispatch import settled
from raygi.session.session import Session
from raygi.store import Store

_WRITTEN = "written"
"""In the run folder: for each finished run, the names and hashes of its files."""
_OUTBOX = "outbox"
"""Where a cluster's head leaves the reports, for the laptop to put in place."""


class Batch(NamedTuple):
    folder: Path
    """With the log. The reports are where the settings say."""
    finished: int
    failures: dict[int, str]
    """The reason, by run."""


def batch(
    runs: int | str = 1,
    files: str | Path | Sequence[str | Path] = (),
    overrides: Mapping[str, object] | Sequence[str] = (),
    *,
    routers: str | Path | Sequence[str | Path] = (),
    engine: str = "fast",
    defaults: str | Path | None = None,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
) -> Batch:
    """Makes runs 1 to N, or A to B for "A:B". The same call again makes only those whose reports are not there.

    `routers` are Java files for classes that the settings name. One that they do not name replaces their routers.
    """
    resources, home = resources or Resources(), find_one((resources or Resources()).one_home)
    files = as_list(files) or [defaults_name(read_classes(home) if home else None)]
    origin = origin_of(files, overrides, engine=engine, defaults=defaults)
    scenarios, failures = {}, {}
    for run in parse_runs(str(runs)):
        try:
            scenarios[run] = load_run(dataclasses.replace(origin, run=run, writes_reports=True), home)
        except InputError as error:
            failures[run] = str(error)
    for note in dict.fromkeys(note for scenario in scenarios.values() for note in scenario.notes):
        log.warning(note)
    given = [str(Path(each).absolute()) if str(each).endswith(".java") else str(each) for each in as_list(routers)]
    chosen = _routers_of(scenarios, [router_from(each) for each in given])
    toolkit = build_toolkit(Store(), one_for(list(scenarios.values()), resources))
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

    work = [(scenario.case().key, chosen[run].name, chosen[run].sources) for run, scenario in scenarios.items()]
    key = digest(repr((work, spec.one_digest, engine, origin.folder)))
    folder = _folder_for(key, out)
    with sole_writer(folder):
        earlier = Manifest.load(folder) if (folder / MANIFEST).exists() else None
        head = find_head(resources, earlier)
        running = bool(head and earlier and head.catch_up(folder))
        _empty_outbox(folder, Path.cwd())
        pending = _pending(folder, list(scenarios), Path.cwd())
        cluster = earlier.cluster if earlier else None
        manifest = Manifest(list(scenarios.values()), None, current_versions(spec), cluster)
        manifest.arrangements, manifest.sweep = list(spec.arrangements), {"key": key, "pending": pending}
        manifest.sweep["routers"] = [dataclasses.astuple(chosen[run]) for run in scenarios]
        manifest.save(folder)
        if len(pending) < len(scenarios):
            log.warning(f"{len(scenarios) - len(pending)} runs have their reports already, and are not made again.")
        if pending and head:
            try:
                head.carry_out(folder, spec, resources, observer, running)
            finally:
                _empty_outbox(folder, Path.cwd())
        elif pending:
            carry_out(folder, spec, resources, observer, Path.cwd())
    failures |= {run: noted["failure"] for run in scenarios if "failure" in (noted := _note_of(folder, run))}
    return Batch(folder, len(parse_runs(str(runs))) - len(failures), dict(sorted(failures.items())))


def _routers_of(scenarios: Mapping[int, Scenario], given: Sequence[Router]) -> dict[int, Router]:
    named = {name for scenario in scenarios.values() for name in scenario.routers}
    replacing = [router for router in given if not (router.sources and router.name in named)]
    if replacing and (len(given) > 1 or replacing[0].program):
        raise InputError("--router: give Java files for classes that the settings name, or one router for all groups.")
    chosen = {}
    for run, scenario in scenarios.items():
        sources = [source for router in given if router.name in scenario.routers for source in router.sources]
        own = [router.name for router in given if router.name in scenario.routers]
        chosen[run] = replacing[0] if replacing else Router(AS_CONFIGURED, None, "", tuple(sources), tuple(own))
    return chosen


def _folder_for(key: str, out: str | Path | None) -> Path:
    """The same sweep gets the same folder, which is how it resumes."""
    folder = Path(out or f"runs/batch-{key[:12]}")
    if not (folder / MANIFEST).exists():
        return folder if not out and folder.exists() else create_folder(folder, "")
    if (Manifest.load(folder).sweep or {}).get("key") != key:
        raise InputError(f"--out {folder} holds other work, or the settings or classes have changed. Choose a new one.")
    return folder


def _note_of(folder: Path, run: int) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _WRITTEN / f"{run}.json").read_text()))
    except (OSError, ValueError):
        return {"failure": "it was not made"}


def _pending(folder: Path, runs: Sequence[int], working_folder: Path) -> list[int]:
    """As in ONE, a file that several runs write is the last one's."""
    pending, claimed = [], set()
    for run in reversed(runs):
        note = _note_of(folder, run)
        paths = {destination(name, working_folder): content for name, content in note.items() if name not in claimed}
        if "failure" in note or not all(is_file(p) and digest(p.read_bytes()) == held for p, held in paths.items()):
            pending.append(run)
        claimed |= note.keys() - {"failure"}
    return pending[::-1]


def _empty_outbox(folder: Path, working_folder: Path) -> None:
    for path in sorted((folder / _OUTBOX).rglob("[!.]*")):
        if path.is_file():
            name = path.relative_to(folder / _OUTBOX).as_posix()
            write_atomically(destination(name, working_folder), path.read_bytes())
            path.unlink()


def carry_out(
    folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None, working_folder: Path | None = None
) -> None:
    """Makes the runs that the folder's manifest lists as pending. Without a working folder, files go to its outbox."""
    manifest = Manifest.load(folder)
    assert manifest.sweep
    work = {
        scenario.origin["run"]: Simulation(
            scenario.case(), Router(name, None, title, tuple(map(tuple, sources)), tuple(own))
        )
        for scenario, (name, _, title, sources, own) in zip(manifest.scenarios, manifest.sweep["routers"], strict=True)
    }
    owners = {name: run for run in work if run not in manifest.sweep["pending"] for name in _note_of(folder, run)}
    session = Session.on(folder, manifest.scenarios[:1], spec, resources, observer)
    session.progress.title = f"{len(work)} runs"

    def keep(run: int, result: Result) -> None:
        case, router, _ = work[run]
        for name, content in result.files.items():
            if owners.setdefault(name, run) != run:
                log.warning(f"Several runs write {name}, and the last one's stays. Put %%Key%% in Scenario.name.")
            if owners[name] <= run:
                owners[name] = run
                write_atomically(
                    destination(name, working_folder) if working_folder else folder / _OUTBOX / name, content
                )
        label = "+".join(case.scenario.routers) if router.name == AS_CONFIGURED else router.name
        subject = Subject("sweep", label, label, run)
        session.evaluator.log(subject, [case], [Evaluation(settled(result._replace(files={})))])
        session.flush()
        note = {name: digest(content) for name, content in result.files.items()}
        failure = {"failure": re.sub(r"\s+", " ", result.reason or "")}
        write_atomically(folder / _WRITTEN / f"{run}.json", json.dumps(note if result.status == "ok" else failure))

    async def make(run: int, leader: "asyncio.Task[None] | None") -> None:
        if leader:
            await asyncio.wait([leader])
        try:
            result = await session.runner.submit(work[run], run if leader else -1 / run)
        except InputError as error:
            result = Result("error", reason=str(error))
        keep(run, result)
        session.progress.done += 1

    async def make_all(pending: list[int]) -> None:
        session.progress.phase, session.progress.total = "simulating", len(pending)
        session.evaluator.start_clock()
        # A router's first run finds the mode in which its others may be made.
        leaders: dict[object, asyncio.Task[None]] = {}
        tasks = []
        for run in pending:
            kind = (*work[run].case.scenario.routers, work[run].case.scenario.case(0).contacts_key)
            tasks.append(asyncio.create_task(make(run, leaders.get(kind))))
            leaders.setdefault(kind, tasks[-1])
        try:
            await asyncio.gather(*tasks)
        finally:
            for task in tasks:
                task.cancel()

    with session:
        session.run(make_all(manifest.sweep["pending"]))
