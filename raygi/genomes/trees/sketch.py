"""A policy as weighted sums, whose weights a search tunes together while terms come and go."""

import dataclasses
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

import numpy as np

from raygi._moved import released_method
from raygi.genomes.trees.grammar import GOES_BACK, GUARD, POLICY_GENES, Grammar, Program
from raygi.genomes.trees.parse import parse_formula, parse_program
from raygi.genomes.trees.primitives import EXP
from raygi.genomes.trees.simplify import simplify_formula
from raygi.genomes.trees.table_sketch import TableSketch
from raygi.genomes.trees.tables import Table, tables_read
from raygi.genomes.trees.terms import Survey, TermMaker, summands
from raygi.genomes.trees.tree import Node, constant
from raygi.genomes.trees.variant import BLANK, variants
from raygi.genomes.tunable import DEFAULT_TUNER, Parameter, TunerSettings, Vector

FORWARD, DROP, COPIES, SPLIT = range(1, 5)
_SUMS = (FORWARD, DROP, COPIES, SPLIT)
_PLAIN_NODES = 6
"""A number for each formula, the exp of initialCopies, and the switch."""
_FEWEST_NODES_FOR_THE_GUARD = 30
_FIRST_FOR_COPIES = ("room", "linkLoad", "relativeSize")


@dataclass
class _Term:
    place: int
    node: Node | None
    """None for the formula's plain number."""
    parameter: Parameter
    mean: float = 0.0
    spread: float = 1.0
    column: Vector = field(default_factory=lambda: np.zeros(0))
    """Its surveyed values, about their mean and of length 1."""

    @property
    def name(self) -> str:
        return f"{POLICY_GENES[self.place]} {self.node or ''}"

    @property
    def nodes(self) -> int:
        return self.node.size + 3 if self.node else 0


class _Loss(NamedTuple):
    worth: float
    place: int
    term: _Term
    heirs: list[_Term]
    shares: Vector


class PolicySketch:
    """A weight is in units of its term's spread, and turning it leaves the formula's mean alone."""

    def __init__(
        self,
        grammar: Grammar,
        survey: Survey,
        frame: Program,
        most_nodes: int,
        settings: TunerSettings = DEFAULT_TUNER,
        allows_units: bool = True,
    ) -> None:
        """The frame gives the logic and the acknowledgements."""
        self._settings = settings
        self._grammar, self._survey, self._frame, self._most_nodes = grammar, survey, frame, most_nodes
        self._inputs = [each.given for each in grammar[FORWARD].primitives if each.given]
        self._makers = {place: TermMaker(grammar[place], survey, allows_units) for place in _SUMS}
        self._has_exp = EXP in grammar[COPIES].primitives
        self._has_guard = grammar[FORWARD].allows(GUARD) and most_nodes >= _FEWEST_NODES_FOR_THE_GUARD
        self._terms = [_Term(place, None, Parameter()) for place in (FORWARD, COPIES, SPLIT)]
        self._tables = TableSketch(settings.table_step)
        for place in (FORWARD, DROP, COPIES):
            for node in self._makers[place].plain():
                if place != COPIES or any(each.name in _FIRST_FOR_COPIES for each in node.nodes()):
                    self._add(place, node)
        self._aim = self._size(self._terms)

    def parameters(self) -> dict[str, Parameter]:
        return {term.name: term.parameter for term in self._terms} | self._tables.parameters

    dials = released_method("dials")

    def programs(self, weights: Vector) -> Sequence[Program]:
        model, columns = self._written(self._terms, weights)
        return variants(model, np.array(columns).T)

    def settled(self) -> Program:
        terms = [dataclasses.replace(term, parameter=dataclasses.replace(term.parameter)) for term in self._terms]
        self._trim(terms, self._most_nodes)
        parameters = [*(term.parameter for term in terms), *self._tables.parameters.values()]
        model, columns = self._written(terms, np.array([[each.average for each in parameters]]))
        return parse_program(variants(model, np.array(columns).T)[0].text)

    def revise(self, lenders: Sequence[Any], random: Random) -> None:
        self._aim = max(self._most_nodes, int(self._aim - self._settings.shed * (self._aim - self._most_nodes)) - 8)
        self._trim(self._terms, self._aim)
        strongest = sorted(self._terms, key=lambda term: -abs(round(term.parameter.average, 9)))
        settings = self._settings
        wanted = {
            FORWARD: settings.new_forward_terms,
            DROP: settings.new_drop_terms,
            COPIES: settings.new_copies_terms,
            SPLIT: settings.new_split_terms,
        }
        for place, count in wanted.items():
            kept = [term.node for term in strongest if term.node and term.place in (place, FORWARD)]
            kept = list(filter(self._makers[place].reads, kept))[: self._settings.parent_terms]
            lent = [node for lender in lenders for _, node in summands(lender.trees[place]) if node]
            for _ in range(10 * count):
                node = random.choice(lent) if lent and random.random() < 0.1 else self._makers[place].new(kept, random)
                if node and node.size <= settings.largest_term and self._makers[place].suits(node):
                    count -= self._add(place, node)
                if not count:
                    break

    def adopt(self, program: Any) -> None:
        others = self._terms
        self._frame = program
        self._tables = TableSketch(self._settings.table_step, program.tables)
        self._terms = []
        for place in _SUMS:
            self._adopt_sum(place, program.trees[place])
        for term in others:
            if term.node:
                self._add(term.place, term.node)

    def _adopt_sum(self, place: int, formula: Node) -> None:
        weights: dict[Node, float] = {}
        if place == COPIES and formula.name == EXP.name:
            formula = formula.children[0]
        elif place == COPIES:
            formula = constant(math.log(min(max(1.0, float(self._survey.values(formula).mean())), 1000)))
        mean = 0.0
        for weight, node in summands(formula):
            if place == FORWARD and node == GOES_BACK and self._has_guard:
                continue
            mean += weight * float(self._survey.values(node).mean()) if node else weight
            if node and self._survey.spread(node):
                weights[node] = weights.get(node, 0) + weight * self._survey.spread(node)
        origin, unit = self._scale(place)
        if place in (FORWARD, DROP):
            # Only the sign and the order of these scores matter, so they may be brought to any length.
            unit = math.hypot(*weights.values(), mean * (place == FORWARD)) / self._settings.adopted_length or 1
        if place != DROP:
            self._terms.append(_Term(place, None, Parameter.at((mean - origin) / unit)))
        self._terms += [self._term(place, node, Parameter.at(weight / unit)) for node, weight in weights.items()]

    def _scale(self, place: int) -> tuple[float, float]:
        """A sum's value when every weight is 0, and what a weight of 1 adds to it."""
        if place == COPIES:
            return math.log(self._settings.first_copies), self._settings.copies_step
        return (0.5, self._settings.split_step) if place == SPLIT else (0, 1)

    def state(self) -> dict[str, Any]:
        terms = [
            [term.place, term.node and term.node.text, dataclasses.astuple(term.parameter)] for term in self._terms
        ]
        tables = [self._tables.origins, [dataclasses.astuple(each) for each in self._tables.parameters.values()]]
        return {"frame": self._frame.text, "aim": self._aim, "terms": terms, "tables": tables}

    def restore(self, state: dict[str, Any]) -> None:
        self._frame, self._aim = parse_program(state["frame"]), state["aim"]
        origins, parameters = state["tables"]
        self._tables = TableSketch(self._settings.table_step, [Table(*each) for each in origins])
        for name, parameter in zip(self._tables.parameters, parameters, strict=True):
            self._tables.parameters[name] = Parameter(*parameter)
        self._terms = [
            self._term(place, parse_formula(text, self._inputs), Parameter(*parameter))
            if text
            else _Term(place, None, Parameter(*parameter))
            for place, text, parameter in state["terms"]
        ]

    def _term(self, place: int, node: Node, parameter: Parameter) -> _Term:
        values, spread = self._survey.values(node), self._survey.spread(node)
        mean = float(values.mean())
        return _Term(place, node, parameter, mean, spread, (values - mean) / (spread * math.sqrt(len(values))))

    def _add(self, place: int, node: Node) -> bool:
        if (place == FORWARD and node == GOES_BACK) or (place == COPIES and not self._has_exp):
            return False
        new = self._term(place, simplify_formula(node), Parameter(curvature=self._curvature(place)))
        if any(
            abs(new.column @ term.column) > self._settings.alike
            for term in self._terms
            if term.node and term.place == place
        ):
            return False
        self._terms.append(new)
        return True

    def _curvature(self, place: int) -> float:
        return max(
            0.0, statistics.fmean([term.parameter.curvature for term in self._terms if term.place == place] or [0])
        )

    def _size(self, terms: Sequence[_Term]) -> int:
        names = {node.name for term in terms if term.node for node in term.node.nodes()}
        tables = sum(table.size for table in tables_read(names, self._tables.origins))
        guard = GUARD.size + 1 if self._has_guard else 0
        return self._frame.trees[0].size + _PLAIN_NODES + guard + tables + sum(term.nodes for term in terms)

    def _trim(self, terms: list[_Term], most_nodes: int) -> None:
        """Takes out the terms that the others can best stand in for, and has those do so."""
        curvature = {place: self._curvature(place) for place in _SUMS}
        least = self._settings.least_curvature * max(curvature.values()) or 1
        curvature = {place: max(least, value) for place, value in curvature.items()}
        cheapest = {place: self._cheapest(terms, place, curvature[place]) for place in _SUMS}
        while self._size(terms) > most_nodes and any(cheapest.values()):
            _, _, lost, own, shares = min(filter(None, cheapest.values()))
            weight, average = lost.parameter.weight, lost.parameter.average
            for term, share in zip(own, shares.tolist(), strict=True):
                term.parameter.weight += share * weight
                term.parameter.average += share * average
            terms[:] = [term for term in terms if term is not lost]
            cheapest[lost.place] = self._cheapest(terms, lost.place, curvature[lost.place])

    def _cheapest(self, terms: Sequence[_Term], place: int, curvature: float) -> _Loss | None:
        own = [term for term in terms if term.node and term.place == place]
        if not own:
            return None
        columns = np.array([term.column for term in own])
        inverse = np.linalg.inv(columns @ columns.T + self._settings.ridge * np.eye(len(own)))
        worth, i = min(
            (round(curvature * term.parameter.average**2 / diagonal / term.nodes, 9), i)
            for i, (term, diagonal) in enumerate(zip(own, inverse.diagonal().tolist(), strict=True))
        )
        return _Loss(worth, place, own[i], own, -inverse[i] / inverse[i, i])

    def _written(self, terms: Sequence[_Term], weights: Vector) -> tuple[Program, list[Vector]]:
        """A program of the right shape, and what fills each of its blanks for each row of weights."""
        trees, columns = list(self._frame.trees), list[Vector]()
        for place in _SUMS:
            origin, unit = self._scale(place)
            own = [(term, weights[:, i] * unit / term.spread) for i, term in enumerate(terms) if term.place == place]
            number = sum(
                (column * (-term.mean if term.node else 1) for term, column in own), np.full(len(weights), origin)
            )
            weighted = [(term.node, column) for term, column in own if term.node]
            if place == COPIES and not weighted:
                number = np.exp(np.minimum(number, 14)).round()
            parts = [Node("mul", [BLANK, node]) for node, _ in weighted]
            if place != DROP or not parts:
                parts.insert(0, BLANK)
                columns.append(number)
            columns += [column for _, column in weighted]
            trees[place] = parts[0]
            for part in parts[1:]:
                trees[place] = Node("add", [trees[place], part])
            if place == FORWARD and self._has_guard:
                trees[place] = Node("add", [trees[place], GUARD])
            if place == COPIES and weighted:
                trees[place] = Node(EXP.name, [trees[place]])
        model = Program(trees, self._inputs, self._tables.models())
        of_tables = dict(zip(self._tables.parameters, weights.T[len(terms) :], strict=True))
        return model, columns + self._tables.columns(len(model.tables), of_tables)
