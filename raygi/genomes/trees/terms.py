"""The terms that a weighted sum is made of, measured on what the scenario really shows."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from random import Random

import numpy as np

from raygi._moved import lent_by
from raygi.genomes.trees.grammar import Gene
from raygi.genomes.trees.primitives import LEAD, NUMBER, PRIMITIVES
from raygi.genomes.trees.tree import Node, constant
from raygi.genomes.tunable import Vector

__getattr__ = lent_by(__name__)

_MADE_UP_ROWS = 200
_LONG_TAIL = 1.5
"""The skewness from which an input is squashed."""


class Survey:
    """The inputs' values at a sample of the moments in which a send was weighed."""

    def __init__(self, names: Sequence[str], text: str) -> None:
        """With no rows in the text, each input is taken to be about 1, as its unit is meant to make it."""
        rows = np.array([line.split() for line in text.splitlines() if line], dtype=float)
        if len(rows) < 2:
            rows = np.random.RandomState(0).gamma(4, 0.25, (_MADE_UP_ROWS, len(names)))
        self._rows = len(rows)
        self._inputs: Mapping[str, Vector] = dict(zip(names, _tamed(rows).T, strict=True))
        self.values = functools.lru_cache(maxsize=1024)(self._values)

    def _values(self, term: Node) -> Vector:
        if not term.children:
            return np.full(self._rows, float(term.name)) if term.is_constant else self._inputs[term.name]
        function = PRIMITIVES[term.name].value
        assert function
        arguments = [self.values(child).tolist() for child in term.children]
        return _tamed(np.array(list(map(function, *arguments))))

    def spread(self, term: Node) -> float:
        """0 if it varies by no more than rounding would explain."""
        values = self.values(term)
        return float(values.std()) if values.std() > 1e-6 * np.abs(values).max() else 0.0


def _tamed(values: Vector) -> Vector:
    return np.clip(np.nan_to_num(values), -1e30, 1e30)


def summands(formula: Node, weight: float = 1.0) -> Iterator[tuple[float, Node | None]]:
    """The formula as a weighted sum. The term of a plain number is None."""
    if formula.is_constant:
        yield weight * float(formula.name), None
    elif formula.name in ("add", "sub"):
        yield from summands(formula.children[0], weight)
        yield from summands(formula.children[1], weight if formula.name == "add" else -weight)
    elif formula.name == "mul" and formula.children[0].is_constant:
        yield from summands(formula.children[1], weight * float(formula.children[0].name))
    else:
        yield weight, formula


class TermMaker:
    """Makes terms for one formula."""

    def __init__(self, gene: Gene, survey: Survey, allows_units: bool = True) -> None:
        self._gene, self._survey = gene, survey
        inputs = [each for each in gene.terminals.get(NUMBER, ()) if survey.spread(Node(each.name))]
        inputs = [each for each in inputs if allows_units or not each.has_unit]
        inputs = [each for each in inputs if gene.name != "initialCopies" or not each.of_journey]
        self._of_message = {each.name for each in inputs if each.of_message}
        # The drop score's level changes as it is tuned, so the survey cannot tell the size of these.
        self._inputs = [Node(each.name) for each in inputs if each.name not in ("dropScore", "peerDropScore")]

    def plain(self) -> list[Node]:
        """One for each input. The holder's own that have a lead are left for later."""
        inputs = [each for each in self._inputs if each.name + LEAD not in self._gene.names]
        return list(
            filter(self.suits, map(self._evened, sorted(inputs, key=lambda each: not each.name.endswith(LEAD))))
        )

    def suits(self, term: Node) -> bool:
        """What is the same for all the copies in a buffer cannot choose among them."""
        chooses = self._gene.name != "drop" or any(node.name in self._of_message for node in term.nodes())
        return chooses and self.reads(term) and self._survey.spread(term) > 0

    def reads(self, term: Node) -> bool:
        """Whether this formula may have all its inputs and functions."""
        leaves = [node for node in term.nodes() if not (node.children or node.is_constant)]
        return self._gene.allows(term) and set(leaves) <= set(self._inputs)

    def new(self, kept: Sequence[Node], random: Random) -> Node | None:
        """An input, plain or bent, or its product with a term that has proved itself."""
        if not self._inputs:
            return None
        factor, draw = random.choice(self._inputs), random.random()
        if draw < 0.25 or not kept:
            term = self._evened(factor)
        elif draw < 0.45:
            proven = [node for node in random.choice(kept).nodes() if node in self._inputs]
            term = self._bent(random.choice(proven or [factor]), random)
        else:
            other = random.choice(kept) if random.random() < 0.5 else self._evened(factor)
            term = Node("mul", sorted((random.choice(kept), other), key=lambda each: each.text))
        return term if self.suits(term) and not self._equals_its_argument(term) else None

    def _equals_its_argument(self, term: Node) -> bool:
        """As the square of an input that is 0 or 1 does."""
        return any(np.array_equal(self._survey.values(term), self._survey.values(child)) for child in term.children)

    def _evened(self, given: Node) -> Node:
        values = self._survey.values(given)
        skewness = (((values - values.mean()) / values.std()) ** 3).mean()
        # A count may grow far beyond what the survey saw.
        is_count = (values == values.round()).all()
        is_long_tailed = values.min() >= 0 and (is_count or skewness > _LONG_TAIL) and len(set(values.tolist())) > 2
        is_squashed = is_long_tailed and "squash" in self._gene.names and not given.name.endswith(LEAD)
        return Node("squash", [given, _short(values.mean())]) if is_squashed else given

    def _bent(self, given: Node, random: Random) -> Node:
        function = random.choice(("squash", "min", "max", "greater", "sqrt"))
        bend = _short(random.choice(self._survey.values(given).tolist()))
        return Node(function, [given] if function == "sqrt" else [given, bend])


def _short(value: float) -> Node:
    return constant(float(f"{value:.2g}"))
