"""The cases of a run: those that it trains on, chooses on, and reports."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.scenario import Case, Scenario
from raygi.search.baselines import tuning_cases
from raygi.search.config import TEST_OFFSET, VALIDATION_OFFSET, SearchConfig
from raygi.search.variety import NOTHING, SEEDS, TRAFFIC, cases_of


class Cases(NamedTuple):
    training: list[Case]
    validation: list[Case]
    test: list[Case]
    tuning: Sequence[Case] = ()
    """For the rivals."""

    @classmethod
    def of(
        cls, scenarios: Sequence[Scenario], config: SearchConfig, variety: Mapping[str, str] | None = None
    ) -> "Cases":
        """Seeds count up from each scenario's own. A policy also meets other traffic with each seed."""
        fresh = config.genome.traits.fresh_traffic
        kinds = {scenario.name: (variety or {}).get(scenario.name, SEEDS) for scenario in scenarios}

        def block(offset: int, count: int | None, named: Sequence[int] = ()) -> list[Case]:
            columns = []
            for scenario in scenarios:
                kind, first = kinds[scenario.name], scenario.seed + offset
                cases = cases_of(scenario, named or range(first, first + (count or 0)), fresh, kind)
                if cases and (kind == NOTHING or (kind == TRAFFIC and not offset)):
                    cases[0] = scenario.case(None, fresh)
                columns.append(cases)
            return [case for row in itertools.zip_longest(*columns) for case in row if case]

        return cls(
            training=block(0, config.train_seeds),
            validation=block(VALIDATION_OFFSET, config.validation_seeds),
            test=block(TEST_OFFSET, config.test_seeds, config.test_on),
            tuning=[case for scenario in scenarios for case in tuning_cases(scenario, kinds[scenario.name])],
        )
