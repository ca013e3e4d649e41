"""A policy with one term to a line, in words and in LaTeX."""

from collections.abc import Mapping

from raygi.genomes.roles import Term
from raygi.genomes.trees.formulas import infix, statements
from raygi.genomes.trees.grammar import POLICY_GENES, Program
from raygi.genomes.trees.parts import Part, signed_terms
from raygi.genomes.trees.primitives import NUMBER, PRIMITIVES, TABLES, primitive_of, type_of
from raygi.genomes.trees.tables import MEANINGS
from raygi.genomes.trees.tree import Node

_LATEX = {
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": r"{0} \cdot {1}",
    "div": r"\frac{{{0}}}{{{1}}}",
    "min": r"\min({0}, {1})",
    "max": r"\max({0}, {1})",
    "greater": "[{0} > {1}]",
    "exp": r"\exp({0})",
    "sqrt": r"\sqrt{{|{0}|}}",
}
_SELF_EVIDENT = ("add", "sub", "mul", "div", "min", "max", "sqrt", "sequence")


def terms(program: Program) -> list[Term]:
    meanings = {name: primitive.meaning for name, primitive in PRIMITIVES.items() if name not in _SELF_EVIDENT}
    meanings |= {each.name: primitive_of(each).meaning or each.java for each in program.inputs}
    logic, *formulas = program.trees
    lines = []
    for place, tree in enumerate(formulas, 1):
        for number, (sign, term) in enumerate(signed_terms(tree)):
            text, latex = (_signed(write(term), sign, number == 0) for write in (infix, _latex))
            meaning = _meaning(term, meanings) if type_of(term) == NUMBER else ""
            lines.append(Term(POLICY_GENES[place], text, latex, meaning, Part(place, "", term).describe(program)))
    for name, table in zip(TABLES, program.tables, strict=False):
        for key, value in table.numbers.items():
            lines.append(Term(f"table {name}", f"{key} = {value}", "", f"{key}: {MEANINGS[key]}", ""))
    for step in _steps(logic):
        text, label = " ".join(statements(step).split()), Part(0, "", step).describe(program)
        lines.append(Term("each turn", text, "", _meaning(step, meanings), label))
    return lines


def _steps(logic: Node) -> list[Node]:
    return [step for child in logic.children for step in _steps(child)] if logic.name == "sequence" else [logic]


def _signed(text: str, sign: int, is_first: bool) -> str:
    is_negative = text.startswith("-") != (sign < 0)
    magnitude = text.removeprefix("-")
    if is_negative:
        return f"- {magnitude}"
    return magnitude if is_first else f"+ {magnitude}"


def _meaning(term: Node, meanings: Mapping[str, str]) -> str:
    """The peer's twin and lead of an input are explained by that input."""
    names = [node.name for node in sorted(term.nodes(), key=lambda node: node.size) if node.name in meanings]
    bases = [
        word.strip(",") for name in names if meanings[name].startswith("the peer's") for word in meanings[name].split()
    ]
    return "; ".join(f"{name}: {meanings[name]}" for name in dict.fromkeys([*names, *bases]) if name in meanings)


def _latex(formula: Node) -> str:
    if formula.is_constant:
        digits, _, exponent = formula.name.partition("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
    name = formula.name.replace("_", r"\_")
    if not formula.children:
        return rf"\mathit{{{name}}}"
    operands = [_latex(child) for child in formula.children]
    for place, child in enumerate(formula.children):
        is_loose = child.name in ("add", "sub") or (place > 0 and operands[place].startswith("-"))
        if is_loose and (formula.name == "mul" or (formula.name in ("add", "sub") and place > 0)):
            operands[place] = f"({operands[place]})"
    if formula.name in _LATEX:
        return _LATEX[formula.name].format(*operands)
    return rf"\mathrm{{{name}}}({', '.join(operands)})"
