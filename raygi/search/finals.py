"""What comes after a search: choosing and minimising the winner, testing it, and weighing its parts."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from raygi._moved import lent_by
from raygi.errors import RunError
from raygi.genomes import Improvable, Program, reductions_of
from raygi.genomes.improvable import BEST_THAT_RELAYS
from raygi.result import Result, relays
from raygi.routers import Router
from raygi.scenario import Case
from raygi.search import pareto
from raygi.search.cases import Cases
from raygi.search.config import SearchConfig
from raygi.search.evaluation import Evaluating, Subject
from raygi.search.individual import Trial
from raygi.search.minimising import Minimiser
from raygi.search.outcome import Finalist, Outcome
from raygi.search.rivalry import Rivalry

__getattr__ = lent_by(__name__, "search.rivalry")

_SHORTLIST = 8
_ABLATION_CASES = 5


class HasElite(Protocol):
    def elite(self) -> list[Trial]: ...


class Elite(NamedTuple):
    trials: list[Trial]

    def elite(self) -> list[Trial]:
        return self.trials


class _Entrant(NamedTuple):
    search: int
    trial: Trial


class Choice(NamedTuple):
    champion: _Entrant
    program: Program
    """Minimised."""
    training: list[Result]
    front: list[Finalist]
    is_feasible: bool
    relaying: Program | None = None
    """The best changed router that relays, if the winner is one that does not."""


class Finals:
    def __init__(self, config: SearchConfig, cases: Cases, evaluator: Evaluating) -> None:
        self._config, self._cases, self._evaluator = config, cases, evaluator
        self._objectives = config.make_objectives()
        self._improves = isinstance(config.genome, Improvable)

    async def run(self, searches: Sequence[HasElite], baselines: dict[str, Router], confirm: bool = False) -> Outcome:
        champion, program, training, front, is_feasible, relaying = await self.choose(searches)
        router, case = self._config.router_with(program), (self._cases.test or self._cases.training)[0]
        subject = Subject("confirm", "winner", router.name, champion.trial.individual.number, search=champion.search)
        subject = subject._replace(program=program.text, canonical=program.text, size=program.size)
        in_stock_one = self._evaluator.confirm(subject, router, case) if confirm else None
        (tested,) = await self._measure("test", [(champion, "winner", program)], self._cases.test)
        others = [self._config.router_with(relaying, BEST_THAT_RELAYS)] if relaying else []
        standing = await Rivalry(self._config, self._cases, self._evaluator).against(router, tested, baselines, others)
        ablations = [(champion, part.label, part.apply(program)) for part in reductions_of(program) if part.is_term]
        await self._measure("ablation", ablations, self._cases.test[:_ABLATION_CASES])
        confirmed = None
        if in_stock_one:
            self._evaluator.progress.phase = "confirming in stock ONE"
            theirs, ours = await in_stock_one.result, (tested or training)[0]
            self._evaluator.log(subject, [case], [in_stock_one])
            confirmed = repr(theirs.metrics) == repr(ours.metrics)
        return Outcome(
            winner=self._finalist(champion, program, training),
            fitness=statistics.fmean(result.delivery for result in training),
            feasible=is_feasible,
            front=front if len(self._objectives.names) > 1 else [],
            confirmed=confirmed,
            only_delivers_directly=self._only_delivers_directly(program, training),
            best_that_relays=relaying.text if relaying else None,
            **standing._asdict(),
        )

    async def choose(self, searches: Sequence[HasElite]) -> Choice:
        entrants = self._shortlist(searches)
        results = [entrant.trial.results for entrant in entrants]
        if self._cases.validation:
            work = [(entrant, "candidate", entrant.trial.canonical) for entrant in entrants]
            results = await self._measure("validation", work, self._cases.validation)
        scores = [self._objectives.score(r, e.trial.canonical.size) for e, r in zip(entrants, results, strict=True)]
        ranked = sorted(pareto.fronts(scores)[0], key=lambda i: (scores[i], entrants[i].trial.canonical.size))
        front = [self._finalist(entrants[i], entrants[i].trial.canonical, results[i]) for i in ranked]
        champion = entrants[ranked[0]]
        program, training = await self._minimise(champion, results[ranked[0]])
        relaying = None
        others = [i for i, entrant in enumerate(entrants) if relays(entrant.trial.results)]
        if others and self._only_delivers_directly(program, training):
            best = min(others, key=scores.__getitem__)
            relaying, _ = await self._minimise(entrants[best], results[best])
        return Choice(
            champion,
            program,
            training,
            front,
            scores[ranked[0]][0] == 0,
            relaying if relaying and relaying.size else None,
        )

    def _only_delivers_directly(self, program: Program, results: Sequence[Result]) -> bool:
        return self._improves and program.size > 0 and not relays(results)

    def _shortlist(self, searches: Sequence[HasElite]) -> list[_Entrant]:
        entrants = [_Entrant(number, trial) for number, search in enumerate(searches) for trial in search.elite()]
        if not entrants:
            raise RunError("No program was evaluated without failure. The log's `reason` column says why.")
        entrants.sort(key=lambda entrant: entrant.trial.rank_key)
        if len(self._objectives.names) == 1:
            return entrants[:_SHORTLIST]
        return [entrants[i] for i in pareto.fronts([entrant.trial.score for entrant in entrants])[0]]

    async def _minimise(self, champion: _Entrant, validated: list[Result]) -> tuple[Program, list[Result]]:
        """The program, and its results on the training cases."""

        async def measure(programs: Sequence[tuple[str, Program]], cases: Sequence[Case]) -> list[list[Result]]:
            return await self._measure("minimise", [(champion, *each) for each in programs], cases)

        trial, tolerance = champion.trial, self._config.genome.traits.tolerance
        is_afresh = self._config.genome.traits.minimises_on_validation and bool(self._cases.validation)
        results, cases = (validated, self._cases.validation) if is_afresh else (trial.results, self._cases.training)
        minimiser = Minimiser(trial.canonical, results, self._objectives, tolerance, self._evaluator.simplifier)
        await minimiser.run(measure, cases)
        if not is_afresh:
            return minimiser.program, minimiser.results
        if minimiser.program == trial.canonical:
            return trial.canonical, trial.results
        return minimiser.program, (await measure([("winner", minimiser.program)], self._cases.training))[0]

    async def _measure(
        self, phase: str, work: Sequence[tuple[_Entrant, str, Program]], cases: Sequence[Case]
    ) -> list[list[Result]]:
        template = self._config.template
        self._evaluator.progress.phase = phase
        return await self._evaluator.measure(
            [
                (
                    Subject(phase, label, template, e.trial.individual.number, search=e.search),
                    self._config.router_with(program),
                    cases,
                )
                for e, label, program in work
            ],
            explains=phase == "test",
        )

    def _finalist(self, entrant: _Entrant, program: Program, results: Sequence[Result]) -> Finalist:
        means = self._objectives.summary(results, statistics.fmean)
        return Finalist(entrant.search, entrant.trial.individual.number, program.text, program.size, means)
