"""The paper's whole campaign: twelve searches' worth of runs, the PRoPHET variants, and the transfers."""

import dataclasses
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.analysis import published as paper
from raygi.analysis.digest import RunDigest
from raygi.analysis.report import analyze
from raygi.analysis.table import Table
from raygi.analysis.tables import median_of
from raygi.cluster.startup import ray_session
from raygi.engines.prepare import prepare_jvm
from raygi.errors import InputError, as_list, quote, suggest
from raygi.files import write_atomically
from raygi.progress import Observer
from raygi.resources import Resources
from raygi.routers import Router, choose_router
from raygi.routers.catalog import PROPHETS
from raygi.runlog.folder import create_folder, sole_writer
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.scenario import Scenario, load_scenario
from raygi.search.config import SearchConfig
from raygi.workflows import evolution
from raygi.workflows.comparison import fill_comparison

_TEMPLATES = ("epidemic", "prophet")
_MAIN_CASE = "default-40"
_SECONDS = "seconds.txt"


class Reproduction(NamedTuple):
    table: Table
    report: Path
    seconds: float
    """Wall time, over all sittings."""


def reproduce(
    out: str | Path = "runs/paper",
    *,
    cases: Sequence[str] = (),
    searches: int | None = None,
    other_searches: int | None = None,
    quick: bool = False,
    resources: Resources | None = None,
    observer: Observer | None = None,
    engine: str = "fast",
) -> Reproduction:
    """Runs what `out` does not hold yet. `searches` is for default-40 and, unless `other_searches` is given, the rest.

    Quick mode is one search of 10 generations and three seeds, on the 40-host cases.
    """
    folder, resources = Path(out), resources or Resources()
    resources, cases = dataclasses.replace(resources, address=resources.address or "local"), as_list(cases)
    for case in cases:
        if case not in paper.MEDIANS:
            raise InputError(f"--case: the paper has no {quote(case)}. {suggest(case, paper.MEDIANS)}")
    cases = cases or [case for case in paper.MEDIANS if not quick or case.endswith("-40")]
    scenarios = {case: load_scenario(case, engine=engine, one_home=resources.one_home) for case in cases}
    seeds = {case: paper.SEEDS[case][: 3 if quick else None] for case in cases}
    searches = (1 if quick else 10) if searches is None else searches
    configs = {
        (case, template): SearchConfig(
            algorithm="generational",
            router=template,
            searches=searches if case == _MAIN_CASE or other_searches is None else other_searches,
            generations=10 if quick else SearchConfig.generations,
            test_on=seeds[case],
            confirm=False,
        )
        for case in cases
        for template in _TEMPLATES
    }
    if not (folder / _SECONDS).exists():
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"--out {folder} holds something else. Choose a new folder.")
        write_atomically(folder / _SECONDS, "0")
    with sole_writer(folder):
        began = time.monotonic() - float((folder / _SECONDS).read_text())
        try:
            with ray_session(resources.address, resources.workers):
                for (case, template), config in configs.items():
                    _search(folder / f"{case}-{template}", scenarios[case], config, resources, observer)
                for case, scenario in scenarios.items():
                    _try_rivals(folder, scenario, cases, seeds[case], resources, observer)
        finally:
            seconds = time.monotonic() - began
            write_atomically(folder / _SECONDS, f"{seconds:.0f}")
        table = _beside_the_paper(folder, cases)
        table.save(folder)
        return Reproduction(table, analyze(folder, approximate=True).page, seconds)


def _search(
    run: Path, scenario: Scenario, config: SearchConfig, resources: Resources, observer: Observer | None
) -> None:
    if not (run / MANIFEST).exists():
        evolution.evolve(scenario, config, out=run, resources=resources, observer=observer)
        return
    asked = {name: value for name, value in dataclasses.asdict(config).items() if value is not None}
    spec = evolution.reopen(run, asked, [scenario], resources)
    if Manifest.load(run).outcome is None:
        with sole_writer(run):
            evolution.carry_out(run, spec, resources, observer)


def _transfer_label(template: str, origin: str) -> str:
    return f"{template} from {origin}"


def _try_rivals(
    folder: Path,
    scenario: Scenario,
    cases: Sequence[str],
    seeds: Sequence[int],
    resources: Resources,
    observer: Observer | None,
) -> None:
    contenders = {name: Router(name) for name in PROPHETS}
    for template, origin, target in paper.TRANSFERS:
        if target == scenario.name and origin in cases:
            contenders[_transfer_label(template, origin)] = choose_router(template, folder / f"{origin}-{template}")
    run = folder / f"{scenario.name}-rivals"
    if not run.exists():
        create_folder(run, "")
    spec = prepare_jvm([scenario], contenders.values(), resources, len(seeds))
    fill_comparison(run, [scenario], contenders, seeds, False, spec, resources, observer)


def _beside_the_paper(folder: Path, cases: Sequence[str]) -> Table:
    rows = []
    for case in cases:
        samples = {s.label: s for kind in (*_TEMPLATES, "rivals") for s in RunDigest(folder / f"{case}-{kind}").tests()}
        transfers = {
            _transfer_label(t, origin): value
            for (t, origin, target), value in paper.TRANSFERS.items()
            if target == case
        }
        for label, published in (paper.MEDIANS[case] | transfers).items():
            if label in samples:
                ours, *costs = (
                    median_of(samples[label], c) for c in ("delivery_prob", "overhead_ratio", "latency_avg")
                )
                rows.append([case, label, f"{published:.4f}", ours, *costs])
    headers = ["case", "router", "paper", "ours", "overhead", "latency (s)"]
    return Table("reproduction", "Median delivery, published and reproduced", headers, rows)
