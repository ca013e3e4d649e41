"""Individuals, trials and results as data that JSON can hold."""

from collections.abc import Iterable
from typing import Any

from raygi.genomes import parse_program
from raygi.result import Metrics, Result
from raygi.search.individual import Individual, Trial
from raygi.search.rivals import Rivals


def pack_result(result: Result) -> list[Any]:
    return [result.status, result.metrics, result.reason, result.engine, result.lifetime, result.scenario]


def unpack_result(packed: list[Any]) -> Result:
    status, metrics, reason, engine, lifetime, scenario = packed
    return Result(status, metrics and Metrics._make(metrics), reason, engine, lifetime=lifetime, scenario=scenario)


def pack_individuals(individuals: Iterable[Individual]) -> dict[str, Any]:
    """Most of them have most rivals in common, so each rival's results are written once."""
    places: dict[int, int] = {}
    results: list[Any] = []
    rows = []
    for each in individuals:
        members = each.rivals.members if each.rivals else ()
        for own, _ in members:
            if id(own) not in places:
                places[id(own)] = len(results)
                results.append([pack_result(result) for result in own])
        rivals = [(places[id(own)], size) for own, size in members]
        rows.append(each._asdict() | {"program": each.program.text, "rivals": rivals})
    return {"results": results, "rows": rows}


def unpack_individuals(packed: dict[str, Any]) -> list[Individual]:
    results = [[unpack_result(result) for result in own] for own in packed["results"]]

    def unpacked(row: dict[str, Any]) -> Individual:
        rivals = Rivals([(results[place], size) for place, size in row["rivals"]]) if row["rivals"] else None
        made: dict[str, Any] = {
            "program": parse_program(row["program"]),
            "parents": tuple(row["parents"]),
            "rivals": rivals,
        }
        return Individual(**row | made)

    return [unpacked(row) for row in packed["rows"]]


def pack_trials(trials: list[Trial]) -> dict[str, Any]:
    """Of complete trials."""
    outcomes = [[t.canonical.text, [pack_result(result) for result in t.results], t.score] for t in trials]
    return {"individuals": pack_individuals(t.individual._replace(rivals=None) for t in trials), "outcomes": outcomes}


def unpack_trials(packed: dict[str, Any]) -> list[Trial]:
    pairs = zip(unpack_individuals(packed["individuals"]), packed["outcomes"], strict=True)
    return [
        Trial(individual, parse_program(text), [*map(unpack_result, results)], tuple(score), complete=True)
        for individual, (text, results, score) in pairs
    ]
