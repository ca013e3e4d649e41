"""Programs that differ from another only in their constants, made without building their trees."""

import functools
import re
from collections.abc import Iterable

from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.parse import parse_program
from raygi.genomes.trees.tree import Node

CONSTANT = re.compile(r"(?<![^ ])-?[0-9][^ )]*")
BLANK = Node("0.123456789")


class Variant(Program):
    """Whoever makes one keeps it in canonical form."""

    __slots__ = ("model",)

    def __init__(self, model: Program, text: str) -> None:
        self.model, self.text, self.size, self.inputs = model, text, model.size, model.inputs

    @property
    def trees(self) -> tuple[Node, ...]:  # type: ignore[override]
        return _parsed(self.text).trees

    @property
    def is_policy(self) -> bool:
        return self.model.is_policy

    def constants(self) -> list[str]:
        return CONSTANT.findall(self.text.partition(" (input ")[0])

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (self.model.text, self.text)


def variants(model: Program, rows: Iterable[Iterable[float]]) -> list[Variant]:
    """One for each row, which fills the model's blanks in the order of its text."""
    trees, mark, inputs = model.text.replace("%", "%%").partition(" (input ")
    form = trees.replace(BLANK.text, "%s") + mark + inputs
    return [Variant(model, form % tuple([_written(f"{value:.3g}") for value in row])) for row in rows]


@functools.lru_cache(maxsize=1 << 15)
def _written(digits: str) -> str:
    """As a tree has it. The simplifier would remove a 0 or a 1, so a near one stands in."""
    return {"0": "1e-09", "-0": "1e-09", "1": "0.999"}.get(digits) or repr(float(digits)).removesuffix(".0")


_parsed = functools.lru_cache(maxsize=64)(parse_program)


def _received(model: str, text: str) -> Variant:
    return Variant(_parsed(model), text)
