"""What a log already holds. A resumed run starts again from nothing, but simulates and logs none of this twice."""

from pathlib import Path
from typing import Any

from raygi.result import Metrics, Result
from raygi.runlog.reader import read_files
from raygi.runlog.schema import Subject
from raygi.scenario import Case

_KEY = ("router", "canonical", "scenario", "seed", "traffic")


class History:
    def __init__(self, run: Path | None = None) -> None:
        self.individuals: dict[int, int] = {}
        """How many each search has logged."""
        self.seconds = 0.0
        self.confirmations: dict[str | None, Result] = {}
        """What stock ONE gave for each winner."""
        self._results: dict[tuple[object, ...], Result] = {}
        self._trained_on: set[tuple[object, ...]] = set()
        self._other_rows: set[tuple[object, ...]] = set()
        for table in read_files(run) if run else ():
            for row in table.to_pylist():
                key = tuple(row[name] for name in _KEY)
                if row["phase"] == "confirm":
                    self.confirmations[row["canonical"]] = _result_in(row)
                elif key not in self._results:
                    self._results[key] = _result_in(row)
                if row["phase"] == "search":
                    self.individuals[row["search"]] = row["individual"] + 1
                    self.seconds = row["elapsed"]
                elif row["phase"] == "baseline":
                    self._trained_on.add(key[2:])
                if row["phase"] != "search" and (row["phase"] != "sweep" or row["status"] == "ok"):
                    self._other_rows.add((row["phase"], row["label"], row["search"], row["individual"], *key))

    def result(self, router: str, canonical: str | None, case: Case) -> Result | None:
        return self._results.get((router, canonical, case.scenario.name, case.seed, case.traffic))

    def holds(self, case: Case) -> bool:
        """Whether a baseline has been run on it."""
        return (case.scenario.name, case.seed, case.traffic) in self._trained_on

    def has(self, subject: Subject, case: Case) -> bool:
        if subject.phase == "search":
            return (subject.individual or 0) < self.individuals.get(subject.search or 0, 0)
        key = (subject.router, subject.canonical, case.scenario.name, case.seed, case.traffic)
        return (subject.phase, subject.label, subject.search, subject.individual, *key) in self._other_rows


def _result_in(row: dict[str, Any]) -> Result:
    metrics = Metrics._make(row[name] for name in Metrics._fields) if row["status"] == "ok" else None
    return Result(row["status"], metrics, row["reason"], row["engine"], row["seconds"], row["worker"])
