"""Plants faults in a copy of a router, and measures how much of the lost delivery `--own-code` wins back.

Faults are found by text patterns and drawn at random, so they do not depend on what raygi is able to edit.
None is in a call to `super`, which keeps the rules of the simulation.
"""

import argparse
import json
import re
import statistics
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import raygi
from raygi.engines.dissecting import anatomy_of
from raygi.engines.prepare import one_for, prepare_jvm
from raygi.engines.simulator import Simulator
from raygi.genomes.edits.anatomy import Anatomy, File, Site, anatomy_from
from raygi.genomes.edits.patch import Edit, Patch
from raygi.genomes.edits.syntax import bare
from raygi.routers import Router, router_from
from raygi.scenario import Case, Scenario
from raygi.search.config import TEST_OFFSET
from raygi.store import Store

LEAST_LOSS = 0.1
"""The share of its delivery that each fault must cost the router."""
PLANTING_SEEDS = (7001, 7002)
TEST_SEEDS = 10
TURNED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "==": "!=", "!=": "=="}
COMPARISON = re.compile(r"(?<=\s)[<>](?=\s)|[<>=!]=(?!\s*null)")
CONSTANT = re.compile(r"(?<![\w.])\d*\.?\d+(?![\w.])|\b\w+\.get(?:Int|Double)\(\w+\)")
UPDATE = re.compile(
    r"(?<=[;{}])\s*\n[ \t]*(?!super\.)((?:[\w.]+(?:\+\+|--|\s*[-+*/]?=(?!=)[^;{}]*)"
    r"|[\w.]+\.(?:put|add|addAll|setValue|update\w*)\([^;{}]*|(?:update|age)\w*\([^;{}]*);)"
)


class Fault(NamedTuple):
    kind: str
    file: File
    start: int
    end: int
    text: str

    def __str__(self) -> str:
        line, old = (
            self.file.text.count("\n", 0, self.start) + 1,
            " ".join(self.file.text[self.start : self.end].split()),
        )
        return f"{self.kind} at {self.file.path}:{line}: {old} -> {self.text or 'nothing'}"


def possible_faults(file: File, random: Random) -> Iterator[Fault]:
    code = bare(file.text)
    for match in COMPARISON.finditer(code):
        yield Fault("comparison", file, *match.span(), TURNED[match[0]])
    for match in CONSTANT.finditer(code):
        factor = random.choice((0.01, 0.05, 20, 100))
        if "get" in match[0]:
            yield Fault(
                "constant", file, *match.span(), match[0] + (f" * {factor}" if factor > 1 else f" / {1 / factor:.0f}")
            )
        else:
            value = (float(match[0]) or 1) * factor
            yield Fault("constant", file, *match.span(), f"{value:f}" if "." in match[0] else str(round(value)))
    for match in UPDATE.finditer(code):
        yield Fault("update", file, *match.span(1), "")


def with_sites_for(faults: list[Fault], healthy: Anatomy) -> tuple[Patch, dict[Fault, Edit]]:
    """An edit of the kind `number` puts any text in place of its site, so a fault can run as a mutant."""
    content = json.loads(healthy.saved)
    content["sites"] += [f"number\t{each.file.name}\t{each.start}\t{each.end}\t\t\t\t\t0;int" for each in faults]
    anatomy = anatomy_from(json.dumps(content))
    names = {
        each: anatomy.name_of(Site("", each.file.name, each.start, each.end, "", "", (), (), ())) for each in faults
    }
    return Patch(anatomy.router, anatomy.digest, (), anatomy), {
        each: Edit("number", names[each], each.text) for each in faults
    }


def plant(arguments: argparse.Namespace, scenario: Scenario, healthy: Anatomy) -> Patch:
    """For each kind, the first fault drawn that harms the router by itself."""
    random = Random(arguments.seed)
    files = [file for file in healthy.files.values() if (file != healthy.main) == arguments.in_helpers]
    faults = [fault for file in files for fault in possible_faults(file, random)]
    random.shuffle(faults)
    patch, edits = with_sites_for(faults, healthy)
    original, cases = patch, [scenario.case(seed, True) for seed in PLANTING_SEEDS]
    spec = prepare_jvm([scenario], [Router(patch.router, patch)], raygi.Resources())
    with Simulator(spec, Store()) as simulator:

        def delivery(patch: Patch, case: Case) -> float:
            result, _ = simulator.report(case, Router(patch.router, patch), only_steers=True)
            return result.delivery if result.metrics else float("inf")

        most = [(1 - LEAST_LOSS) * delivery(original, case) for case in cases]

        def harms(patch: Patch) -> bool:
            return patch.is_consistent() and all(
                delivery(patch, case) < limit for case, limit in zip(cases, most, strict=True)
            )

        for kind in arguments.faults:
            for fault in (each for each in faults if each.kind == kind and edits[each] not in patch.edits):
                longer = patch.having([*patch.edits, edits[fault]])
                if harms(original.having([edits[fault]])) and (longer.size == 1 or harms(longer)):
                    print(f"Planted: {fault}", flush=True)
                    patch = longer
                    break
    if not patch.edits:
        raise SystemExit("No such fault harms this router in this scenario.")
    return patch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="a settings file that names the router")
    parser.add_argument("out", type=Path, help="a folder for the faulty copy and the run, which is resumed")
    parser.add_argument("faults", nargs="+", choices=["comparison", "constant", "update"])
    parser.add_argument("--one-home", type=Path)
    parser.add_argument("--in-helpers", action="store_true", help="plant in the helper classes, not in the router")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=300, help="0 only plants")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    resources = raygi.Resources(workers=arguments.workers, one_home=arguments.one_home)
    scenario = raygi.load_scenario(arguments.scenario, one_home=arguments.one_home, defaults="none")
    healthy = anatomy_from(anatomy_of(scenario.routers[0], one_for([scenario], resources), (), scenario.settings))
    if not (arguments.out / healthy.main.name).exists():
        for name, text in plant(arguments, scenario, healthy).texts().items():
            (arguments.out / name).parent.mkdir(parents=True, exist_ok=True)
            (arguments.out / name).write_bytes(text.encode(healthy.files[name].encoding))
    if arguments.time_limit:
        repair(arguments, scenario, healthy, resources)


def repair(arguments: argparse.Namespace, scenario: Scenario, healthy: Anatomy, resources: raygi.Resources) -> None:
    config = raygi.SearchConfig(
        "source",
        router=str(arguments.out / healthy.main.name),
        own_code=True,
        time_limit=arguments.time_limit,
        seed=arguments.seed,
        test_seeds=0,
    )
    if (folder := arguments.out / "run").exists():
        run = raygi.resume(folder, resources=resources)
    else:
        run = raygi.evolve(scenario, config, out=folder, resources=resources)
    winner = router_from(run.folder)
    routers = [Router(healthy.router, Patch(healthy.router, healthy.digest, (), healthy)), winner.original, winner]
    seeds = range(scenario.seed + TEST_OFFSET, scenario.seed + TEST_OFFSET + TEST_SEEDS)
    with raygi.Session(scenario, resources=resources) as session:
        tables = [session.evaluate(router, seeds, fresh_traffic=True) for router in routers]
    well, faulty, repaired = (statistics.fmean(each or 0 for each in t["delivery_prob"].to_pylist()) for t in tables)
    print(*winner.logic.edits, sep="\n")
    print(
        f"{healthy.router}: healthy {well:.3f}, faulty {faulty:.3f}, repaired {repaired:.3f}:"
        f" {(repaired - faulty) / (well - faulty):.0%} won back. Stock ONE agrees: {run.outcome.confirmed}."
    )


if __name__ == "__main__":
    main()
