"""The cases of a run: those that it trains on, chooses on, and reports."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from raygi.scenario import Case, Scenario
from raygi.search.baselines import tuning_cases, within
from raygi.search.config import TEST_OFFSET, VALIDATION_OFFSET, SearchConfig
from raygi.search.variety import NOTHING, SEEDS, TRAFFIC, cases_of


class Cases(NamedTuple):
    training: list[Case]
    validation: list[Case]
    test: list[Case]
    tuning: Sequence[Case] = ()
    """For the rivals."""
    earlier_halves: Mapping[str, str] = {}
    """For a test scenario that is the later half of a trace, the name of the earlier one."""

    def tuning_for(self, scenario: str) -> Sequence[Case]:
        """Where a scenario's rivals are tuned. For one that is only tested on, it is on all that was trained on."""
        cases = self.tuning or self.training
        return within(self.earlier_halves.get(scenario, scenario), cases) or cases

    @classmethod
    def of(
        cls,
        scenarios: Sequence[Scenario],
        config: SearchConfig,
        variety: Mapping[str, str] | None = None,
        tested: Sequence[Scenario] = (),
        earlier_halves: Mapping[str, str] | None = None,
    ) -> "Cases":
        """Seeds count up from each scenario's own. A policy also meets other traffic with each seed.

        The test is on the `tested` scenarios, or else on those that are trained on.
        """
        fresh = config.genome.traits.fresh_traffic
        kinds = {scenario.name: (variety or {}).get(scenario.name, SEEDS) for scenario in (*scenarios, *tested)}

        def block(
            scenarios: Sequence[Scenario], offset: int, count: int | None, named: Sequence[int] = ()
        ) -> list[Case]:
            columns = []
            for scenario in scenarios:
                kind, first = kinds[scenario.name], scenario.seed + offset
                cases = cases_of(scenario, named or range(first, first + (count or 0)), fresh, kind)
                if cases and (kind == NOTHING or (kind == TRAFFIC and not offset)):
                    cases[0] = scenario.case(None, fresh)
                columns.append(cases)
            return [case for row in itertools.zip_longest(*columns) for case in row if case]

        return cls(
            training=block(scenarios, 0, config.train_seeds),
            validation=block(scenarios, VALIDATION_OFFSET, config.validation_seeds),
            test=block(tested or scenarios, TEST_OFFSET, config.test_seeds, config.test_on),
            tuning=[case for scenario in scenarios for case in tuning_cases(scenario, kinds[scenario.name])],
            earlier_halves=earlier_halves or {},
        )
