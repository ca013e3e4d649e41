"""Runs routers and programs on scenarios and seeds, and sets them against the first."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.analysis import tables
from raygi.analysis.digest import RunDigest
from raygi.analysis.table import Table
from raygi.cluster.session import Session, run_session
from raygi.errors import InputError
from raygi.finals import SPRAY_OPTIONS, best_baselines
from raygi.gp.primitives import PRIMITIVES
from raygi.jvm.simulator import JvmSpec
from raygi.progress import Observer
from raygi.resources import Resources, prepare_jvm
from raygi.routers import Router, choose_router
from raygi.routers.catalog import NAMED_PROGRAMS
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import Manifest, current_versions
from raygi.runlog.schema import Subject
from raygi.scenario import Scenario, distinctly_named

TUNED_SPRAY = "spray-and-wait:tuned"
DEFAULT_SEEDS = range(9001, 9011)
_TUNING_SEEDS = 6


class Comparison(NamedTuple):
    folder: Path
    tables: list[Table]
    """Medians, then tests of each router against the first. They are saved in the folder as CSV and LaTeX."""


def compare(
    scenarios: Scenario | Sequence[Scenario],
    routers: Sequence[str | Path],
    seeds: Sequence[int] = DEFAULT_SEEDS,
    *,
    fresh_traffic: bool = False,
    out: str | Path | None = None,
    resources: Resources | None = None,
    observer: Observer | None = None,
) -> Comparison:
    """Each router is a name, or a program as `simulate` takes it. `spray-and-wait:tuned` picks its copy count for
    each scenario on the seeds that a policy search trains on."""
    scenarios, resources = distinctly_named(scenarios), resources or Resources()
    contenders = dict(_contender(str(router), number) for number, router in enumerate(dict.fromkeys(routers), 1))
    if not contenders or not seeds:
        raise InputError("There is nothing to compare. Give at least one router or program, and one seed.")
    for seed in seeds:
        scenarios[0].case(seed)
    spec = prepare_jvm(scenarios, contenders.values(), resources, len(seeds))
    folder = create_folder(out, "compare")
    fill_comparison(folder, scenarios, contenders, seeds, fresh_traffic, spec, resources, observer)
    samples = RunDigest(folder).tests()
    results = [table for table in (tables.medians(samples), tables.significance([samples])) if table.rows]
    for table in results:
        table.save(folder)
    return Comparison(folder, results)


def _contender(text: str, number: int) -> tuple[str, Router]:
    if text == TUNED_SPRAY:
        return text, Router(text)
    if "(" in text or text in PRIMITIVES:
        return f"program {number}", choose_router(program=text)
    is_program = (
        Path(text).exists() or (NAMED_PROGRAMS / f"{text}.txt").exists() or "/" in text or text.endswith(".txt")
    )
    return text, choose_router(program=text) if is_program else choose_router(text)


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

    async def measure(session: Session) -> None:
        evaluator, work = session.evaluator, []
        evaluator.start_clock()
        for scenario in scenarios:
            cases = [scenario.case(seed, fresh_traffic) for seed in dict.fromkeys(seeds)]
            for label, router in contenders.items():
                if label == TUNED_SPRAY:
                    evaluator.progress.phase = "tuning"
                    tuning = [scenario.case(scenario.seed + i, fresh_traffic) for i in range(_TUNING_SEEDS)]
                    router = (await best_baselines(SPRAY_OPTIONS, tuning, evaluator))[scenario.name]
                    label, evaluator.progress.baseline = f"{router.name} (tuned)", None
                work.append((Subject("test", label, router.name), router, cases))
        evaluator.progress.phase = "comparing"
        await evaluator.measure(work)

    with sole_writer(folder):
        Manifest(scenarios, None, current_versions(spec.toolkit)).save(folder)
        run_session(measure, folder, scenarios, spec, resources, ", ".join(s.name for s in scenarios), observer)
