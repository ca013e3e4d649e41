"""Helpers of earlier releases that raygi no longer uses itself, in terms of what took their place."""

import statistics
from collections.abc import Iterator, Sequence
from typing import cast

from raygi.engines import choose_engine
from raygi.engines.toolkit import Toolkit
from raygi.genomes.trees.behaviour import behaviour_of
from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.tree import Node
from raygi.progress import Means
from raygi.result import Result
from raygi.routers import Router
from raygi.scenario import Scenario
from raygi.scenario.keys import unknown_keys_note
from raygi.scenario.properties import Entry
from raygi.search.config import SearchConfig
from raygi.search.objectives import BUILT_IN, Objectives


class Behaviours:
    def number(self, logic: Node) -> int:
        return int(behaviour_of(logic), 16)


def baseline_options(config: SearchConfig) -> list[Router]:
    return config.baselines()


def engine_for(scenario: Scenario, router: Router) -> str:
    return choose_engine(Toolkit(0, "", ""), scenario, router).engine.name


def means(results: Sequence[Result]) -> Means | None:
    return Objectives(["delivery"]).summary(results, statistics.fmean) or None


def measure(name: str, results: Sequence[Result], size: int) -> float:
    return BUILT_IN[name].mean(results, size)


def unknown_key_warnings(entries: dict[str, Entry]) -> Iterator[str]:
    return filter(None, [unknown_keys_note(entries, None)])


def update_logic(router: Router) -> Node:
    return cast(Program, router.logic).trees[0]
