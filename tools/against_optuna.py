"""Sets `--grammar settings` against Optuna's TPE, with the same ranges and the same number of simulations.

raygi's count includes the simulations that choose its winner. TPE is run with one and with three seeds to a trial.
"""

import argparse
import dataclasses
import statistics
from pathlib import Path

import optuna

import raygi
from raygi.analysis import stats
from raygi.bench.search import unlogged, winners
from raygi.engines.readings import ranges_for
from raygi.genomes.ranges import SWITCH, WHOLE, Range
from raygi.genomes.settings import Values
from raygi.routers import choose_router
from raygi.scenario import Case
from raygi.search.cases import Cases

FOR_CHOOSING = 50
"""The simulations that raygi's search leaves for validating and minimising."""


def suggested(trial: optuna.Trial, span: Range) -> str:
    """On the scale that raygi uses, so that only the search differs."""
    if span.kind == SWITCH:
        return str(trial.suggest_categorical(span.key, ["false", "true"]))
    if span.kind == WHOLE and span.low > 0:
        return str(trial.suggest_int(span.key, int(span.low), int(span.high), log=span.high >= 10 * span.low))
    return span.value_at(trial.suggest_float(span.key, 0, 1))


async def delivery(
    session: raygi.Session, config: raygi.SearchConfig, values: list[Values], cases: list[Case]
) -> list[float]:
    evaluator = session.evaluator
    pending = [evaluator.request(config.router_with(each), cases) for each in values]
    return [statistics.fmean([(await each.result).delivery for each in own]) for own in pending]


async def by_optuna(session: raygi.Session, config: raygi.SearchConfig, cases: list[Case], simulations: int) -> Values:
    """Trials are asked for in pairs, as two workers would ask."""
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=config.seed))
    ranges, tried = [*map(Range._make, config.state.ranges)], []
    for _ in range(simulations // len(cases) // 2):
        trials = [study.ask(), study.ask()]
        tried += [Values(tuple(sorted((each.key, suggested(trial, each)) for each in ranges))) for trial in trials]
        for trial, value in zip(trials, await delivery(session, config, tried[-2:], cases), strict=True):
            study.tell(trial, value)
    return tried[study.best_trial.number]


async def one_seed(session: raygi.Session, config: raygi.SearchConfig, arguments: argparse.Namespace) -> list[float]:
    # Each search seed trains on other cases, so that the five are independent. The test cases are the same for all.
    cases, evaluator = Cases.of(session.scenarios, config), unlogged(session.runner.submit)
    first = session.scenarios[0].seed + config.seed * config.train_seeds
    training = [session.scenarios[0].case(first + each, True) for each in range(config.train_seeds)]
    found = await winners(config, cases._replace(training=training), evaluator, [arguments.simulations - FOR_CHOOSING])
    spent = evaluator.progress.evaluations - evaluator.progress.cache_hits
    found += [
        await by_optuna(session, config, training[:count], arguments.simulations) for count in arguments.trial_seeds
    ]
    tested = await delivery(session, config, [Values(), *found], cases.test)
    print(
        f"seed {config.seed}, {spent} simulations by raygi:",
        *(f"{d:.4f} {v}" for d, v in zip(tested[1:], found, strict=True)),
        sep="\n  ",
        flush=True,
    )
    return tested


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--router")
    parser.add_argument("--one-home", type=Path)
    parser.add_argument("--tune", action="append", default=[])
    parser.add_argument("--simulations", type=int, default=300)
    parser.add_argument("--trial-seeds", type=int, nargs="+", default=[1, 3])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--test-seeds", type=int, default=20)
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    resources = raygi.Resources(one_home=arguments.one_home)
    scenario = raygi.load_scenario(arguments.scenario, one_home=arguments.one_home, defaults="none")
    ranges = ranges_for(scenario, choose_router(arguments.router), arguments.tune, resources)
    print("Ranges:", *ranges)
    scenario.routing_keys.extend(each.key for each in ranges)
    config = raygi.SearchConfig("settings", router=arguments.router, window=6, test_seeds=arguments.test_seeds)
    config = dataclasses.replace(config, simulations=arguments.simulations).with_state(ranges=ranges).with_defaults()
    with raygi.Session(scenario, resources=resources) as session:
        session.evaluate(choose_router(arguments.router))
        rows = [
            session.run(one_seed(session, dataclasses.replace(config, seed=seed), arguments))
            for seed in arguments.seeds
        ]
    untuned, ours, *theirs = zip(*rows, strict=True)
    print(f"untuned {untuned[0]:.4f}, raygi {statistics.fmean(ours):.4f}")
    for count, column in zip(arguments.trial_seeds, theirs, strict=True):
        leads = [a - b for a, b in zip(ours, column, strict=True)]
        margin = stats.margin(leads) or 0
        print(
            f"TPE, {count} to a trial: {statistics.fmean(column):.4f};"
            f" raygi leads by {statistics.fmean(leads):+.4f} ± {margin:.4f}"
        )


if __name__ == "__main__":
    main()
