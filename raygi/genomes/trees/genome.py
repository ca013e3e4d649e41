"""What the two genomes of typed trees share."""

import functools
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from random import Random

from raygi.genomes import base
from raygi.genomes.base import Genome, Offspring
from raygi.genomes.roles import Drawable, Drawing, Reduction, Replayable, Simplifiable
from raygi.genomes.trees.breed import CROSSOVERS, Breeder
from raygi.genomes.trees.grammar import Grammar, Program, restrict
from raygi.genomes.trees.java import DEFAULT_CLASS
from raygi.genomes.trees.logic import simplify_logic
from raygi.genomes.trees.parts import parts_of, without
from raygi.genomes.trees.primitives import type_of
from raygi.genomes.trees.simplify import simplify_formula
from raygi.genomes.trees.tree import Node
from raygi.genomes.trees.variant import Variant


class TreeGenome(Genome, Simplifiable, Drawable, Replayable):
    def __init__(self, grammar: Grammar, left_out: Sequence[str]) -> None:
        self.grammar = restrict(grammar, left_out)
        self._breeder = functools.lru_cache(maxsize=1024)(functools.partial(Breeder, self.grammar))

    def allows(self, program: base.Program) -> bool:
        trees = program.trees if isinstance(program, Program) else ()
        return len(trees) == len(self.grammar) and all(gene.allows(trees[i]) for i, gene in enumerate(self.grammar))

    def random(self, random: Random) -> Program:
        return self._breeder(random).random_program()

    def offspring(self, parent: Program, mate: Program, random: Random) -> Offspring:
        program, operator = self._breeder(random).offspring(parent, mate)
        return Offspring(program, operator, 0 if operator == "random" else 2 if operator in CROSSOVERS else 1)

    @staticmethod
    def canonical(program: Program, instant_sends: bool) -> Program:
        if isinstance(program, Variant):
            return program
        logic, *formulas = program.trees
        trees = [simplify_logic(logic, instant_sends), *map(simplify_formula, formulas)]
        return Program(trees, program.inputs, program.tables)

    @staticmethod
    @abstractmethod
    def java(program: Program, template: str, parameters: Mapping[str, str], name: str) -> str:
        """The source of class `routing.<name>`."""

    @classmethod
    def files(
        cls, program: Program, template: str, parameters: Mapping[str, str], name: str | None
    ) -> dict[str, bytes]:
        name = name or DEFAULT_CLASS
        return {f"{name}.java": cls.java(program, template, parameters, name).encode()}

    @staticmethod
    def reductions(program: Program) -> list[Reduction]:
        return [
            Reduction(part.describe(program), functools.partial(without, part=part), part.is_term(program))
            for part in parts_of(program)
        ]


def drawn(node: Node) -> Drawing:
    """Nested sums and sequences become one node with many arguments."""
    children: list[Drawing] = []
    for child in map(drawn, node.children):
        children += child.children if child.label == node.name and node.name in ("add", "sequence") else [child]
    return Drawing(node.name, "constant" if node.is_constant else type_of(node), children)
