"""Immutable trees."""

from collections.abc import Sequence


class Node:
    """A primitive's name, or a number's text, and its arguments. Nodes are numbered from 0 in prefix order."""

    __slots__ = ("children", "depth", "name", "size", "text")

    def __init__(self, name: str, children: Sequence["Node"] = ()) -> None:
        self.name = name
        self.children: tuple[Node, ...] = tuple(children)
        size, depth, text = 1, 0, name
        for child in children:
            size += child.size
            depth = max(depth, child.depth + 1)
            text += " " + child.text
        self.size: int = size
        self.depth: int = depth
        self.text: str = f"({text})" if children else text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text

    def nodes(self) -> list["Node"]:
        found, stack = [], [self]
        while stack:
            node = stack.pop()
            found.append(node)
            stack.extend(node.children[::-1])
        return found

    def replace(self, index: int, subtree: "Node") -> "Node":
        if index == 0:
            return subtree
        index -= 1
        children = list(self.children)
        for place, child in enumerate(children):
            if index < child.size:
                children[place] = child.replace(index, subtree)
                return Node(self.name, children)
            index -= child.size
        raise IndexError(f"{self.text} has no such node")

    @property
    def is_constant(self) -> bool:
        return not self.name[0].isalpha()


def constant(value: float) -> Node:
    return Node(repr(value + 0.0).removesuffix(".0"))


def rounded(value: float) -> Node:
    """A constant of three significant digits."""
    return constant(float(f"{max(-1e9, min(1e9, value)):.3g}"))
