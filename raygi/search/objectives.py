"""What makes one program better than another."""

import math
import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from raygi._moved import lent_by, renamed_argument
from raygi.errors import InputError, quote, suggest
from raygi.result import Metrics, Result
from raygi.search.gains import Scale, gains

__getattr__ = lent_by(__name__)

Score = tuple[float, ...]
"""How far the constraints are broken, then each objective. Lower is better throughout."""

WORST = 1e12


@dataclass(frozen=True)
class Objective:
    """A measure of one simulation, averaged over the cases. Where it is NaN or divides by zero, it is the worst."""

    name: str
    measure: Callable[[Metrics], float]
    maximise: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.isidentifier() and callable(self.measure)):
            raise InputError(f"The objective {self.name!r} needs a word as its name, and a function of the metrics.")

    def value(self, metrics: Metrics) -> float:
        try:
            value = self.measure(metrics)
        except ZeroDivisionError:
            return math.nan
        except Exception as error:  # It is the user's code, and may raise anything.
            raise InputError(f"The objective {self.name} raised {type(error).__name__}: {error}. Correct it.") from None
        if not isinstance(value, numbers.Real):
            raise InputError(f"The objective {self.name} gave {quote(repr(value))}. Make it return a number.")
        return float(value)

    def of(self, result: Result) -> float:
        if result.metrics:
            return self.value(result.metrics)
        return 0.0 if self is DELIVERY else math.nan

    def mean(self, results: Sequence[Result], size: int) -> float:
        total = 0.0
        for result in results:
            value = self.of(result)
            total += value if math.isfinite(value) else -WORST if self.maximise else WORST
        return total / len(results)


class _Size(Objective):
    def mean(self, results: Sequence[Result], size: int) -> float:
        return size


class _Delay(Objective):
    def of(self, result: Result) -> float:
        return result.delay


DELAY = _Delay("delay", lambda _: math.nan)
SIZE = _Size("size", lambda _: math.nan)
DELIVERY = Objective("delivery", lambda metrics: metrics.delivery, maximise=True)
BUILT_IN = {
    objective.name: objective
    for objective in (
        DELIVERY,
        Objective("latency", lambda metrics: metrics.latency_avg),
        Objective("overhead", lambda metrics: metrics.overhead_ratio),
        DELAY,
        SIZE,
    )
}


class Objectives:
    """The first objective picks the winner from a Pareto front."""

    @renamed_argument("names", "objectives")
    def __init__(
        self,
        objectives: Sequence[str | Objective],
        constraints: Sequence[str] = (),
        parsimony: float = 0.0,
        scales: Mapping[str, Scale] = {},
        aim: str | None = None,
    ) -> None:
        """With `scales`, the objective delivery is the mean or the worst of the scenarios' gains."""
        self.scales, self.aims_at_worst = scales, aim == "worst"
        self.own = [each for each in objectives if isinstance(each, Objective)]
        """The user's."""
        for each in self.own:
            if each.name in (*BUILT_IN, *Metrics._fields) or [o.name for o in self.own].count(each.name) > 1:
                raise InputError(f"The name {each.name} is taken. Give that objective another.")
        self._known = BUILT_IN | {each.name: each for each in self.own}
        self.names = tuple(dict.fromkeys(each if isinstance(each, str) else each.name for each in objectives))
        self._objectives = [self._find("--objective", name) for name in self.names or [""]]
        self._constraints = [self._constraint(text) for text in constraints]
        self._parsimony = 0.0 if "size" in self.names else parsimony
        used = [*self._objectives, *(objective for objective, _, _ in self._constraints)]
        self._shown = [DELAY, *self.own] if DELAY in used else self.own
        self.most_size = min((b for each, sign, b in self._constraints if each is SIZE and sign > 0), default=math.inf)

    def score(self, results: Sequence[Result], size: int) -> Score:
        violation = 0.0
        for objective, sign, bound in self._constraints:
            violation += max(0.0, sign * (objective.mean(results, size) - bound)) / (bound or 1)
        score = [violation]
        for objective in self._objectives:
            value = self._gain(results) if objective is DELIVERY and self.scales else objective.mean(results, size)
            score.append(
                (self._parsimony * size if objective is DELIVERY else 0) + (-value if objective.maximise else value)
            )
        return tuple(score)

    def _gain(self, results: Sequence[Result]) -> float:
        if not all(result.metrics for result in results):
            return -WORST
        each = gains(results, self.scales).values()
        return min(each) if self.aims_at_worst else sum(each) / len(each)

    def summary(self, results: Sequence[Result], average: Callable[[Sequence[float]], float]) -> dict[str, float]:
        """The average of each of the report's fields, and of each objective that is not among them."""
        rows = [(*r.metrics, *(objective.of(r) for objective in self._shown)) for r in results if r.metrics]
        names = (*Metrics._fields, *(objective.name for objective in self._shown))
        return dict(zip(names, map(average, zip(*rows, strict=True)), strict=False))

    def _find(self, flag: str, name: str) -> Objective:
        if name not in self._known:
            raise InputError(f"{flag}: there is no {quote(name)}. {suggest(name, self._known)}")
        return self._known[name]

    def _constraint(self, text: str) -> tuple[Objective, int, float]:
        match = re.fullmatch(r"\s*(\w+)\s*([<>])=?\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*", text)
        if not match or not math.isfinite(float(match[3])):
            raise InputError(f"--constraint {quote(text)}: write it like 'overhead<=10' or 'delivery>=0.5'.")
        return self._find("--constraint", match[1]), 1 if match[2] == "<" else -1, float(match[3])


def dominates(one: Score, other: Score) -> bool:
    if one[0] != other[0]:
        return one[0] < other[0]
    return one != other and all(a <= b for a, b in zip(one, other, strict=True))
