"""The paper's operators, which ignore types, and the repair that follows them."""

from collections.abc import Iterator
from random import Random

from raygi.genomes.trees.grammar import Gene
from raygi.genomes.trees.logic import RETURN
from raygi.genomes.trees.primitives import PRIMITIVES
from raygi.genomes.trees.tree import Node


def exchange_subtrees(first: Node, second: Node, random: Random) -> tuple[Node, Node]:
    here, there = random.randrange(first.size), random.randrange(second.size)
    return first.replace(here, second.nodes()[there]), second.replace(there, first.nodes()[here])


def swap_nodes(tree: Node, chance: float, random: Random) -> Node:
    """Each node, with the given chance, trades names with another. The shape stays."""
    names = [node.name for node in tree.nodes()]
    for here in range(len(names)):
        if random.random() < chance:
            there = random.randrange(len(names))
            names[here], names[there] = names[there], names[here]
    return _renamed(tree, iter(names))


def _renamed(tree: Node, names: Iterator[str]) -> Node:
    return Node(next(names), [_renamed(child, names) for child in tree.children])


def repair(tree: Node, gene: Gene, random: Random) -> Node | None:
    """A well-typed tree of the same shape, with a `return` added if it had none; None if it is beyond repair."""
    typed = _retyped(tree, gene.type, gene, random)
    if typed and "return" in gene.names and RETURN not in typed.nodes():
        typed = Node("sequence", [typed, RETURN])
    return typed if typed and typed.size <= gene.max_size else None


def _retyped(tree: Node, wanted: str, gene: Gene, random: Random) -> Node | None:
    primitive = PRIMITIVES[tree.name]
    if primitive.type != wanted or len(primitive.arguments) != len(tree.children):
        options = [p for p in gene.primitives if p.type == wanted and len(p.arguments) == len(tree.children)]
        if not options:
            return None
        primitive = random.choice(options)
    children = []
    for child, kind in zip(tree.children, primitive.arguments, strict=True):
        repaired = _retyped(child, kind, gene, random)
        if repaired is None:
            return None
        children.append(repaired)
    return Node(primitive.name, children)
