"""Boils a log of any length down to what the tables and figures need, one file at a time."""

import functools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raygi.analysis.palette import line_of
from raygi.genomes import Program, parse_program, reductions_of
from raygi.genomes.base import AS_CONFIGURED
from raygi.genomes.policy import KNOWN
from raygi.notes import listing
from raygi.result import THRASHES, Metrics
from raygi.runlog.manifest import MANIFEST, Manifest
from raygi.runlog.reader import read_files
from raygi.scenario.sweep import factors

Row = dict[str, Any]
COSTS = {"overhead_ratio": "overhead ratio", "latency_avg": "latency (s)", "size": "size"}


@dataclass
class Sample:
    """One router's test rows on one scenario, by (seed, traffic)."""

    scenario: str
    label: str
    rows: dict[tuple[int, str], Row] = field(default_factory=dict)

    def values(self, column: str) -> list[float]:
        """Of the evaluations that have this measure."""
        values = [row[column] for row in self.rows.values()]
        return [value for value in values if value is not None and not np.isnan(value)]

    def median(self, column: str) -> float | None:
        values = self.values(column)
        return float(np.median(values)) if values else None

    @property
    def delivery(self) -> float | None:
        return self.median("delivery_prob")

    @property
    def explained(self) -> list[Row]:
        return [row for row in self.rows.values() if row.get("reachable") is not None]

    @property
    def ceiling(self) -> float | None:
        shares = [row["reachable"] / max(1, row["created"]) for row in self.explained]
        return float(np.median(shares)) if shares else None

    @property
    def line(self) -> str:
        return line_of(self.label)

    @property
    def is_known(self) -> bool:
        return self.label.startswith(f"{KNOWN} (")

    @property
    def is_winner(self) -> bool:
        return any(row["individual"] is not None for row in self.rows.values())

    @property
    def is_reference(self) -> bool:
        return any(row["phase"] == "reference" for row in self.rows.values())

    def paired_with(self, other: "Sample") -> tuple[list[float], list[float]]:
        cases = [
            case for case, row in self.rows.items() if row["status"] == other.rows.get(case, {}).get("status") == "ok"
        ]
        return [self.rows[c]["delivery_prob"] for c in cases], [other.rows[c]["delivery_prob"] for c in cases]


class RunDigest:
    def __init__(self, run: str | Path, with_searches: bool = True) -> None:
        self.folder = Path(run)
        self.name = self.folder.resolve().name
        self.statuses: Counter[str] = Counter()
        self.cached = 0
        self.cut_off = 0
        self.scenarios: dict[str, None] = {}
        self.records: dict[int, list[tuple[int, float]]] = {}
        """For each search, the generation and fitness of each new best."""
        self.generations = 0
        self.by_simulations: dict[int, list[tuple[int, float]]] = {}
        """The same, with the search's simulations so far in place of the generation."""
        self.simulations: Counter[int] = Counter()
        """By search."""
        self.islands: dict[int, Row] = {}
        self.fronts: dict[str, list[Row]] = {cost: [] for cost in COSTS}
        """The individuals that no other beats on both training fitness and this cost, cheapest first."""
        self._best: Row | None = None
        self._others: list[Row] = []
        for table in read_files(run):
            self.statuses.update(
                {each["values"]: each["counts"] for each in table["status"].value_counts().to_pylist()}
            )
            self.cached += pc.sum(table["cached"]).as_py() or 0
            self.cut_off += pc.sum(pc.starts_with(table["reason"], THRASHES)).as_py() or 0
            self.scenarios |= dict.fromkeys(table["scenario"].unique().to_pylist())
            self._others += table.filter(pc.field("phase") != "search").to_pylist()
            if with_searches:
                searched = table.filter(pc.field("phase") == "search")
                self._take_individuals(searched.append_column("spent", self._count_simulations(searched)))
                self._take_islands(searched.filter(pc.field("island").is_valid()))

    @functools.cached_property
    def manifest(self) -> Manifest | None:
        return Manifest.load(self.folder) if (self.folder / MANIFEST).is_file() else None

    def _count_simulations(self, table: pa.Table) -> pa.Array:
        """For each row, how many its search has made up to there."""
        searches, is_new = table["search"].to_numpy(), ~table["cached"].to_numpy()
        spent = np.zeros(table.num_rows, dtype=int)
        for search in np.unique(searches).tolist():
            own = searches == search
            spent[own] = self.simulations[search] + np.cumsum(is_new[own])
            self.simulations[search] = int(spent[own][-1])
        return pa.array(spent)

    def _take_islands(self, table: pa.Table) -> None:
        for island in table["island"].unique().to_pylist():
            own = table.select(["island", "individual", "operator", "fitness"]).filter(pc.field("island") == island)
            totals = self.islands.setdefault(island, {"individuals": 0, "migrants": 0, "fitness": 0.0})
            totals["individuals"] += len(own["individual"].unique())
            totals["migrants"] += len(own.filter(pc.field("operator") == "migrant")["individual"].unique())
            totals["fitness"] = max(totals["fitness"], pc.max(own["fitness"]).as_py() or 0)

    def _take_individuals(self, table: pa.Table) -> None:
        columns = ["search", "individual", "generation", "fitness", "spent", *COSTS]
        ranked = table.select(columns).filter(pc.field("fitness") > 0)
        self.generations = max(self.generations, pc.max(table["generation"]).as_py() or 0)
        if not ranked.num_rows:
            return
        means = ranked.group_by(columns[:3], use_threads=False).aggregate([(name, "mean") for name in columns[3:]])
        means = means.rename_columns([name.removesuffix("_mean") for name in means.column_names]).sort_by(
            [("spent", "ascending"), ("individual", "ascending")]
        )
        for search in means["search"].unique().to_pylist():
            records = self.records.setdefault(search, [])
            rows = _improving(means.filter(pc.field("search") == search), records[-1][1] if records else 0)
            records += [(row["generation"], row["fitness"]) for row in rows]
            self.by_simulations.setdefault(search, []).extend((round(row["spent"]), row["fitness"]) for row in rows)
        for cost, front in self.fronts.items():
            pool = pa.concat_tables([pa.Table.from_pylist(front, means.schema), means]).filter(
                pc.is_finite(pc.field(cost))
            )
            self.fronts[cost] = _improving(pool.sort_by([(cost, "ascending"), ("fitness", "descending")]), 0)
        best = self.fronts["size"][-1]
        found = table.filter((pc.field("search") == best["search"]) & (pc.field("individual") == best["individual"]))
        self._best = found.slice(0, 1).to_pylist()[0] if found.num_rows else self._best

    def _rows(self, phase: str) -> list[Row]:
        return [row for row in self._others if row["phase"] == phase]

    @property
    def _winner_row(self) -> Row | None:
        """A run that was given a larger budget has had several; the last one stands."""
        return next((row for row in reversed(self._rows("test")) if row["individual"] is not None), None)

    @property
    def program(self) -> Program | None:
        """The winner, or the best so far if the run has not got that far."""
        row = self._winner_row or self._best
        return parse_program(row["canonical"]) if row else None

    def _router_of(self, row: Row) -> str:
        manifest = self.manifest if row["router"] == AS_CONFIGURED else None
        return manifest.config.template_name(manifest.all_scenarios) if manifest and manifest.config else row["router"]

    @property
    def title(self) -> str:
        row = self._winner_row or self._best
        return listing(self.scenarios) + (f", {self._router_of(row)}" if row else "")

    @property
    def baseline_fitness(self) -> float | None:
        samples = _samples(self._rows("baseline"))
        best = [
            max(np.mean(s.values("delivery_prob") or [0]) for s in samples if s.scenario == name)
            for name in {s.scenario for s in samples}
        ]
        return float(np.mean(best)) if best else None

    def tests(self) -> list[Sample]:
        """In each scenario the first is the reference: a search's baseline, or a comparison's first router."""
        rows, winner = [row for row in self._rows("test") if row["individual"] is None], self._winner_row
        if not sweeps_factors(self._rows("sweep")):
            rows += [row | {"scenario": self.name, "settings": None} for row in self._rows("sweep")]
        if winner:
            own = [
                row
                for row in self._rows("test")
                if row["individual"] is not None and row["canonical"] == winner["canonical"]
            ]
            rows += [row | {"label": f"evolved {self._router_of(winner)}"} for row in own]
        return _counted_once(_samples(rows))

    def tests_and_references(self) -> list[Sample]:
        tests = self.tests()
        references = _counted_once(_samples(self._rows("reference")))
        taken = {(sample.scenario, sample.label) for sample in tests}
        return tests + [sample for sample in references if (sample.scenario, sample.label) not in taken]

    def swept(self) -> list[Row]:
        return [row for row in self._others if row["phase"] in ("sweep", "test") and row["settings"]]

    def ablation(self) -> dict[str, list[float]]:
        """For each part of the winner, the delivery that is lost without it on each case."""
        winner, program = self._winner_row, self.program
        if not winner or not program:
            return {}
        full = {
            (s.scenario, *case): row
            for s in self.tests()
            for case, row in s.rows.items()
            if row["individual"] is not None
        }
        losses: dict[str, list[float]] = {part.label: [] for part in reductions_of(program) if part.is_term}
        for row in self._rows("ablation"):
            whole = full.get((row["scenario"], row["seed"], row["traffic"]))
            if whole and row["label"] in losses and all(row[key] == winner[key] for key in ("search", "individual")):
                losses[row["label"]].append((whole["delivery_prob"] or 0) - (row["delivery_prob"] or 0))
        return {label: values for label, values in losses.items() if values}


def by_scenario(samples: Iterable[Sample]) -> dict[str, list[Sample]]:
    groups: dict[str, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(sample.scenario, []).append(sample)
    return groups


def sweeps_factors(rows: list[Row]) -> bool:
    return any(factors(dict(row["settings"] or ())) for row in rows)


def _improving(table: pa.Table, fitness_to_beat: float) -> list[Row]:
    """The rows with a higher fitness than all before them."""
    fitness = table["fitness"].to_numpy()
    before = np.maximum.accumulate(np.concatenate([[fitness_to_beat], fitness]))[:-1]
    return list(table.filter(pa.array(fitness > before + 1e-12)).to_pylist())


def _counted_once(samples: list[Sample]) -> list[Sample]:
    """Where no router's report differs between a scenario's seeds, they are one run, as older logs may hold."""
    varied = {s.scenario for s in samples if len({repr([r[f] for f in Metrics._fields]) for r in s.rows.values()}) > 1}
    return [s if s.scenario in varied else Sample(s.scenario, s.label, dict([*s.rows.items()][:1])) for s in samples]


def _variant(row: Row) -> str:
    """A scenario's name, with the settings that were varied unless it tells them."""
    settings = [f"{key.rpartition('.')[2]}={value}" for key, value in row["settings"] or ()]
    return " ".join([row["scenario"], *(each for each in settings if each not in row["scenario"])])


def _samples(rows: list[Row]) -> list[Sample]:
    samples: dict[tuple[str, str], Sample] = {}
    for row in rows:
        key = _variant(row), row["label"]
        samples.setdefault(key, Sample(*key)).rows[row["seed"], row["traffic"]] = row
    return list(samples.values())
