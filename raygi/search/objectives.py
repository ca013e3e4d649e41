"""What makes one program better than another."""

import math
import re
from collections.abc import Callable, Sequence

from raygi.errors import InputError, quote, suggest
from raygi.result import Metrics, Result

Score = tuple[float, ...]
"""How far the constraints are broken, then each objective. Lower is better throughout."""

WORST = 1e12

_MEASURES: dict[str, Callable[[Metrics], float]] = {
    "delivery": lambda metrics: metrics.delivery,
    "latency": lambda metrics: metrics.latency_avg,
    "overhead": lambda metrics: metrics.overhead_ratio,
}
NAMES = (*_MEASURES, "size")


def measure(name: str, results: Sequence[Result], size: int) -> float:
    """The mean over the results. With nothing delivered, latency and overhead count as the worst."""
    if name == "size":
        return size
    total = 0.0
    for result in results:
        if result.metrics and result.metrics.delivered:
            total += _MEASURES[name](result.metrics)
        elif name != "delivery":
            total += WORST
    return total / len(results)


class Objectives:
    """Delivery is maximised and the rest minimised. The first objective picks the winner from a Pareto front."""

    def __init__(self, names: Sequence[str], constraints: Sequence[str] = (), parsimony: float = 0.0) -> None:
        for name in names or [""]:
            if name not in NAMES:
                raise InputError(f"--objective: there is no {quote(name)}. {suggest(name, NAMES)}")
        self.names = tuple(dict.fromkeys(names))
        self._constraints = [_parse_constraint(text) for text in constraints]
        self._parsimony = 0.0 if "size" in names else parsimony

    def score(self, results: Sequence[Result], size: int) -> Score:
        violation = 0.0
        for name, sign, bound in self._constraints:
            violation += max(0.0, sign * (measure(name, results, size) - bound)) / (bound or 1)
        score = [violation]
        for name in self.names:
            value = measure(name, results, size)
            score.append(self._parsimony * size - value if name == "delivery" else value)
        return tuple(score)


def _parse_constraint(text: str) -> tuple[str, int, float]:
    match = re.fullmatch(r"\s*(\w+)\s*([<>])=?\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*", text)
    if not match or not math.isfinite(float(match[3])):
        raise InputError(f"--constraint {quote(text)}: write it like 'overhead<=10' or 'delivery>=0.5'.")
    if match[1] not in NAMES:
        raise InputError(f"--constraint: there is no {quote(match[1])}. {suggest(match[1], NAMES)}")
    return match[1], 1 if match[2] == "<" else -1, float(match[3])


def dominates(one: Score, other: Score) -> bool:
    if one[0] != other[0]:
        return one[0] < other[0]
    return one != other and all(a <= b for a, b in zip(one, other, strict=True))
