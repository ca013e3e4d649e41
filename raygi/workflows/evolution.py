"""A whole run: from scenarios and a configuration to a folder with a log and a router."""

import dataclasses
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from raygi.analysis.live import in_notebook
from raygi.analysis.outcome import outcome_html
from raygi.cluster.remote import find_head
from raygi.cluster.startup import check_workers, ray_is_running
from raygi.engines.dissecting import anatomy_of
from raygi.engines.prepare import check_inputs, one_for, prepare_jvm, with_room_for
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import write_atomically
from raygi.genomes import parse_program
from raygi.islands.searching import Searching, surveyed, typical
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.routers import Router
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import FORMAT_VERSION, Manifest, current_versions
from raygi.scenario import Scenario
from raygi.scenario.load import Scenarios, as_scenarios
from raygi.search.baselines import show_baselines, tuned, within
from raygi.search.cases import Cases
from raygi.search.config import TEST_OFFSET, SearchConfig
from raygi.search.extensions import CARRIED
from raygi.search.finals import Finals, references_for
from raygi.search.objectives import Objective
from raygi.search.outcome import Outcome
from raygi.search.strategies import make_searches
from raygi.search.variety import variety_of
from raygi.session.session import Session
from raygi.workflows.exporting import save_router
from raygi.workflows.resuming import amend, check_versions, upgrade


class Run(NamedTuple):
    folder: Path
    outcome: Outcome

    def __fspath__(self) -> str:
        return str(self.folder)

    def _repr_html_(self) -> str:
        return outcome_html(Manifest.load(self.folder), self.folder)


def evolve(
    scenarios: Scenarios,
    config: SearchConfig | None = None,
    *,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
    on_folder: Callable[[Path], None] = lambda _: None,
) -> Run:
    """Searches for a router that does well on the scenarios, tests it on unseen seeds, and exports it.

    `on_folder` is told the run's folder when all checks have passed and the work begins.
    """
    resources, config = resources or Resources(), config or SearchConfig()
    if not isinstance(config, SearchConfig):
        raise InputError(f"config is a {type(config).__name__}. Give a raygi.SearchConfig.")
    head = find_head(resources, None)
    if not (head or ray_is_running() or resources.address not in (None, "local")):
        check_workers(resources.workers)
    folder, spec = begin(as_scenarios(scenarios, resources.one_home), config, out, resources)
    with sole_writer(folder):
        on_folder(folder)
        if head:
            head.carry_out(folder, spec, resources, observer or in_notebook(), running=False)
            return _finished(folder)
        return carry_out(folder, spec, resources, observer, config)


def resume(
    folder: str | os.PathLike[str],
    *,
    objectives: Sequence[str | Objective] | None = None,
    algorithm: Any = None,
    scenarios: Scenarios | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
    on_folder: Callable[[Path], None] = lambda _: None,
    **changes: Any,
) -> Run:
    """Continues a run exactly as if it had not stopped. `changes` are fields of SearchConfig, such as a larger
    `evaluations` or `time_limit`. Whatever else is given must be what the run began with."""
    folder, resources = Path(folder), resources or Resources()
    changes = {
        name: value
        for name, value in (changes | {"objectives": objectives, "algorithm": algorithm}).items()
        if value is not None
    }
    head = find_head(resources, Manifest.load(folder))
    with sole_writer(folder):
        running = bool(head and head.catch_up(folder))
        if running and changes:
            raise InputError(f"{folder} is still running on the cluster. Resume it with no changes, or stop it first.")
        spec = reopen(folder, changes, None if scenarios is None else as_scenarios(scenarios), resources)
        on_folder(folder)
        if head:
            head.carry_out(folder, spec, resources, observer or in_notebook(), running)
            return _finished(folder)
        stored = Manifest.load(folder).config
        assert stored
        own = {name: changes[name] for name in ("objectives", "algorithm") if name in changes}
        return carry_out(folder, spec, resources, observer, dataclasses.replace(stored, **own))


def _finished(folder: Path) -> Run:
    outcome = Manifest.load(folder).outcome
    assert outcome
    return Run(folder, outcome)


def begin(
    scenarios: list[Scenario], config: SearchConfig, out: str | Path | None, resources: Resources
) -> tuple[Path, JvmSpec]:
    """Checks all that can be checked without Ray, and only then creates the run's folder."""
    if config.genome.traits.needs_anatomy and not config.state.anatomy:
        home = one_for(scenarios, resources)
        anatomy = anatomy_of(config.router or scenarios[0].routers[0], home, resources.java_options)
        config = config.with_state(anatomy=anatomy)
    whole = config.with_defaults()
    Cases.of(scenarios, whole)
    whole.make_objectives()
    make_searches(whole)
    spec = jvm_for(scenarios, whole, resources)
    config, source = config.awaiting_workers().carried()
    folder = create_folder(out, scenarios[0].name)
    if source:
        write_atomically(folder / CARRIED, source)
    Manifest(scenarios, config, current_versions(spec), arrangements=list(spec.arrangements)).save(folder)
    return folder, spec


def reopen(folder: Path, changes: dict[str, Any], scenarios: list[Scenario] | None, resources: Resources) -> JvmSpec:
    """Refuses changed inputs by name, and writes a larger budget into the manifest."""
    manifest = amend(Manifest.load(folder), changes, scenarios, resources)
    assert manifest.config
    spec = jvm_for(manifest.scenarios, manifest.config.with_defaults(), resources)
    check_versions(manifest, folder, spec)
    if not manifest.outcome:
        upgrade(manifest, folder)
    manifest.arrangements = list(spec.arrangements)
    manifest.save(folder)
    return spec


def jvm_for(scenarios: Sequence[Scenario], config: SearchConfig, resources: Resources) -> JvmSpec:
    routers = [typical(config), *config.baselines(), *references_for(scenarios)]
    spec = prepare_jvm(scenarios, routers, resources, max(config.train_seeds or 1, config.validation_seeds or 0))
    check_inputs(config.inputs, spec.toolkit)
    return spec


def carry_out(
    folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None, given: SearchConfig | None = None
) -> Run:
    """Does whatever the folder's manifest asks for and its log does not yet hold.

    The user's own objects are taken from the `given` configuration, or else from the folder.
    """
    manifest = Manifest.load(folder)
    assert manifest.config
    if manifest.outcome and manifest.format_version < FORMAT_VERSION:
        return Run(folder, manifest.outcome)
    if manifest.cluster and resources.address != "auto":
        # The head's copy is now out of date, and must never be fetched over this one.
        manifest.cluster = None
        manifest.save(folder)
    own = (given or manifest.config).loaded(folder)
    config = dataclasses.replace(manifest.config, objectives=own.objectives, algorithm=own.algorithm)
    session = Session.on(folder, manifest.scenarios, spec, resources, observer)
    session.progress.title += f" · {config.template} · {getattr(config.algorithm, '__name__', config.algorithm)}"
    with session:
        runner, seeds = session.runner, config.with_defaults().train_seeds or 1
        workers, is_cluster = runner.pool.size(), not runner.place.is_local
        config, manifest.config = (each.sized_for(workers, is_cluster) for each in (config, manifest.config))
        if (config.train_seeds or 1) > seeds:
            runner.equip(with_room_for(spec, manifest.scenarios, (config.train_seeds or 1) - seeds))
        session.evaluator.history.islands = config.islands or 1
        return Run(folder, session.run(_search(session, folder, manifest, config)))


async def _cases(manifest: Manifest, config: SearchConfig, session: Session) -> Cases:
    evaluator, scenarios, fresh = session.evaluator, manifest.scenarios, config.genome.traits.fresh_traffic
    evaluator.progress.phase = "recording contacts"
    for scenario in scenarios:
        if scenario.name not in manifest.variety:
            seeds = [scenario.seed, scenario.seed + TEST_OFFSET, scenario.seed + TEST_OFFSET + 1]
            manifest.variety[scenario.name] = await variety_of(
                scenario, config.baselines()[-1:], seeds, fresh, evaluator
            )
    cases, plain = Cases.of(scenarios, config, manifest.variety), Cases.of(scenarios, config).training
    # A run of format version 1 goes on with the cases that it began on.
    return cases._replace(training=plain) if all(map(evaluator.history.holds, plain)) else cases


async def _search(session: Session, folder: Path, manifest: Manifest, config: SearchConfig) -> Outcome:
    evaluator, progress, settings = session.evaluator, session.progress, manifest.scenarios[0].settings
    cases = await _cases(manifest, config, session)
    manifest.save(folder)
    await session.record(cases.training, typical(config))
    baselines = {
        each.name: await tuned(config.baselines(), within(each.name, cases.tuning), evaluator)
        for each in manifest.scenarios
    }
    await show_baselines(baselines, cases.training, evaluator, config.make_objectives())

    progress.phase, progress.done, progress.total = "search", 0, None
    assert manifest.config
    searching = Searching(session, await surveyed(config, cases.training, evaluator), manifest.config, cases.training)
    logged = sum(evaluator.history.individuals.values())
    try:
        searches = await searching.run(max(manifest.search_seconds, evaluator.history.seconds))
    finally:
        if searching.best and not manifest.outcome:
            save_router(Router(config.template, searching.best), settings, folder)
    if progress.done > logged:
        manifest.search_seconds = evaluator.seconds()
        manifest.save(folder)

    await session.record(cases.validation + cases.test, typical(config))
    confirm = config.confirm and bool(session.runner.pool.spec.toolkit.one_jar)
    manifest.outcome = await Finals(config, cases, evaluator).run(searches, baselines, confirm)
    save_router(Router(config.template, parse_program(manifest.outcome.winner.program)), settings, folder)
    manifest.save(folder)
    progress.phase = "finished"
    return manifest.outcome
