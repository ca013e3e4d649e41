"""Draws a program from left to right, one leaf to a line, so that long names never collide."""

import itertools

from matplotlib.figure import Figure

from raygi.genomes import Program, drawing_of
from raygi.genomes.roles import Drawing

_LINE, _CHARACTER, _GAP = 0.24, 0.068, 0.38
"""In inches."""
_FILLS = {"body": "#CFE6F5", "condition": "#FBE3C0", "heading": "#DDDDDD", "constant": "white"}


def draw_program(program: Program) -> Figure:
    trees = drawing_of(program)
    figure = Figure()
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    lines, right_edges = itertools.count(), [0.0]

    def place(node: Drawing, left: float) -> float:
        right = left + _CHARACTER * len(node.label)
        heights = [place(child, right + _GAP) for child in node.children] or [-_LINE * next(lines)]
        height, fork = (heights[0] + heights[-1]) / 2, right + _GAP / 2
        for each in heights if node.children else ():
            axes.plot([left, fork, fork, right + _GAP], [height, height, each, each], color="#555555", linewidth=0.6)
        fill = _FILLS.get(node.kind, "#D3EFE3")
        box = {"boxstyle": "round,pad=0.25", "facecolor": fill, "edgecolor": "#555555", "linewidth": 0.5}
        axes.text(left, height, node.label, va="center", family="monospace", bbox=box)
        right_edges.append(right)
        return height

    for tree in trees:
        place(tree, 0.1)
    width, height = max(right_edges) + 0.1, _LINE * next(lines)
    axes.set(xlim=(0, width), ylim=(_LINE / 2 - height, _LINE / 2))
    axes.set_axis_off()
    figure.set_size_inches(width, height)
    return figure
