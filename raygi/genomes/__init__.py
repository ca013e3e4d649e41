"""What evolves. Nothing here touches Ray."""

from collections.abc import Hashable

from raygi.genomes.base import Genome, Options, Program
from raygi.genomes.inputs import Input
from raygi.genomes.paper import Paper
from raygi.genomes.policy import Policy
from raygi.genomes.source import Source

__all__ = ["GENOMES", "Genome", "Input", "Options", "Program", "Simplifier", "genome_of", "parse_program", "readable"]

GENOMES: dict[str, type[Genome]] = {genome.name: genome for genome in (Source, Policy, Paper)}
"""The paper's is last, because it takes any text that the others leave."""


def genome_of(program: Program) -> type[Genome]:
    return next(genome for genome in GENOMES.values() if genome.owns(program))


def parse_program(text: str, source: str = "program") -> Program:
    """A program of any genome. A semicolon starts a comment."""
    return next(program for genome in GENOMES.values() if (program := genome.parse(text, source)) is not None)


def readable(program: Program) -> str:
    return genome_of(program).readable(program)


class Simplifier:
    """`instant_sends` is for scenarios where a send can end in the turn that starts it; fewer rules hold there."""

    def __init__(self, instant_sends: bool = False) -> None:
        self._instant_sends = instant_sends

    def canonical(self, program: Program) -> Program:
        return genome_of(program).canonical(program, self._instant_sends)

    def key(self, canonical: Program) -> Hashable:
        return genome_of(canonical).key(canonical, self._instant_sends)
