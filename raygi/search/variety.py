"""Finds out what tells one run of a scenario from the next, so that no run is counted twice."""

from collections.abc import Sequence

from raygi.notes import log
from raygi.routers import Router
from raygi.scenario import Case, Scenario
from raygi.search.evaluation import Evaluating

SEEDS, TRAFFIC, NOTHING = "seeds", "traffic", "nothing"
_WITNESSES = 3


async def variety_of(
    scenario: Scenario, routers: Sequence[Router], seeds: Sequence[int], fresh_traffic: bool, evaluator: Evaluating
) -> str:
    """By running the routers on the first seeds. Those runs are not logged, but are kept for the work to come."""

    async def differ(fresh: bool) -> bool:
        cases = [scenario.case(seed, fresh) for seed in seeds[:_WITNESSES]]
        for router in routers:
            for count in range(2, len(cases) + 1):
                results = [await each.result for each in evaluator.request(router, cases[:count])]
                if len({repr(result.metrics) for result in results}) > 1 or results[0].metrics is None:
                    return True
        return False

    if len(seeds) < 2 or await differ(fresh_traffic):
        return SEEDS
    if not fresh_traffic and scenario.generates_traffic and await differ(True):
        log.warning(f"The seed changes nothing in {scenario.name}, so each seed gets other traffic.")
        return TRAFFIC
    log.warning(f"Neither seed nor traffic changes {scenario.name}, so it is run once, with no interval or p-value.")
    return NOTHING


def cases_of(scenario: Scenario, seeds: Sequence[int], fresh_traffic: bool, variety: str) -> list[Case]:
    distinct = list(dict.fromkeys(seeds))[: 1 if variety == NOTHING else None]
    return [scenario.case(seed, fresh_traffic or variety == TRAFFIC) for seed in distinct]
