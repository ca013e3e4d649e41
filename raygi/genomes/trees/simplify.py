"""The canonical form of a formula."""

import functools
import math

from raygi.genomes.trees.primitives import EXP, PRIMITIVES
from raygi.genomes.trees.tree import Node, constant

# Only rules that are exact in floating point: (function, place of the operand, its text) leaves the other operand.
_NEUTRAL = {("add", 0, "0"), ("add", 1, "0"), ("sub", 1, "0"), ("mul", 0, "1"), ("mul", 1, "1"), ("div", 1, "1")}


@functools.lru_cache(maxsize=1 << 15)
def simplify_formula(formula: Node) -> Node:
    if not formula.children:
        return formula
    name = formula.name
    operands = [simplify_formula(child) for child in formula.children]
    function = PRIMITIVES[name].value
    # Python's exp may differ from Java's in the last digit.
    if function and name != EXP.name and all(operand.is_constant for operand in operands):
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
