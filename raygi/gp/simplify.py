"""The canonical form of a program, and the key under which its results are cached."""

import functools
import math
from collections.abc import Hashable

from raygi.gp.behaviour import Behaviours
from raygi.gp.grammar import Program
from raygi.gp.logic import simplify_logic
from raygi.gp.primitives import PRIMITIVES
from raygi.gp.tree import Node, constant

# Only rules that are exact in floating point: (function, place of the operand, its text) leaves the other operand.
_NEUTRAL = {("add", 0, "0"), ("add", 1, "0"), ("sub", 1, "0"), ("mul", 0, "1"), ("mul", 1, "1"), ("div", 1, "1")}


@functools.lru_cache(maxsize=1 << 15)
def simplify_formula(formula: Node) -> Node:
    if not formula.children:
        return formula
    name = formula.name
    operands = [simplify_formula(child) for child in formula.children]
    function = PRIMITIVES[name].value
    if function and all(operand.is_constant for operand in operands):
        value = function(*(float(operand.name) for operand in operands))
        if math.isfinite(value):
            return constant(value)
    elif len(operands) == 2:
        for place, operand in enumerate(operands):
            if (name, place, operand.text) in _NEUTRAL:
                return operands[1 - place]
        if name in ("min", "max") and operands[0] == operands[1]:
            return operands[0]
        if name == "mul" and operands[1].is_constant:
            operands.reverse()
    return formula if tuple(operands) == formula.children else Node(name, operands)


class Simplifier:
    """`instant_sends` is for scenarios where a send can end in the turn that starts it; fewer rules hold there."""

    def __init__(self, instant_sends: bool = False) -> None:
        self._instant_sends = instant_sends
        self._behaviour = functools.lru_cache(maxsize=1 << 16)(Behaviours().number)

    def canonical(self, program: Program) -> Program:
        logic, *formulas = program.trees
        return Program([simplify_logic(logic, self._instant_sends), *map(simplify_formula, formulas)])

    def key(self, canonical: Program) -> Hashable:
        """Programs with equal keys give equal reports."""
        return canonical.text if canonical.is_policy or self._instant_sends else self._behaviour(canonical.trees[0])
