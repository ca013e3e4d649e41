"""Programs as a person or javac reads them."""

import textwrap

from raygi.genomes.trees.primitives import PRIMITIVES
from raygi.genomes.trees.tree import Node

_OPERATORS = {"add": ("+", 1), "sub": ("-", 1), "mul": ("*", 2), "div": ("/", 2)}


def infix(formula: Node, java: bool = False) -> str:
    """The formula with only the brackets that keep the order of its operations."""
    return _infix(formula, java)[0]


def _infix(formula: Node, java: bool) -> tuple[str, int]:
    name = formula.name
    if formula.is_constant:
        return (repr(float(name)) if java else name), 3
    if not formula.children:
        return (f"{name}(s)" if java else name), 3
    operands = [_infix(child, java) for child in formula.children]
    if name not in _OPERATORS or (java and name == "div"):
        return f"{name}({', '.join(text for text, _ in operands)})", 3
    sign, binding = _OPERATORS[name]
    (left, left_binding), (right, right_binding) = operands
    left = f"({left})" if left_binding < binding else left
    right = f"({right})" if right_binding <= binding else right
    if binding == 1 and right.startswith("-"):
        sign, right = "-" if sign == "+" else "+", right[1:]
    return f"{left} {sign} {right}", binding


def statements(body: Node) -> str:
    """Update logic as Java. Code after a `return` is left out, as javac demands."""
    if body.name == "sequence" and _always_returns(body.children[0]):
        return statements(body.children[0])
    arguments = [statements(child) for child in body.children]
    if body.name == "if":
        condition = arguments[0][1:-1] if len(body.children[0].children) == 2 else arguments[0]
        arguments = [condition, textwrap.indent(arguments[1], "    ")]
    return PRIMITIVES[body.name].java.format(*arguments)


def _always_returns(body: Node) -> bool:
    return body.name == "return" or (body.name == "sequence" and any(map(_always_returns, body.children)))
