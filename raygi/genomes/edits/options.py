"""A move of the source genome, with the edits that it stands for."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from raygi.genomes.edits.anatomy import Site
from raygi.genomes.edits.rewriting import Edit
from raygi.genomes.improvable import Move


class Option(NamedTuple):
    move: Move
    edits: tuple[Edit, ...]
    method: str


def option(edits: Iterable[Edit], weight: float, method: str, step: Site | None = None) -> Iterator[Option]:
    """One option, or none if it has no edit or no weight. Its edits are of one kind."""
    distinct = tuple(dict.fromkeys(edits))
    if distinct and weight > 0:
        kind = distinct[0].kind
        groups = [kind, step.file, f"{step.file} {method}", f"{step.file} {step.start}"] if step else [kind, method]
        yield Option(Move(f"{distinct[0]} of {len(distinct)}", kind, weight, len(distinct), groups), distinct, method)
