"""Typed operators on single trees. Each returns a well-typed tree; the caller checks its size."""

import math
from random import Random

from raygi.genomes.trees.grammar import Gene
from raygi.genomes.trees.primitives import NUMBER, PRIMITIVES, twin_of, type_of
from raygi.genomes.trees.tree import Node, rounded

_LEAF_CHANCE = 0.3
_CONSTANT_CHANCE = 0.3


def _random_constant(random: Random) -> Node:
    return rounded(random.choice((1, 1, -1)) * 10 ** random.uniform(-1.5, 1.5))


def grow(gene: Gene, kind: str, depth: int, random: Random, leaf_chance: float = 0) -> Node:
    """A random tree of at most this depth. `leaf_chance` is that of the root being a leaf."""
    functions = gene.functions.get(kind)
    if depth > 0 and functions and random.random() >= leaf_chance:
        function = random.choice(functions)
        return Node(function.name, [grow(gene, each, depth - 1, random, _LEAF_CHANCE) for each in function.arguments])
    if kind == NUMBER and (kind not in gene.terminals or random.random() < _CONSTANT_CHANCE):
        return _random_constant(random)
    return Node(random.choice(gene.terminals[kind]).name)


def random_tree(gene: Gene, random: Random) -> Node:
    while True:
        tree = grow(gene, gene.type, random.randint(min(1, gene.first_depth), gene.first_depth), random)
        if gene.fits(tree):
            return tree


def _pick(tree: Node, random: Random) -> tuple[int, Node]:
    index = random.randrange(tree.size)
    return index, tree.nodes()[index]


def crossover(tree: Node, donor: Node, random: Random) -> Node:
    """Replaces a subtree by one of the donor's, of the same type."""
    index, old = _pick(tree, random)
    kind = type_of(old)
    grafts = [node for node in donor.nodes() if type_of(node) == kind]
    return tree.replace(index, random.choice(grafts)) if grafts else tree


def subtree_mutation(tree: Node, gene: Gene, random: Random) -> Node:
    index, old = _pick(tree, random)
    return tree.replace(index, grow(gene, type_of(old), random.randint(1, 3), random, _LEAF_CHANCE))


def point_mutation(tree: Node, gene: Gene, random: Random) -> Node:
    """Renames one node, keeping its arguments."""
    index, old = _pick(tree, random)
    kind = type_of(old)
    if not old.children:
        return tree.replace(index, grow(gene, kind, 0, random))
    alike = [p.name for p in gene.functions.get(kind, ()) if p.arguments == PRIMITIVES[old.name].arguments]
    return tree.replace(index, Node(random.choice(alike or [old.name]), old.children))


def swap_mutation(tree: Node, gene: Gene, random: Random) -> Node:
    """Exchanges two separate subtrees of one type."""
    nodes = tree.nodes()
    first = random.randrange(tree.size)
    kind = type_of(nodes[first])
    later = [index for index in range(first + nodes[first].size, tree.size) if type_of(nodes[index]) == kind]
    if not later:
        return tree
    second = random.choice(later)
    return tree.replace(second, nodes[first]).replace(first, nodes[second])


def prune_mutation(tree: Node, gene: Gene, random: Random) -> Node:
    """Replaces a function by one of its arguments."""
    options = [(i, c) for i, node in enumerate(tree.nodes()) for c in node.children if type_of(c) == type_of(node)]
    # Keeping the larger argument drops one term, where keeping the smaller would drop the whole formula.
    return tree.replace(*random.choices(options, [child.size for _, child in options])[0]) if options else tree


def tune_constants(tree: Node, gene: Gene, random: Random) -> Node:
    """Scales one constant, or a few, by random factors of one randomly chosen spread."""
    constants = [(index, node) for index, node in enumerate(tree.nodes()) if node.is_constant]
    spread = random.choice((0.15, 0.4, 1.0))
    for index, node in random.sample(constants, min(len(constants), random.choice((1, 1, 2, 4)))):
        value = float(node.name)
        tuned = rounded(value * math.exp(random.gauss(0, spread))) if value else _random_constant(random)
        tree = tree.replace(index, tuned)
    return tree


def add_term(tree: Node, gene: Gene, random: Random) -> Node:
    """Adds a weighted term to a formula, or to a part of it: a small step, where a new subtree is a leap."""
    if gene.type != NUMBER or not {"add", "mul"} <= gene.names:
        return tree
    term = _factor(gene, random)
    if random.random() < 0.25:
        term = Node("mul", [term, _factor(gene, random)])
    weight = rounded(random.choice((1, -1)) * 10 ** random.uniform(-1.5, 0.7))
    index, old = (0, tree) if random.random() < 0.8 else _pick(tree, random)
    return tree.replace(index, Node("add", [old, weight if term.is_constant else Node("mul", [weight, term])]))


def _factor(gene: Gene, random: Random) -> Node:
    """Mostly one input. One that both ends have is mostly taken as the peer's lead."""
    factor = grow(gene, NUMBER, 1, random, leaf_chance=0.85)
    twin = twin_of(factor.name)
    return Node("sub", [Node(twin), factor]) if {twin, "sub"} <= gene.names and random.random() < 0.7 else factor


def borrow_term(tree: Node, donor: Node, random: Random) -> Node:
    """Adds a term of the donor's that the formula lacks, so that gains made apart come together."""
    own = set(tree.nodes())
    terms = [node.children[1] for node in donor.nodes() if node.name == "add" and node.children[1] not in own]
    return Node("add", [tree, random.choice(terms)]) if terms else tree
