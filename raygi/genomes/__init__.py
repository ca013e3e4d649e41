"""What evolves. Nothing here touches Ray."""

from collections.abc import Hashable
from pkgutil import resolve_name

from raygi.genomes.base import Genome as Genome
from raygi.genomes.base import Options as Options
from raygi.genomes.base import Program as Program
from raygi.genomes.improvable import Improvable as Improvable
from raygi.genomes.inputs import Input as Input
from raygi.genomes.roles import Drawable, Drawing, Explainable, Mutant, Reduction, Replayable, Simplifiable, Term
from raygi.genomes.tunable import Tunable as Tunable
from raygi.genomes.tunable import TunerSettings as TunerSettings

_LISTED = (
    "raygi.genomes.source:Source",
    "raygi.genomes.settings:Settings",
    "raygi.genomes.policy:Policy",
    # The paper's is last, because it takes any text that the others leave.
    "raygi.genomes.paper:Paper",
)
GENOMES: dict[str, type[Genome]] = {genome.name: genome for genome in map(resolve_name, _LISTED)}


def genome_of(program: Program) -> type[Genome]:
    return next(genome for genome in GENOMES.values() if genome.owns(program))


def parse_program(text: str, source: str = "program") -> Program:
    """A program of any genome. A semicolon starts a comment."""
    return next(program for genome in GENOMES.values() if (program := genome.parse(text, source)) is not None)


def readable(program: Program) -> str:
    return genome_of(program).readable(program)


def reductions_of(program: Program) -> list[Reduction]:
    genome = genome_of(program)
    return genome.reductions(program) if issubclass(genome, Simplifiable) else []


def plainer_than(program: Program) -> list[Program]:
    genome = genome_of(program)
    return genome.plainer(program) if issubclass(genome, Simplifiable) else []


def drawing_of(program: Program) -> list[Drawing]:
    genome = genome_of(program)
    return genome.drawing(program) if issubclass(genome, Drawable) else []


def terms_of(program: Program) -> list[Term]:
    genome = genome_of(program)
    return genome.terms(program) if issubclass(genome, Explainable) else []


def control_bytes_of(program: Program, hosts: int, messages: int) -> dict[str, int] | None:
    genome = genome_of(program)
    return genome.control_bytes(program, hosts, messages) if issubclass(genome, Explainable) else None


def is_replayable(program: Program | None) -> bool:
    return program is not None and issubclass(genome_of(program), Replayable)


def replay_of(program: Program) -> dict[str, str]:
    genome = genome_of(program)
    return genome.replay(program) if issubclass(genome, Replayable) else {}


def original_of(program: Program | None) -> Program | None:
    """The program whose source it edits, if it edits one."""
    return program.original if isinstance(program, Mutant) else None


def sources_of(program: Program | None, suffix: str = "") -> dict[str, str]:
    """The user's Java files with its edits, the router's first, and with a suffix to the name of each class."""
    return program.sources(suffix) if isinstance(program, Mutant) else {}


def saved_text(program: Program) -> str:
    """All that another machine needs to run it."""
    return f"{program.text}\n{program.saved_original() if isinstance(program, Mutant) else ''}"


class Simplifier:
    """`instant_sends` is for scenarios where a send can end in the turn that starts it; fewer rules hold there."""

    def __init__(self, instant_sends: bool = False) -> None:
        self._instant_sends = instant_sends

    def canonical(self, program: Program) -> Program:
        genome = genome_of(program)
        return genome.canonical(program, self._instant_sends) if issubclass(genome, Simplifiable) else program

    def key(self, canonical: Program) -> Hashable:
        genome = genome_of(canonical)
        return genome.key(canonical, self._instant_sends) if issubclass(genome, Simplifiable) else canonical.text
