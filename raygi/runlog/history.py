"""What a log already holds. A resumed run simulates and logs none of this twice."""

from collections import defaultdict, deque
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raygi.result import Fates, Metrics, Result
from raygi.runlog.reader import log_files, read_file
from raygi.runlog.schema import SCHEMA, Subject
from raygi.scenario import Case

_KEY = ("router", "canonical", "scenario", "seed", "traffic")
_IS_SEARCH = pc.field("phase") == "search"


class History:
    """A search's rows are many, so they stay on disk until they are asked for. A lane is a search or an island."""

    def __init__(self, run: Path | None = None, islands: int = 1) -> None:
        self.individuals: dict[int, int] = {}
        """How many each lane has logged."""
        self.seconds = 0.0
        self.confirmations: dict[str | None, Result] = {}
        """What stock ONE gave for each winner."""
        self.islands = islands
        self._results: dict[tuple[object, ...], Result] = {}
        self._trained_on: set[tuple[object, ...]] = set()
        self._other_rows: set[tuple[object, ...]] = set()
        self._files: dict[int, deque[tuple[Path, int]]] = defaultdict(deque)
        """For each lane, the files that have rows of it, and how many individuals it had logged by their end."""
        self._open: tuple[Path | None, pa.Table] = (None, SCHEMA.empty_table())
        for path in log_files(run) if run else ():
            table = read_file(path, ("phase", "individual", "search", "elapsed"))
            searched = table.filter(_IS_SEARCH)
            lanes, numbers = self._places(searched)
            for lane in np.unique(lanes).tolist():
                self.individuals[lane] = int(numbers[lanes == lane].max()) + 1
                self._files[lane].append((path, self.individuals[lane]))
                self.seconds = max(self.seconds, searched["elapsed"][-1].as_py())
            if searched.num_rows < table.num_rows:
                for row in read_file(path).filter(~_IS_SEARCH).to_pylist():
                    self._note(row)

    def _places(self, table: pa.Table) -> tuple[Any, Any]:
        numbers, islands = np.divmod(table["individual"].to_numpy(), self.islands)
        return table["search"].to_numpy() + islands, numbers

    def _note(self, row: dict[str, Any]) -> None:
        key = tuple(row[name] for name in _KEY)
        if row["phase"] == "confirm":
            self.confirmations[row["canonical"]] = result_in(row)
        elif key not in self._results or row["reachable"] is not None:
            self._results[key] = result_in(row)
        if row["phase"] == "baseline":
            self._trained_on.add(key[2:])
        if row["phase"] != "sweep" or row["status"] == "ok":
            self._other_rows.add((row["phase"], row["label"], row["search"], row["individual"], *key))

    def rows(self, lane: int, start: int, end: int) -> pa.Table:
        """Those of a lane's individuals from `start` up to `end`. A later call must not start earlier."""
        files, tables = self._files[lane], [SCHEMA.empty_table()]
        while files and files[0][1] <= start:
            files.popleft()
        for path, count in files:
            if self._open[0] != path:
                self._open = path, read_file(path).filter(_IS_SEARCH)
            lanes, numbers = self._places(self._open[1])
            tables.append(self._open[1].filter(pa.array((lanes == lane) & (start <= numbers) & (numbers < end))))
            if count >= end:
                break
        return pa.concat_tables(tables)

    def result(self, router: str, canonical: str | None, case: Case) -> Result | None:
        """From the rows that are not a search's."""
        return self._results.get((router, canonical, case.scenario.name, case.seed, case.traffic))

    def holds(self, case: Case) -> bool:
        """Whether a baseline has been run on it."""
        return (case.scenario.name, case.seed, case.traffic) in self._trained_on

    def has(self, subject: Subject, case: Case) -> bool:
        if subject.phase == "search":
            number, island = divmod(subject.individual or 0, self.islands)
            return number < self.individuals.get((subject.search or 0) + island, 0)
        return _row_of(subject, case) in self._other_rows

    def add(self, subject: Subject, case: Case) -> None:
        """A row that has just been logged, and is not a search's."""
        self._other_rows.add(_row_of(subject, case))


def _row_of(subject: Subject, case: Case) -> tuple[object, ...]:
    key = (subject.router, subject.canonical, case.scenario.name, case.seed, case.traffic)
    return (subject.phase, subject.label, subject.search, subject.individual, *key)


def result_in(row: dict[str, Any]) -> Result:
    metrics = Metrics._make([row[name] for name in Metrics._fields]) if row["status"] == "ok" else None
    fates = None if row.get("reachable") is None else Fates._make(row[name] for name in Fates._fields)
    return Result(row["status"], metrics, row["reason"], row["engine"], row["seconds"], row["worker"], fates=fates)
