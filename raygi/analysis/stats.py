"""The statistics by which two routers are compared. All tests are two-sided."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.stats

_RESAMPLES = 10_000
_LARGEST_EXACT = 50


def median(values: Sequence[float]) -> float:
    return float(np.median(values))


def median_interval(values: Sequence[float]) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the median; seeded, so the same each time."""
    medians = np.median(np.random.default_rng(0).choice(values, (_RESAMPLES, len(values))), axis=1)
    low, high = np.quantile(medians, [0.025, 0.975])
    return float(low), float(high)


def margin(values: Sequence[float]) -> float | None:
    """Half the width of the 95% Student's t interval of the mean."""
    if len(values) < 2:
        return None
    return float(scipy.stats.t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1) / np.sqrt(len(values)))


def signed_rank(first: Sequence[float], second: Sequence[float]) -> float:
    """Wilcoxon's test on pairs, by the normal approximation without continuity correction, as in the paper."""
    # Rounded, or floating-point noise would break the ties between equal differences.
    differences = np.round(np.subtract(first, second), 12)
    if not differences.any():
        return 1.0
    return float(scipy.stats.wilcoxon(differences, method="asymptotic", correction=False).pvalue)


def rank_sum(first: Sequence[float], second: Sequence[float]) -> float:
    """Wilcoxon's test on independent samples, by the normal approximation."""
    return float(scipy.stats.ranksums(first, second).pvalue)


def exact_signed_rank(first: Sequence[float], second: Sequence[float]) -> float:
    """The same test from all the ways to sign the ranks, ties included; for a large sample, the approximation."""
    differences = np.round(np.subtract(first, second), 12)
    differences = differences[differences != 0]
    if len(differences) > _LARGEST_EXACT:
        return signed_rank(first, second)
    ranks = _doubled_ranks(np.abs(differences))
    return _two_sided(_sums(ranks).sum(axis=0), int(ranks[differences > 0].sum()))


def exact_rank_sum(first: Sequence[float], second: Sequence[float]) -> float:
    """The same test from all the ways to split the ranks, ties included; for a large sample, the approximation."""
    if max(len(first), len(second)) > _LARGEST_EXACT:
        return rank_sum(first, second)
    ranks = _doubled_ranks(np.concatenate([first, second]))
    return _two_sided(_sums(ranks)[len(first)], int(ranks[: len(first)].sum()))


def _doubled_ranks(values: Any) -> Any:
    return np.rint(2 * scipy.stats.rankdata(values)).astype(int)


def _sums(ranks: Any) -> Any:
    """How many subsets of the ranks there are, by size and sum."""
    ways = np.zeros((len(ranks) + 1, ranks.sum() + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return ways


def _two_sided(ways: Any, observed: int) -> float:
    return min(1.0, float(2 * min(ways[: observed + 1].sum(), ways[observed:].sum()) / ways.sum()))


def effect_size(first: Sequence[float], second: Sequence[float]) -> float:
    """Vargha and Delaney's A12: the chance that a value of the first beats one of the second, ties counting half."""
    return float(np.mean(np.sign(np.subtract.outer(first, second))) + 1) / 2


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction for testing them all."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return [min(1.0, float(p)) for p in corrected]
