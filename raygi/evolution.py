"""A whole run: from scenarios and a configuration to a folder with a log and a router."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.cluster.driver import Driver
from raygi.cluster.session import Session, run_session
from raygi.errors import InputError
from raygi.exporting import save_router
from raygi.finals import Cases, Finals, baseline_options, best_baselines
from raygi.gp.parse import parse_program
from raygi.jvm.simulator import JvmSpec
from raygi.progress import Observer
from raygi.resources import Resources, prepare_jvm
from raygi.resuming import amend
from raygi.routers import Router
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import Manifest, Outcome, current_versions
from raygi.scenario import Scenario, distinctly_named
from raygi.search.config import SearchConfig
from raygi.search.strategies import make_searches


class Run(NamedTuple):
    folder: Path
    outcome: Outcome


def evolve(
    scenarios: Scenario | Sequence[Scenario],
    config: SearchConfig | None = None,
    *,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
) -> Run:
    """Searches for a router that does well on the scenarios, tests it on unseen seeds, and exports it."""
    resources = resources or Resources()
    folder, spec = begin(distinctly_named(scenarios), config or SearchConfig(), out, resources)
    with sole_writer(folder):
        return carry_out(folder, spec, resources, observer)


def resume(
    folder: str | Path,
    *,
    evaluations: int | None = None,
    time_limit: float | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
) -> Run:
    """Continues a run exactly as if it had not stopped, with a larger budget if one is given."""
    folder, resources = Path(folder), resources or Resources()
    budget = {"evaluations": evaluations, "time_limit": time_limit}
    Manifest.load(folder)
    with sole_writer(folder):
        spec = reopen(folder, {name: value for name, value in budget.items() if value is not None}, None, resources)
        return carry_out(folder, spec, resources, observer)


def begin(
    scenarios: list[Scenario], config: SearchConfig, out: str | Path | None, resources: Resources
) -> tuple[Path, JvmSpec]:
    """Checks all that can be checked without Ray, and only then creates the run's folder."""
    config = config.with_defaults()
    Cases.of(scenarios, config)
    spec = jvm_for(scenarios, config, resources)
    folder = create_folder(out, scenarios[0].name)
    Manifest(scenarios, config, current_versions(spec.toolkit)).save(folder)
    return folder, spec


def reopen(folder: Path, changes: dict[str, object], scenarios: list[Scenario] | None, resources: Resources) -> JvmSpec:
    """Refuses changed inputs by name, and writes a larger budget into the manifest."""
    manifest = amend(Manifest.load(folder), changes, scenarios, resources)
    assert manifest.config
    spec = jvm_for(manifest.scenarios, manifest.config, resources)
    now = current_versions(spec.toolkit)
    for key, name in (("one", "The ONE's classes"), ("java", "The Java version")):
        if now[key] != manifest.versions[key]:
            raise InputError(f"{name} changed from {manifest.versions[key]} to {now[key]}. Resume with the same.")
    manifest.save(folder)
    return spec


def jvm_for(scenarios: Sequence[Scenario], config: SearchConfig, resources: Resources) -> JvmSpec:
    routers = [Router(config.template), *baseline_options(config)]
    return prepare_jvm(scenarios, routers, resources, max(config.train_seeds or 1, config.validation_seeds or 0))


def carry_out(folder: Path, spec: JvmSpec, resources: Resources, observer: Observer | None) -> Run:
    """Does whatever the folder's manifest asks for and its log does not yet hold."""
    manifest = Manifest.load(folder)
    assert manifest.config
    if manifest.cluster and resources.address != "auto":
        # The head's copy is now out of date, and must never be fetched over this one.
        manifest.cluster = None
        manifest.save(folder)
    names = ", ".join(scenario.name for scenario in manifest.scenarios)
    title = f"{names} · {manifest.config.template} · {manifest.config.algorithm}"
    outcome = run_session(
        lambda session: _search(session, folder, manifest), folder, manifest.scenarios, spec, resources, title, observer
    )
    return Run(folder, outcome)


async def _search(session: Session, folder: Path, manifest: Manifest) -> Outcome:
    config, evaluator, progress = manifest.config, session.evaluator, session.evaluator.progress
    assert config
    if config.window is None:
        config = manifest.config = dataclasses.replace(config, window=config.default_window(session.pool.size()))
        manifest.save(folder)
    cases, settings = Cases.of(manifest.scenarios, config), manifest.scenarios[0].settings
    await session.record(cases.training)
    progress.phase = "baseline"
    baselines = await best_baselines(baseline_options(config), cases.training, evaluator)

    progress.phase = "search"
    searches = make_searches(config)
    driver = Driver(searches, config, cases.training, evaluator)
    spent = max(manifest.search_seconds, evaluator.history.seconds)
    try:
        await driver.run(spent)
    finally:
        if driver.best and not manifest.outcome:
            save_router(Router(config.template, driver.best.canonical), settings, folder)
    if progress.done > sum(evaluator.history.individuals.values()):
        manifest.search_seconds = evaluator.seconds()
        manifest.save(folder)

    await session.record(cases.validation + cases.test)
    manifest.outcome = await Finals(config, cases, evaluator).hold(searches, baselines)
    save_router(Router(config.template, parse_program(manifest.outcome.winner.program)), settings, folder)
    manifest.save(folder)
    progress.phase = "finished"
    return manifest.outcome
