"""Draws a program from left to right, one leaf to a line, so that long names never collide."""

import itertools

from matplotlib.figure import Figure

from raygi.gp.grammar import POLICY_GENES, Program
from raygi.gp.primitives import BODY, CONDITION, type_of
from raygi.gp.tree import Node

_LINE, _CHARACTER, _GAP = 0.24, 0.068, 0.38
"""In inches."""
_FILLS = {BODY: "#CFE6F5", CONDITION: "#FBE3C0"}


def draw_program(program: Program) -> Figure:
    trees = [_flattened(tree) for tree in program.trees]
    if program.is_policy:
        trees = [Node(name, [tree]) for name, tree in zip(POLICY_GENES, trees, strict=True)]
    figure = Figure()
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    lines, right_edges = itertools.count(), [0.0]

    def place(node: Node, left: float) -> float:
        right = left + _CHARACTER * len(node.name)
        heights = [place(child, right + _GAP) for child in node.children] or [-_LINE * next(lines)]
        height, fork = (heights[0] + heights[-1]) / 2, right + _GAP / 2
        for each in heights if node.children else ():
            axes.plot([left, fork, fork, right + _GAP], [height, height, each, each], color="#555555", linewidth=0.6)
        fill = (
            "#DDDDDD"
            if node.name in POLICY_GENES
            else "white"
            if node.is_constant
            else _FILLS.get(type_of(node), "#D3EFE3")
        )
        box = {"boxstyle": "round,pad=0.25", "facecolor": fill, "edgecolor": "#555555", "linewidth": 0.5}
        axes.text(left, height, node.name, va="center", family="monospace", bbox=box)
        right_edges.append(right)
        return height

    for tree in trees:
        place(tree, 0.1)
    width, height = max(right_edges) + 0.1, _LINE * next(lines)
    axes.set(xlim=(0, width), ylim=(_LINE / 2 - height, _LINE / 2))
    axes.set_axis_off()
    figure.set_size_inches(width, height)
    return figure


def _flattened(node: Node) -> Node:
    """Nested sums and sequences as one node with many arguments."""
    children: list[Node] = []
    for child in map(_flattened, node.children):
        children += child.children if child.name == node.name and node.name in ("add", "sequence") else [child]
    return Node(node.name, children)
