"""Programs that differ from another only in their constants, made without building their trees."""

import functools
import re

import numpy as np
from numpy.typing import ArrayLike

from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.parse import parse_program
from raygi.genomes.trees.tables import Table
from raygi.genomes.trees.tree import Node, constant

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
    def tables(self) -> tuple[Table, ...]:  # type: ignore[override]
        return _parsed(self.text).tables

    @property
    def is_policy(self) -> bool:
        return self.model.is_policy

    def constants(self) -> list[str]:
        return CONSTANT.findall(self.text.partition(" (input ")[0])

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (self.model.text, self.text)


def variants(model: Program, rows: ArrayLike) -> list[Variant]:
    """One for each row, which fills the model's blanks in the order of its text, to three digits."""
    values = np.array(rows, dtype=float)
    # The simplifier would remove a 0 or a 1, so a near one stands in.
    values[values == 0] = 1e-9
    values[(values >= 0.9995) & (values <= 1.005)] = 0.999
    trees, mark, inputs = model.text.partition(" (input ")
    form = trees.replace(BLANK.text, "%.3g")
    return [Variant(model, _as_in_a_tree(form % tuple(row)) + mark + inputs) for row in values.tolist()]


def _as_in_a_tree(text: str) -> str:
    return CONSTANT.sub(lambda number: constant(float(number[0])).text, text) if "e+" in text else text


_parsed = functools.lru_cache(maxsize=64)(parse_program)


def _received(model: str, text: str) -> Variant:
    return Variant(_parsed(model), text)
