"""The policy search against a yardstick and against random search, on four small scenarios."""

import dataclasses
import statistics
from collections.abc import Sequence
from pathlib import Path

from raygi.analysis import stats
from raygi.analysis.table import Table
from raygi.bench.setup import Setup
from raygi.genomes import Program, Simplifier
from raygi.islands.searching import surveyed
from raygi.notes import log
from raygi.progress import Progress
from raygi.routers import Router
from raygi.runlog.history import History
from raygi.runlog.writer import LogWriter
from raygi.scenario import Case, Scenario, load_scenario
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.driver import Driver
from raygi.search.evaluation import Evaluating
from raygi.search.finals import Finals
from raygi.search.strategies import make_searches
from raygi.session.evaluator import Evaluator, Submit
from raygi.session.session import Session

YARDSTICK = {"equal": 0.426, "sinks": 0.481, "circles": 0.571, "roomy": 0.484}
"""What CMA-ES over 34 weights reached in 2,000 simulations, in one search for each. See docs/policy.md."""
SHORT, LONG = 2000, 10_000
WINDOW = 16
_ARMS = (
    (SearchConfig("policy", starters=False), (SHORT, LONG)),
    (SearchConfig("policy"), (SHORT,)),
    (SearchConfig("policy", "random"), (SHORT,)),
)


def small_scenario(name: str) -> Scenario:
    return load_scenario(Path(__file__).with_name("scenarios") / name / "scenario.txt", defaults="none")


def measure(setup: Setup) -> Table:
    rows, shares = [], []
    for name, yardstick in YARDSTICK.items():
        with Session(small_scenario(name), resources=setup.resources) as session:
            searches = [session.run(_all_arms(session, seed)) for seed in range(1, setup.repeats + 1)]
        columns = list(zip(*searches, strict=True))
        medians = [statistics.median(column) for column in columns]
        shares.append([median / yardstick for median in medians])
        p_value = f"{stats.exact_rank_sum(columns[0], columns[-1]):.2g}" if setup.repeats > 1 else ""
        rows.append([name, f"{yardstick:.3f}", *(f"{median:.4f}" for median in medians), p_value])
    rows.append(["mean share", "100%", *(f"{statistics.fmean(each):.1%}" for each in zip(*shares, strict=True)), ""])
    headers = ["scenario", "yardstick", f"no starters, {SHORT:,}", f"{LONG:,}", f"starters, {SHORT:,}", "random", "p"]
    note = (
        f"The winner's median delivery on ten unseen seeds, as the median of {setup.repeats} searches. The p-value"
        f" (rank-sum) sets the searches with no starters against the random ones, both at {SHORT:,} simulations."
    )
    return Table("search", "The policy search", headers, rows, note, labels=1)


async def _all_arms(session: Session, seed: int) -> list[float]:
    deliveries = []
    for arm, budgets in _ARMS:
        config = dataclasses.replace(arm, seed=seed, window=WINDOW, simulations=budgets[-1]).with_defaults()
        cases, evaluator = Cases.of(session.scenarios, config), unlogged(session.runner.submit)
        for budget, winner in zip(budgets, await winners(config, cases, evaluator, budgets), strict=True):
            deliveries.append(await median_delivery(winner, cases.test, evaluator))
            what = f"{config.algorithm}{'' if config.starters else ', no starters'}, {budget} simulations"
            log.info(f"{session.scenarios[0].name}, seed {seed}, {what}: {deliveries[-1]:.4f}, {winner.size} nodes")
            log.debug(winner.text)
    return deliveries


def unlogged(submit: Submit) -> Evaluator:
    return Evaluator(submit, Simplifier(), LogWriter(None), History(), Progress())


async def winners(config: SearchConfig, cases: Cases, evaluator: Evaluating, budgets: Sequence[int]) -> list[Program]:
    """Those that `launch` would give at each budget."""
    config = await surveyed(config, cases.training, evaluator)
    searches, found = make_searches(config), []
    driver = Driver(searches, config, cases.training, evaluator)
    for budget in budgets:
        evaluator.progress.most_simulations = budget
        await driver.take_until(None)
        found.append((await Finals(config, cases, evaluator).choose(searches)).program)
    driver.withdraw()
    return found


async def median_delivery(program: Program, cases: Sequence[Case], evaluator: Evaluating) -> float:
    return statistics.median(
        [(await each.result).delivery for each in evaluator.request(Router("policy", program), cases)]
    )
