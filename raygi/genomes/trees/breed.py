"""Makes whole programs: at random, or from two parents by one typed operator."""

import itertools
from random import Random

from raygi.genomes.trees import operators
from raygi.genomes.trees.grammar import MOST_NODES, Grammar, Program

MUTATIONS = {
    "subtree": operators.subtree_mutation,
    "point": operators.point_mutation,
    "swap": operators.swap_mutation,
    "prune": operators.prune_mutation,
    "tune": operators.tune_constants,
    "term": operators.add_term,
}
CROSSOVERS = ("crossover", "gene", "borrow")

_PAPER_MIX = {"crossover": 0.4, "subtree": 0.25, "point": 0.2, "swap": 0.1, "prune": 0.05}
_POLICY_MIX = {
    "tune": 0.3,
    "term": 0.3,
    "borrow": 0.12,
    "crossover": 0.03,
    "gene": 0.12,
    "point": 0.05,
    "subtree": 0.03,
    "prune": 0.04,
    "swap": 0.01,
}
_ATTEMPTS = 20


class Breeder:
    def __init__(self, grammar: Grammar, random: Random) -> None:
        self._grammar, self._random = grammar, random
        mix = _POLICY_MIX if len(grammar) > 1 else _PAPER_MIX
        choices = {
            (name, place): share * gene.weight for name, share in mix.items() for place, gene in enumerate(grammar)
        }
        self._inputs = list({each.given for gene in grammar for each in gene.primitives if each.given})
        self._choices = list(choices)
        self._cumulative = list(itertools.accumulate(choices.values()))

    def random_program(self) -> Program:
        return Program([operators.random_tree(gene, self._random) for gene in self._grammar], self._inputs)

    def offspring(self, parent: Program, mate: Program) -> tuple[Program, str]:
        """A changed program within the size limits, and its operator. Only CROSSOVERS use the mate."""
        random = self._random
        for _ in range(_ATTEMPTS):
            operator, place = random.choices(self._choices, cum_weights=self._cumulative)[0]
            gene, old = self._grammar[place], parent.trees[place]
            if operator == "gene":
                new = mate.trees[place]
            elif operator == "crossover":
                new = operators.crossover(old, mate.trees[place], random)
            elif operator == "borrow":
                new = operators.borrow_term(old, mate.trees[place], random)
            else:
                new = MUTATIONS[operator](old, gene, random)
            if new != old and gene.fits(new) and parent.size + new.size - old.size <= max(MOST_NODES, parent.size):
                trees = (*parent.trees[:place], new, *parent.trees[place + 1 :])
                return Program(trees, self._inputs, parent.tables or mate.tables), operator
        return self.random_program(), "random"
