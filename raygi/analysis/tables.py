"""The tables of a report."""

import statistics
from collections.abc import Sequence

from raygi.analysis import stats
from raygi.analysis.digest import COSTS, RunDigest, Sample
from raygi.analysis.table import Numbers, Table, interval, number, plus_minus
from raygi.result import COUNTS

MEASURES = {
    "delivery_prob": ("delivery", ".4f"),
    "overhead_ratio": ("overhead ratio", ".1f"),
    "latency_avg": ("latency (s)", ".0f"),
    "hopcount_avg": ("hop count", ".2f"),
    "buffertime_avg": ("buffer time (s)", ".0f"),
}


def median_of(sample: Sample, column: str) -> str:
    values = sample.values(column)
    return format(stats.median(values), MEASURES[column][1]) if values else ""


def medians(samples: Sequence[Sample]) -> Table:
    rows, has_ceiling = [], any(sample.explained for sample in samples)
    for sample in samples:
        delivery = sample.values("delivery_prob")
        span = interval(*stats.median_interval(delivery), ".4f") if len(delivery) > 1 else ""
        first, *rest = [median_of(sample, column) for column in MEASURES]
        seeds = str(len(delivery))
        if len(delivery) < len(sample.rows):
            seeds = Numbers(f"{seeds} of {len(sample.rows)}", {"": seeds, "tried": str(len(sample.rows))})
        ceiling = [number(sample.ceiling, ".4f")] if has_ceiling else []
        rows.append([sample.scenario, sample.label, seeds, first, span, *ceiling, *rest])
    first, *rest = [name for name, _ in MEASURES.values()]
    headers = ["scenario", "router", "seeds", first, "interval", *(["ceiling"] if has_ceiling else []), *rest]
    note = "The interval is a 95% percentile bootstrap. Seeds on which a router failed are left out."
    return Table("medians", "Medians over the test seeds", headers, rows, note)


def headline(samples: Sequence[Sample]) -> Table:
    """For one scenario."""
    rows = [
        [
            sample.label,
            number(sample.delivery, ".1%"),
            number(sample.ceiling and (sample.delivery or 0) / sample.ceiling, ".0%"),
            number(sample.median("overhead_ratio"), ",.1f"),
            number(sample.median("latency_avg"), ",.0f"),
        ]
        for sample in samples
    ]
    headers = ["router", "delivered", "share of the ceiling", "overhead ratio", "latency (s)"]
    note = "The overhead ratio is the number of other sends for each delivery."
    return Table("result", "Medians over the test runs", headers, rows, note, labels=1)


def significance(groups: Sequence[Sequence[Sample]], approximate: bool = False) -> Table:
    """Within each group and scenario, every sample against the first. `approximate` is the paper's way."""
    pairs = []
    for group in groups:
        references: dict[str, Sample] = {}
        for sample in group:
            reference = references.setdefault(sample.scenario, sample)
            if reference is not sample and len(sample.paired_with(reference)[0]) > 1:
                pairs.append((sample, reference))
    values = [sample.paired_with(reference) for sample, reference in pairs]
    tests = (stats.signed_rank, stats.rank_sum) if approximate else (stats.exact_signed_rank, stats.exact_rank_sum)
    signed, summed = ([test(*pair) for pair in values] for test in tests)
    columns = zip(signed, stats.holm(signed), summed, stats.holm(summed), strict=True)
    rows = [
        [
            sample.scenario,
            sample.label,
            reference.label,
            *(f"{p:.3g}" for p in p_values),
            f"{stats.effect_size(*pair):.2f}",
        ]
        for (sample, reference), pair, p_values in zip(pairs, values, columns, strict=True)
    ]
    headers = ["scenario", "router", "against", "signed-rank p", "with Holm", "rank-sum p", "with Holm", "A12"]
    method = "by the normal approximation, as in the paper" if approximate else "exact for up to 50 seeds"
    note = (
        f"Wilcoxon tests, two-sided, {method}. Holm's correction is over all rows."
        " A12 is the chance that the router delivers more than the one it is set against."
    )
    return Table("significance", "Differences in delivery", headers, rows, note, labels=3)


def counts(samples: Sequence[Sample]) -> Table:
    def spread(values: list[float]) -> str:
        return plus_minus(statistics.fmean(values), deviation(values), ".0f", "sd") if values else ""

    rows = [[s.scenario, s.label, *(spread(s.values(name)) for name in COUNTS)] for s in samples]
    return Table("counts", "Message counts", ["scenario", "router", *COUNTS], rows, "Mean ± standard deviation.")


def deviation(values: Sequence[float]) -> float:
    return statistics.stdev(values) if len(values) > 1 else 0.0


def across_scenarios(samples: Sequence[Sample]) -> Table:
    scenarios = list(dict.fromkeys(sample.scenario for sample in samples))
    cells = {(sample.line, sample.scenario): median_of(sample, "delivery_prob") for sample in samples}
    rows = [
        [label, *(cells.get((label, s), "") for s in scenarios)] for label in dict.fromkeys(s.line for s in samples)
    ]
    note = "Variants, and programs evolved on one scenario and tried on another, appear here if they were compared."
    return Table(
        "scenarios", "Median delivery across scenarios", ["router", *scenarios], rows, note if rows else "", labels=1
    )


def runs(digests: Sequence[RunDigest]) -> Table:
    rows = []
    for run in digests:
        total = sum(run.statuses.values())
        best = max((records[-1][1] for records in run.records.values()), default=None)
        failed = total - run.statuses["ok"] - run.cut_off
        figures = [
            str(total),
            number(run.cached / max(total, 1), ".0%"),
            *map(str, (run.cut_off, failed, len(run.records))),
        ]
        rows.append([run.name, run.title, *figures, number(best, ".4f")])
    return Table(
        "runs",
        "Runs",
        ["run", "of", "evaluations", "cached", "cut off", "invalid or failed", "searches", "best fitness"],
        rows,
    )


def islands(run: RunDigest, name: str) -> Table:
    rows = [
        [str(island), number(totals["individuals"], ","), str(totals["migrants"]), f"{totals['fitness']:.4f}"]
        for island, totals in sorted(run.islands.items())
    ]
    return Table(name, "Islands", ["island", "individuals", "migrants taken", "best fitness"], rows, labels=0)


def ablation(run: RunDigest, name: str) -> Table:
    losses = sorted(run.ablation().items(), key=lambda item: -statistics.fmean(item[1]))
    rows = [[label, f"{statistics.fmean(values):.4f}", f"{deviation(values):.4f}"] for label, values in losses]
    note = "Delivery lost on the first test seeds when one part is taken out. Without its condition, an if always runs."
    return Table(name, "What each part contributes", ["part", "mean loss", "sd"], rows, note, labels=1)


def front(run: RunDigest, name: str) -> Table:
    members = {(row["search"], row["individual"]): row for rows in run.fronts.values() for row in rows}
    rows = [
        [
            str(row["search"]),
            str(row["individual"]),
            f"{row['fitness']:.4f}",
            *(format(row[cost], ".1f" if cost == "overhead_ratio" else ".0f") for cost in COSTS),
        ]
        for row in sorted(members.values(), key=lambda row: -row["fitness"])
    ]
    note = "Means over the training cases. To get one: raygi export RUN --individual N"
    return Table(
        name,
        "Members of the Pareto fronts",
        ["search", "individual", "delivery", *COSTS.values()],
        rows,
        note,
        labels=0,
    )
