"""A finished search in tables, for the terminal, a notebook or the report."""

import html
from collections.abc import Mapping
from pathlib import Path

from raygi.analysis.table import Table, number
from raygi.genomes import parse_program, readable
from raygi.progress import Means
from raygi.result import COUNTS, Metrics
from raygi.runlog.manifest import Manifest

_RATIOS = {
    "delivery_prob": ("delivery", ".4f"),
    "overhead_ratio": ("overhead", ".1f"),
    "latency_avg": ("latency s", ".0f"),
}


def _measures(columns: Mapping[str, Means | None]) -> dict[str, tuple[str, str]]:
    """The usual ratios, then any objectives that are not fields of the report."""
    others = [key for means in columns.values() for key in means or () if key not in Metrics._fields]
    return _RATIOS | {key: (key, ".5g") for key in others}


def _cell(means: Means | None, key: str, style: str) -> str:
    return number((means or {}).get(key), style)


def side_by_side(columns: Mapping[str, Means | None], title: str = "", name: str = "") -> Table:
    measures = _measures(columns) | {count: (count, ",.0f") for count in COUNTS}
    rows = [
        [label, *(_cell(means, key, style) for means in columns.values())] for key, (label, style) in measures.items()
    ]
    return Table(name, title, ["", *columns], rows, labels=1)


def outcome_tables(manifest: Manifest) -> list[Table]:
    """The Pareto front if there is one, then each scenario's test."""
    outcome, config = manifest.outcome, manifest.config
    assert outcome and config
    members = {
        f"{each.individual} of search {each.search}" if config.searches > 1 else str(each.individual): each
        for each in outcome.front
    }
    measures = _measures({name: member.means for name, member in members.items()})
    rows = [
        [name, *(_cell(member.means, key, style) for key, (_, style) in measures.items()), str(member.size)]
        for name, member in members.items()
    ]
    headers = ["individual", *(label for label, _ in measures.values()), "size"]
    tables = [Table("front", "Pareto front", headers, rows, "The first is the winner.", labels=1)] if rows else []
    for place, (name, medians) in enumerate(outcome.medians.items(), 1):
        columns = {outcome.baselines[name] if label == "baseline" else label: means for label, means in medians.items()}
        tables.append(side_by_side(columns, f"{name}, {manifest.tested_on(name)}", f"outcome-{place}"))
        if name in outcome.ceilings:
            tables[-1].note = f"The ceiling is {outcome.ceilings[name]:.4f}: no router can deliver more."
    return tables


def outcome_html(manifest: Manifest, folder: Path) -> str:
    assert manifest.outcome
    program = html.escape(readable(parse_program(manifest.outcome.winner.program)))
    tables = "".join(table.as_html() for table in outcome_tables(manifest))
    return f"<h3>Winner</h3><pre>{program}</pre>{tables}<p>Run folder: {html.escape(str(folder))}</p>"
