"""Takes out of a winner the parts that its fitness does not need."""

from collections.abc import Awaitable, Callable, Sequence

from raygi.genomes import Program, Simplifier, plainer_than, reductions_of
from raygi.genomes.roles import Reduction
from raygi.result import Result
from raygi.scenario import Case
from raygi.search.objectives import BUILT_IN, Objectives, Score

Measure = Callable[[Sequence[tuple[str, Program]], Sequence[Case]], Awaitable[list[list[Result]]]]

_MOST_COST_GROWTH = 1.1
"""Minimising may raise overhead and latency by this factor."""
_SCREENING_CASES = 3
_SCREENING_LOSS = 0.02
_MOST_MISSES = 2
"""Once so many parts in a row have proved to be needed, the rest, which looked more needed still, are kept."""


class Minimiser:
    """Tries each part's removal on a few cases. Then it tries the most welcome ones together, on all the cases."""

    def __init__(
        self, program: Program, results: list[Result], objectives: Objectives, tolerance: float, simplifier: Simplifier
    ) -> None:
        self.program, self.results = program, results
        self._objectives, self._simplifier, self._size = objectives, simplifier, program.size
        violation, *values = self._score(results)
        self._limits = [violation, *(value + tolerance * abs(value) for value in values)]
        self._costs = {cost: cost.mean(results, self._size) for cost in (BUILT_IN["overhead"], BUILT_IN["latency"])}

    async def run(self, measure: Measure, cases: Sequence[Case]) -> None:
        parts, is_screened_fully = reductions_of(self.program), len(cases) <= _SCREENING_CASES
        alone = await measure([(part.label, part.apply(self.program)) for part in parts], cases[:_SCREENING_CASES])
        ranked = sorted(zip(alone, parts, strict=True), key=lambda pair: self._score(pair[0]))
        queue = [part for results, part in ranked if not is_screened_fully or self._is_harmless(results)]
        count, misses = len(queue) if is_screened_fully else (len(queue) + 1) // 2, 0
        while queue and (is_screened_fully or misses < _MOST_MISSES):
            if await self._takes_out(queue[:count], measure, cases):
                del queue[:count]
                misses = 0
            elif min(count, len(queue)) > 1:
                count = (min(count, len(queue)) + 1) // 2
            else:
                del queue[0]
                misses += 1
        tried = {self.program.text}
        while await self._makes_plainer(tried, measure, cases):
            tried.add(self.program.text)

    async def _makes_plainer(self, tried: set[str], measure: Measure, cases: Sequence[Case]) -> bool:
        """Only a form that does about as well on the first case is run on the others."""
        forms = [form for form in plainer_than(self.program) if form.text not in tried]
        firsts = await measure([("plainer", form) for form in forms], cases[:1]) if forms else []
        _, value, *_ = self._score(self.results[:1])
        for first, form in sorted(zip(firsts, forms, strict=True), key=lambda pair: self._score(pair[0])):
            if first[0].metrics and self._score(first)[1] <= value + _SCREENING_LOSS * abs(value):
                (results,) = await measure([("plainer", form)], cases)
                if self._is_harmless(results):
                    self.program, self.results = form, results
                    return True
        return False

    async def _takes_out(self, parts: Sequence[Reduction], measure: Measure, cases: Sequence[Case]) -> bool:
        smaller = self.program
        for part in parts:
            smaller = part.apply(smaller)
        smaller = self._simplifier.canonical(smaller)
        if smaller.size >= self.program.size:
            return True
        (results,) = await measure([("combined", smaller)], cases)
        if is_harmless := self._is_harmless(results):
            self.program, self.results = smaller, results
        return is_harmless

    def _score(self, results: Sequence[Result]) -> Score:
        return self._objectives.score(results, self._size)

    def _is_harmless(self, results: Sequence[Result]) -> bool:
        return (
            all(result.metrics for result in results)
            and all(value <= limit for value, limit in zip(self._score(results), self._limits, strict=True))
            and all(cost.mean(results, self._size) <= _MOST_COST_GROWTH * was for cost, was in self._costs.items())
        )
