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
from raygi.engines.readings import ranges_for
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError
from raygi.files import write_atomically
from raygi.genomes import parse_program
from raygi.islands.searching import Searching, scaled, surveyed, typical
from raygi.notes import listing
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.routers import choose_router
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import FORMAT_VERSION, Manifest, current_versions
from raygi.scenario import Scenario
from raygi.scenario.halves import later_half, split
from raygi.scenario.load import Scenarios, as_scenarios
from raygi.scenario.sweep import Vary, as_flags, combinations, varied
from raygi.search.baselines import check_deliverable
from raygi.search.cases import Cases
from raygi.search.config import TEST_OFFSET, SearchConfig
from raygi.search.extensions import CARRIED
from raygi.search.finals import Finals
from raygi.search.objectives import Objective
from raygi.search.outcome import Outcome
from raygi.search.rivalry import Rivalry, references_for
from raygi.search.strategies import make_searches
from raygi.search.variety import variety_of
from raygi.session.session import Session
from raygi.workflows.exporting import RELAYING, save_router
from raygi.workflows.portraying import portray, seen_contacts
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
    test_scenarios: Scenarios = (),
    vary: Vary = (),
) -> Run:
    """Searches for a router that does well on the scenarios, tests it, and exports it.

    The test is on the `test_scenarios` and the later half of an imported trace, or else on other seeds.
    `vary` gives several values for some settings, and every scenario is used with every combination.
    `on_folder` is told the run's folder when all checks have passed and the work begins.
    """
    resources, config = resources or Resources(), config or SearchConfig()
    if not isinstance(config, SearchConfig):
        raise InputError(f"config is a {type(config).__name__}. Give a raygi.SearchConfig.")
    head = find_head(resources, None)
    if not (head or ray_is_running() or resources.address not in (None, "local")):
        check_workers(resources.workers)
    tested = as_scenarios(test_scenarios, resources.one_home) if test_scenarios else []
    folder, spec = begin(as_scenarios(scenarios, resources.one_home), config, out, resources, tested, vary)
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
    test_scenarios: Scenarios = (),
    vary: Vary = (),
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
    earlier = Manifest.load(folder)
    if vary and combinations(vary) != combinations(earlier.vary):
        raise InputError(f"--vary was {listing(earlier.vary) or 'not given'}. Leave it out, or start a new run.")
    head = find_head(resources, earlier)
    with sole_writer(folder):
        running = bool(head and head.catch_up(folder))
        if running and changes:
            raise InputError(f"{folder} is still running on the cluster. Resume it with no changes, or stop it first.")
        tested = as_scenarios(test_scenarios) if test_scenarios else []
        spec = reopen(folder, changes, None if scenarios is None else as_scenarios(scenarios), resources, tested)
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
    scenarios: list[Scenario],
    config: SearchConfig,
    out: str | Path | None,
    resources: Resources,
    tested: Sequence[Scenario] = (),
    vary: Vary = (),
) -> tuple[Path, JvmSpec]:
    """Checks all that can be checked without Ray, and only then creates the run's folder."""
    name = scenarios[0].name
    scenarios, tested, earlier_halves = split(scenarios, tested, vary)
    config = config.for_scenarios(len(scenarios))
    config = _with_its_router(config, scenarios, resources)
    whole = config.with_defaults()
    Cases.of(scenarios, whole, tested=tested)
    whole.make_objectives()
    make_searches(whole)
    spec = jvm_for([*scenarios, *tested], whole, resources)
    config, source = config.awaiting_workers().carried()
    folder = create_folder(out, name)
    if source:
        write_atomically(folder / CARRIED, source)
    manifest = Manifest(scenarios, config, current_versions(spec), arrangements=list(spec.arrangements))
    manifest.test_scenarios = tested
    manifest.earlier_halves = earlier_halves
    manifest.vary = as_flags(vary)
    manifest.save(folder)
    return folder, spec


def _with_its_router(config: SearchConfig, scenarios: Sequence[Scenario], resources: Resources) -> SearchConfig:
    """With what the genome has to know of the router that it starts from."""
    traits, first = config.genome.traits, scenarios[0]
    if traits.needs_anatomy and not config.state.anatomy:
        name, home = config.router or first.routers[0], one_for(scenarios, resources)
        return config.with_state(anatomy=anatomy_of(name, home, resources.java_options, first.settings))
    if traits.needs_ranges and not config.state.ranges:
        router = choose_router(config.router)
        router_file = (router.name, router.sources) if router.sources else ()
        return config.with_state(ranges=ranges_for(first, router, config.tune, resources), router_file=router_file)
    return config


def reopen(
    folder: Path,
    changes: dict[str, Any],
    scenarios: list[Scenario] | None,
    resources: Resources,
    tested: Sequence[Scenario] = (),
) -> JvmSpec:
    """Refuses changed inputs by name, and writes a larger budget into the manifest."""
    manifest = Manifest.load(folder)
    if scenarios:
        scenarios, _, _ = split(scenarios, (), manifest.vary)
    manifest = amend(manifest, changes, scenarios, resources, varied([*map(later_half, tested)], manifest.vary))
    assert manifest.config
    spec = jvm_for(manifest.all_scenarios, manifest.config.with_defaults(), resources)
    check_versions(manifest, folder, spec)
    if not manifest.outcome:
        upgrade(manifest, folder)
    manifest.arrangements = list(spec.arrangements)
    manifest.save(folder)
    return spec


def jvm_for(scenarios: Sequence[Scenario], config: SearchConfig, resources: Resources) -> JvmSpec:
    routers = [typical(config), *config.baselines(scenarios), *references_for(scenarios)]
    spec = prepare_jvm(scenarios, routers, resources, max(config.train_seeds or 1, config.validation_seeds or 0))
    check_inputs(config.inputs, spec.toolkit)
    return dataclasses.replace(spec, runs_mutants=bool(routers[0].original))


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
    # Only the router reads the settings that are tuned, so all their values share the contacts.
    tuned = [key for key, *_ in manifest.config.state.ranges]
    for scenario in (*manifest.scenarios, *manifest.test_scenarios):
        scenario.routing_keys.extend(key for key in tuned if key not in scenario.routing_keys)
    own = (given or manifest.config).loaded(folder)
    config = dataclasses.replace(manifest.config, objectives=own.objectives, algorithm=own.algorithm)
    session = Session.on(folder, manifest.all_scenarios, spec, resources, observer)
    session.progress.title = listing(scenario.name for scenario in manifest.scenarios)
    algorithm = getattr(config.algorithm, "__name__", config.algorithm)
    session.progress.title += f" · {config.template_name(manifest.all_scenarios)} · {algorithm}"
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
    plain, witness = Cases.of(scenarios, config).training, config.baselines(scenarios)[-1]
    if not manifest.variety:
        # The checks run one case at a time, so every worker first records one.
        first = [plain[0], scenarios[0].case(scenarios[0].seed + TEST_OFFSET, fresh), *plain[1:]]
        await session.record(first[: session.runner.pool.size()], witness)
        await check_deliverable(witness, plain, evaluator)
    for scenario in manifest.all_scenarios:
        if scenario.name not in manifest.variety:
            seeds = [scenario.seed, scenario.seed + TEST_OFFSET, scenario.seed + TEST_OFFSET + 1]
            manifest.variety[scenario.name] = await variety_of(scenario, [witness], seeds, fresh, evaluator)
    cases = Cases.of(scenarios, config, manifest.variety, manifest.test_scenarios, manifest.earlier_halves)
    # A run of format version 1 goes on with the cases that it began on.
    return cases._replace(training=plain) if all(map(evaluator.history.holds, plain)) else cases


async def _search(session: Session, folder: Path, manifest: Manifest, config: SearchConfig) -> Outcome:
    evaluator, progress, settings = session.evaluator, session.progress, manifest.scenarios[0].settings
    cases = await _cases(manifest, config, session)
    manifest.save(folder)
    await session.record(cases.training, typical(config))
    baselines = await Rivalry(config, cases, evaluator).baselines(manifest.all_scenarios)
    trained = {scenario.name: baselines[scenario.name] for scenario in manifest.scenarios}
    config = await scaled(config, trained, cases.training, evaluator)

    config = await surveyed(config, cases.training, evaluator)
    progress.phase, progress.done, progress.total = "search", 0, None
    assert manifest.config
    searching = Searching(session, config, manifest.config, cases.training)
    logged = sum(evaluator.history.individuals.values())
    try:
        searches = await searching.run(max(manifest.search_seconds, evaluator.history.seconds))
    finally:
        if searching.best and not manifest.outcome:
            save_router(config.router_with(searching.best), settings, folder)
    if progress.done > logged:
        manifest.search_seconds = evaluator.seconds()
        manifest.save(folder)

    await session.record(cases.validation + cases.test, typical(config))
    confirm = config.confirm and bool(session.runner.pool.spec.toolkit.one_jar)
    manifest.outcome = await Finals(config, cases, evaluator).run(searches, baselines, confirm)
    manifest.seen_contacts = await seen_contacts(cases.test, cases.training, evaluator)
    await portray(cases.test or cases.training, evaluator, folder)
    save_router(config.router_with(parse_program(manifest.outcome.winner.program)), settings, folder)
    if relaying := manifest.outcome.best_that_relays:
        save_router(config.router_with(parse_program(relaying)), settings, folder / RELAYING)
    manifest.save(folder)
    progress.phase = "finished"
    return manifest.outcome
