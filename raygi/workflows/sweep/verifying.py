"""Sets some runs of a sweep against stock ONE."""

import dataclasses
import json
from collections.abc import Awaitable, Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.engines import place_of
from raygi.engines.jobs import Simulation
from raygi.engines.one import One
from raygi.engines.stock import STOCK
from raygi.files import write_atomically
from raygi.notes import WARNING, listing
from raygi.result import Result
from raygi.scenario import Scenario

FEWEST_RUNS = 10
"""A sweep of so many verifies one run unless it is told otherwise."""

_FILE = "verified.json"


class Finding(NamedTuple):
    notes: Sequence[str] = ()
    engine: str = ""
    """If a run has differed, the quickest engine on which none did."""
    starts_over: bool = False
    """Whether the runs that are in place have yet to be forgotten."""


def read_finding(folder: Path) -> Finding | None:
    try:
        return Finding(**json.loads((folder / _FILE).read_text()))
    except (OSError, ValueError, TypeError):
        return None


def save_finding(folder: Path, finding: Finding | None) -> None:
    if finding:
        write_atomically(folder / _FILE, json.dumps(finding._asdict()))
    else:
        (folder / _FILE).unlink(missing_ok=True)


def most_different(scenarios: Mapping[int, Scenario], count: int) -> list[int]:
    """The runs whose settings are furthest from the first run's, and then from each other's."""

    def distance(run: int, other: int) -> int:
        theirs = scenarios[other].varied
        return sum(theirs.get(key) != value for key, value in scenarios[run].varied.items() if key != "Scenario.name")

    first = next(iter(scenarios))
    nearest = {run: distance(run, first) for run in scenarios}
    chosen = []
    for _ in range(min(count, len(scenarios))):
        chosen.append(max(nearest, key=lambda run: (nearest[run], run)))
        nearest = {run: min(far, distance(run, chosen[-1])) for run, far in nearest.items() if run != chosen[-1]}
    return chosen


def no_quicker_than(engine: str, job: Simulation) -> Simulation:
    scenario = job.case.scenario
    if not engine or place_of(engine) <= place_of(scenario.engine):
        return job
    return job._replace(case=dataclasses.replace(scenario, engine=engine).case())


def differences(ours: Result, theirs: Result) -> list[str]:
    if ours.status != theirs.status:
        return [f"whether it fails ({ours.reason or theirs.reason})"]
    pairs = ((ours.files, theirs.files), (ours.effects.appended, theirs.effects.appended))
    names = {name for one, other in pairs for name in {*one, *other} if one.get(name) != other.get(name)}
    return sorted(names | (set(ours.effects.removed) ^ set(theirs.effects.removed)))


async def verify(run: int, ours: Result, stock: Result, make_on: Callable[[str], Awaitable[Result]]) -> Finding:
    differing = differences(ours, stock)
    if not differing:
        return Finding([f"Verified: run {run} gives the files of stock ONE."] if ours.status == "ok" else [])
    if ours.engine == STOCK:
        return Finding(
            [f"{WARNING}Stock ONE does not repeat run {run}: {listing(differing)} differed between two tries."]
        )
    on_one = ours if ours.engine == One.name else await make_on(One.name)
    said = f"{WARNING}Run {run} on {ours.engine} differs from stock ONE in {listing(differing)}."
    is_explained = any(note.startswith(WARNING) for note in ours.notes)
    if is_explained and not differences(ours, on_one):
        return Finding([f"{said} No engine can equal it, for the reason given, so the run could not be verified."])
    engine = One.name if is_explained or not differences(on_one, stock) else STOCK
    return Finding(
        [f"{said} The sweep is made again on the engine {engine}, which its routers keep from now on."], engine
    )


def together(findings: Sequence[Finding]) -> Finding:
    engines = [finding.engine for finding in findings if finding.engine]
    return Finding([note for each in findings for note in each.notes], max(engines, key=place_of, default=""))
