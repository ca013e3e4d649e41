"""Runs routers and programs on scenarios and seeds, and sets them against the first."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi._moved import lent_by
from raygi.analysis import tables
from raygi.analysis.digest import RunDigest
from raygi.analysis.table import Table
from raygi.analysis.verdict import comparison_verdict
from raygi.engines.prepare import prepare_jvm
from raygi.engines.toolkit import JvmSpec
from raygi.errors import InputError, as_list
from raygi.notes import log
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.routers import Router, router_from
from raygi.routers.catalog import TUNED_SPRAY, RouterLike, is_tuned, options_of
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import Manifest, current_versions
from raygi.scenario import Scenario
from raygi.scenario.halves import TEST, earlier_half, later_half
from raygi.scenario.load import Scenarios, as_scenarios
from raygi.scenario.sweep import Vary, in_words, varied
from raygi.search.baselines import as_rival, options_for, tuned, tuning_cases
from raygi.search.evaluation import Subject
from raygi.search.variety import cases_of, variety_of
from raygi.session.session import Session
from raygi.workflows.portraying import portray

__getattr__ = lent_by(__name__)

DEFAULT_SEEDS = range(9001, 9011)


class Comparison(NamedTuple):
    folder: Path
    tables: list[Table]
    """Medians, then tests of each router against the first. They are saved in the folder as CSV and LaTeX."""

    @property
    def verdict(self) -> str:
        return comparison_verdict(RunDigest(self.folder).tests())

    def __fspath__(self) -> str:
        return str(self.folder)

    def _repr_html_(self) -> str:
        return "".join(table.as_html() for table in self.tables)


def compare(
    scenarios: Scenarios,
    routers: RouterLike | Iterable[RouterLike],
    seeds: int | Iterable[int] = DEFAULT_SEEDS,
    *,
    fresh_traffic: bool = False,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
    vary: Vary = (),
) -> Comparison:
    """Each router is a name, or a program as `simulate` takes it. `known` and `spray-and-wait:tuned` are tuned for
    each scenario as `evolve` tunes them. `vary` gives several values for some settings, and every combination is run.
    Of an imported trace, the later half is run, and the earlier half is tuned on."""
    resources = resources or Resources()
    scenarios = varied([*map(_tested_part, as_scenarios(scenarios, resources.one_home))], vary)
    seeds = list(dict.fromkeys(scenarios[0].case(seed).seed for seed in as_list(seeds)))
    given = dict.fromkeys(Path(each) if isinstance(each, os.PathLike) else each for each in as_list(routers))
    contenders = dict(_contender(router, number) for number, router in enumerate(given, 1))
    if not contenders or not seeds:
        raise InputError("There is nothing to compare. Give at least one router or program, and one seed.")
    options = [option for label in contenders if is_tuned(label) for option in options_for(label, scenarios)]
    spec = prepare_jvm(scenarios, [*contenders.values(), *options], resources, len(seeds))
    folder = create_folder(out, "compare")
    fill_comparison(folder, scenarios, contenders, seeds, fresh_traffic, spec, resources, observer)
    samples = RunDigest(folder).tests()
    results = [table for table in (tables.medians(samples), tables.significance([samples])) if table.rows]
    for table in results:
        table.save(folder)
    return Comparison(folder, results)


def _tested_part(scenario: Scenario) -> Scenario:
    half = later_half(scenario)
    if half is scenario:
        return scenario
    log.warning(f"The routers are compared on the later half of {scenario.name}. For all of it, add --set {TEST}=")
    # A run of a list is named after its values.
    return dataclasses.replace(half, name=scenario.name, varied=scenario.varied) if scenario.varied else half


def _contender(given: RouterLike, number: int) -> tuple[str, Router]:
    if is_tuned(given):
        return given, options_of(given)[-1]
    router = router_from(given)
    return f"program {number}" if router.program and not router.title else router.label, router


def _tuned_on(scenario: Scenario) -> Scenario:
    """The log must tell the earlier halves of a sweep apart."""
    half = earlier_half(scenario)
    return (
        scenario
        if half is scenario
        else dataclasses.replace(half, name=f"{half.name} {in_words(scenario.varied)}".rstrip())
    )


def fill_comparison(
    folder: Path,
    scenarios: list[Scenario],
    contenders: Mapping[str, Router],
    seeds: Sequence[int],
    fresh_traffic: bool,
    spec: JvmSpec,
    resources: Resources,
    observer: Observer | None,
) -> None:
    """Evaluates whatever the folder's log does not hold yet."""
    manifest = Manifest(scenarios, None, current_versions(spec), arrangements=list(spec.arrangements))

    async def measure(session: Session) -> None:
        evaluator, work = session.evaluator, []
        evaluator.start_clock()
        for scenario in scenarios:
            variety = await variety_of(scenario, list(contenders.values()), seeds, fresh_traffic, evaluator)
            cases = cases_of(scenario, seeds, fresh_traffic, variety)
            manifest.variety[scenario.name] = variety
            for label, router in contenders.items():
                if is_tuned(label):
                    own = tuning_cases(_tuned_on(scenario), variety)
                    router = as_rival(label, await tuned(options_for(label, [scenario]), own, evaluator))
                    label = f"{router.name} (tuned)" if label == TUNED_SPRAY else router.label
                work.append((Subject("test", label, router.name), router, cases))
        manifest.save(folder)
        evaluator.progress.phase = "comparing"
        await evaluator.measure(work, explains=True)
        await portray([case for _, _, cases in work for case in cases], evaluator, folder)

    with sole_writer(folder):
        manifest.save(folder)
        with Session.on(folder, scenarios, spec, resources, observer) as session:
            session.run(measure(session))
