"""Sets the source search against `--algorithm random` at equal simulations, and counts repeats of a parent."""

import argparse
import statistics
from pathlib import Path

import raygi
from raygi.analysis import stats
from raygi.result import COUNTS
from raygi.routers import router_from
from raygi.runlog.manifest import Manifest
from raygi.search.config import TEST_OFFSET

TEST_SEEDS = 10


def repeats(run: Path) -> tuple[int, int]:
    """How many simulated offspring gave their parent's counts on every case that they ran, and of how many.

    The tuner's probes count as offspring of the leader.
    """
    individuals: dict[int, list[dict]] = {}
    for row in raygi.open_log(run).to_table().to_pylist():
        if row["phase"] == "search":
            individuals.setdefault(row["individual"], []).append(row)

    def counts(number: int) -> set[tuple]:
        return {(row["scenario"], row["seed"], *(row[name] for name in COUNTS)) for row in individuals[number]}

    parents = {
        number: rows[0]["parents"][0]
        for number, rows in individuals.items()
        if rows[0]["parents"] and not rows[0]["cached"]
    }
    return sum(counts(number) <= counts(parent) for number, parent in parents.items()), len(parents)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="a settings file that names the router")
    parser.add_argument("out", type=Path, help="a folder for the runs; those that are there are kept, or resumed")
    parser.add_argument("--one-home", type=Path)
    parser.add_argument("--own-code", action="store_true")
    parser.add_argument("--simulations", type=int, default=300)
    parser.add_argument("--searches", type=int, default=6)
    arguments = parser.parse_args()
    resources = raygi.Resources(one_home=arguments.one_home)
    scenario = raygi.load_scenario(arguments.scenario, one_home=arguments.one_home, defaults="none")
    seeds = range(scenario.seed + TEST_OFFSET, scenario.seed + TEST_OFFSET + TEST_SEEDS)
    shared = {"own_code": arguments.own_code, "simulations": arguments.simulations, "test_seeds": 0, "confirm": False}
    deliveries: dict[str, list[float]] = {"steady-state": [], "random": []}
    runs = {(name, seed): arguments.out / f"{name}-{seed}" for seed in range(arguments.searches) for name in deliveries}
    for (algorithm, seed), folder in runs.items():
        if not folder.exists():
            config = raygi.SearchConfig("source", algorithm, seed=seed, window=6, **shared)
            raygi.evolve(scenario, config, out=folder, resources=resources)
        elif not Manifest.load(folder).outcome:
            raygi.resume(folder, resources=resources)
    with raygi.Session(scenario, resources=resources) as session:
        for (algorithm, _), folder in runs.items():
            table = session.evaluate(router_from(folder), seeds, fresh_traffic=True)
            deliveries[algorithm].append(statistics.fmean(each or 0 for each in table["delivery_prob"].to_pylist()))
    for algorithm, values in deliveries.items():
        print(f"{algorithm}: median {statistics.median(values):.4f} of", *(f"{value:.4f}" for value in values))
    same, simulated = map(
        sum, zip(*(repeats(folder) for (name, _), folder in runs.items() if name != "random"), strict=True)
    )
    print(f"Rank-sum p = {stats.exact_rank_sum(*deliveries.values()):.3g}.")
    print(f"{same} of {simulated} offspring repeated their parent's counts.")


if __name__ == "__main__":
    main()
