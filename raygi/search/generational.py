"""The paper's algorithm: whole generations, untyped operators, then repair."""

from collections import deque
from random import Random
from typing import TYPE_CHECKING, cast

from raygi.errors import InputError
from raygi.genomes import Genome
from raygi.genomes.paper import Paper
from raygi.genomes.trees import operators, untyped
from raygi.genomes.trees.genome import TreeGenome
from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.tree import Node
from raygi.search.individual import Individual, Strategy, Trial
from raygi.search.population import TOURNAMENT, Population

if TYPE_CHECKING:
    from raygi.search.config import SearchConfig

OFFSPRING_SHARE = 0.6
CROSSOVER_CHANCE = 0.1
MUTATION_CHANCE = 0.1 ** (2 / 3)
SWAP_CHANCE = 0.1 ** (1 / 3)


class Generational(Strategy):
    """Ends after `generations`, or after `stall` of them without a better best."""

    name = "generational"
    ends_by_itself = True
    grows_with_workers = False

    @classmethod
    def check(cls, config: "SearchConfig") -> None:
        if not isinstance(config.genome, Paper) or len(config.objectives) > 1 or config.start_from:
            raise InputError(
                "--algorithm generational is the paper's: its grammar, one objective and a random start."
                " Use --algorithm steady-state."
            )
        if (config.islands or 1) > 1:
            raise InputError("--islands divides one steady-state search. Leave out --algorithm, or it.")

    def __init__(self, genome: Genome, config: "SearchConfig", random: Random) -> None:
        assert config.population
        gene, size = cast(TreeGenome, genome).grammar[0], config.population
        self._gene, self._size, self._random = gene, size, random
        self._generations, self._stall = config.generations, config.stall
        self._generation = self._improved_in = self._bred = 0
        self._members: list[Trial] = []
        self._best = Population(1)
        self._unasked = deque(self._individual(operators.random_tree(gene, random), "random", ()) for _ in range(size))

    def ask(self) -> Individual | None:
        if not self._unasked and len(self._members) == self._size:
            if self._generation + 1 >= self._generations or self._generation - self._improved_in >= self._stall:
                return None
            self._breed()
        return self._unasked.popleft() if self._unasked else None

    def tell(self, trial: Trial) -> None:
        self._members.append(trial)
        if trial.complete and all(trial.score < best.score for best in self._best.members):
            self._improved_in = self._generation
        self._best.offer(trial)

    def elite(self) -> list[Trial]:
        return self._best.members

    def _breed(self) -> None:
        random, count = self._random, max(1, round(OFFSPRING_SHARE * self._size))
        self._generation += 1
        chosen = [self._select().individual for _ in range(count)]
        trees = [cast(Program, individual.program).trees[0] for individual in chosen]
        parents = [[individual.number] for individual in chosen]
        steps: list[list[str]] = [[] for _ in chosen]
        for here in range(count):
            if random.random() < CROSSOVER_CHANCE and (there := random.randrange(count)) != here:
                trees[here], trees[there] = untyped.exchange_subtrees(trees[here], trees[there], random)
                for child, mate in ((here, there), (there, here)):
                    parents[child].append(chosen[mate].number)
                    steps[child] = ["crossover"]
        for here in range(count):
            if random.random() < MUTATION_CHANCE:
                trees[here] = untyped.swap_nodes(trees[here], SWAP_CHANCE, random)
                steps[here].append("swap")
        self._members = [self._select() for _ in range(self._size - count)]
        for tree, step, numbers in zip(trees, steps, parents, strict=True):
            self._unasked.append(self._individual(tree, "+".join(step) or "copy", tuple(numbers)))

    def _select(self) -> Trial:
        entrants = self._random.choices(self._members, k=TOURNAMENT)
        return min(entrants, key=lambda trial: (not trial.complete, trial.score))

    def _individual(self, tree: Node, operator: str, parents: tuple[int, ...]) -> Individual:
        repaired = untyped.repair(tree, self._gene, self._random)
        self._bred += 1
        program = Program([repaired or tree])
        return Individual(self._bred - 1, self._generation, program, operator, parents, valid=repaired is not None)
