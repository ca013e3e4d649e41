"""The parts that can be taken out of a program, for minimising it and for measuring what each contributes."""

from typing import NamedTuple

from raygi.genomes.trees.formulas import infix
from raygi.genomes.trees.grammar import GOES_BACK, GUARD, POLICY_GENES, Program
from raygi.genomes.trees.primitives import NUMBER, type_of
from raygi.genomes.trees.tree import Node

_CHAINS = ({"add", "sub"}, {"sequence"})


class Part(NamedTuple):
    """An argument of a function, known by its text so that it can be found after other parts have gone."""

    place: int
    function: str
    subtree: Node

    def describe(self, program: Program) -> str:
        text = infix(self.subtree) if type_of(self.subtree) == NUMBER else self.subtree.text
        return f"{POLICY_GENES[self.place]}: {text}" if program.is_policy else text

    def is_term(self, program: Program) -> bool:
        """A statement, a switch, or what a formula adds up; never a constant."""
        if type_of(self.subtree) != NUMBER:
            return True
        is_summand = any(self.subtree == term for _, term in signed_terms(program.trees[self.place]))
        return is_summand and self.function in ("add", "sub", "") and not self.subtree.is_constant


def signed_terms(formula: Node, sign: int = 1) -> list[tuple[int, Node]]:
    """What the formula adds up, each with 1 or -1."""
    if formula.name not in ("add", "sub"):
        return [(sign, formula)]
    left, right = formula.children
    return signed_terms(left, sign) + signed_terms(right, sign if formula.name == "add" else -sign)


def parts_of(program: Program) -> list[Part]:
    parts = []
    for place, tree in enumerate(program.trees):
        if tree.name == "on":
            parts.append(Part(place, "", tree))
        for node in tree.nodes():
            if len(node.children) == 2:
                parts += [Part(place, node.name, child) for child in node.children if _is_part(node, child)]
    return list(dict.fromkeys(parts))


def _is_part(parent: Node, child: Node) -> bool:
    # The training cases may not need the guard, but others do.
    if child == GUARD or parent == GOES_BACK:
        return False
    if parent.name == "if":
        return child is parent.children[0]
    if parent.name in ("mul", "squash") and any(operand.is_constant for operand in parent.children):
        return False
    return parent.name != "greater" and not any({parent.name, child.name} <= chain for chain in _CHAINS)


def without(program: Program, part: Part) -> Program:
    """The program with the part's sibling in place of their function; unchanged if the part has gone."""
    tree = program.trees[part.place]
    if tree.name == "on":
        return program.with_tree(part.place, Node("off"))
    for index, node in enumerate(tree.nodes()):
        if node.name == part.function and part.subtree in node.children:
            left, right = node.children
            rest = left if right == part.subtree else Node("sub", [Node("0"), right]) if node.name == "sub" else right
            return program.with_tree(part.place, tree.replace(index, rest))
    return program
