"""The statistics by which two routers are compared. All tests are two-sided."""

from collections.abc import Sequence

import numpy as np
import scipy.stats

_RESAMPLES = 10_000


def median(values: Sequence[float]) -> float:
    return float(np.median(values))


def median_interval(values: Sequence[float]) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the median; seeded, so the same each time."""
    medians = np.median(np.random.default_rng(0).choice(values, (_RESAMPLES, len(values))), axis=1)
    low, high = np.quantile(medians, [0.025, 0.975])
    return float(low), float(high)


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


def effect_size(first: Sequence[float], second: Sequence[float]) -> float:
    """Vargha and Delaney's A12: the chance that a value of the first beats one of the second, ties counting half."""
    return float(np.mean(np.sign(np.subtract.outer(first, second))) + 1) / 2


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction for testing them all."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return [min(1.0, float(p)) for p in corrected]
