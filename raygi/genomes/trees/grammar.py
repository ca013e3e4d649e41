"""Programs, and the grammars that say which trees they are made of."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from raygi.errors import InputError, quote, suggest
from raygi.genomes.inputs import Input
from raygi.genomes.trees.primitives import (
    ARITHMETIC,
    BODY,
    EXCHANGE_SMALLEST,
    EXP,
    FORWARD_BEST,
    INPUTS,
    LEAD,
    LOGIC,
    NUMBER,
    PRIMITIVES,
    SWITCH,
    SWITCHES,
    TABLES,
    TRY_OTHER,
    YIELDING,
    Primitive,
    primitive_of,
    primitives_with,
    twin_of,
)
from raygi.genomes.trees.tables import Table, tables_read
from raygi.genomes.trees.tree import Node, constant

POLICY_GENES = ("logic", "forward", "drop", "initialCopies", "split", "acks")
MOST_NODES = 150
"""Of a policy that a search puts forward."""

GOES_BACK = Node("mul", [Node("lastCopy"), Node("peerHad")])
GUARD = Node("mul", [constant(-1e6), GOES_BACK])
"""Keeps a last copy from a host that has held it. Else two hosts that both score it above 0 pass it to and fro."""

_WORD = re.compile(r"[a-z]\w*")


class Program:
    """The paper's single tree, or a policy's trees in the order of POLICY_GENES and the user's inputs in them."""

    __slots__ = ("inputs", "size", "tables", "text", "trees")

    def __init__(self, trees: Iterable[Node], inputs: Sequence[Input] = (), tables: Sequence[Table] = ()) -> None:
        """It keeps only the inputs and tables that it reads."""
        self.trees = tuple(trees)
        names = set(_WORD.findall(" ".join([tree.text for tree in self.trees[1:]])))
        self.inputs = tuple(sorted({each for each in inputs if each.name in names}, key=lambda each: each.name))
        self.tables = tables_read(names - {each.name for each in self.inputs}, tables) if self.is_policy else ()
        self.size = sum([part.size for part in self.trees]) + sum([table.size for table in self.tables])
        self.text = f"(policy {' '.join(self.clauses())})" if self.is_policy else self.trees[0].text

    @property
    def is_policy(self) -> bool:
        return len(self.trees) > 1

    def clauses(self) -> list[str]:
        trees = [f"({name} {tree.text})" for name, tree in zip(POLICY_GENES, self.trees, strict=True)]
        tables = [table.clause(name) for name, table in zip(TABLES, self.tables, strict=False)]
        return trees + tables + [each.clause for each in self.inputs]

    def primitives(self) -> list[Primitive]:
        """Those in a policy's formulas and switch."""
        names = {node.name for tree in self.trees[1:] for node in tree.nodes()}
        return [primitive for name, primitive in primitives_with(self.inputs).items() if name in names]

    def with_tree(self, place: int, tree: Node) -> "Program":
        return Program((*self.trees[:place], tree, *self.trees[place + 1 :]), self.inputs, self.tables)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Program) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple[object, ...]:
        """Travels to workers as its text, which is far cheaper for the driver than its nodes."""
        from raygi.genomes.trees.parse import parse_program

        return parse_program, (self.text,)


@dataclass
class Gene:
    """What one tree of a program may be made of, how large it may grow, and how often breeding picks it."""

    name: str
    type: str
    primitives: tuple[Primitive, ...]
    first_depth: int
    max_depth: int
    max_size: int
    weight: float = 1
    terminals: dict[str, list[Primitive]] = field(init=False, default_factory=dict)
    functions: dict[str, list[Primitive]] = field(init=False, default_factory=dict)
    names: frozenset[str] = field(init=False)

    def __post_init__(self) -> None:
        self.names = frozenset(primitive.name for primitive in self.primitives)
        for primitive in self.primitives:
            (self.functions if primitive.arguments else self.terminals).setdefault(primitive.type, []).append(primitive)

    def fits(self, tree: Node) -> bool:
        return tree.size <= self.max_size and tree.depth <= self.max_depth

    def allows(self, tree: Node) -> bool:
        return all(node.name in self.names or node.is_constant for node in tree.nodes())

    speaks = allows


Grammar = tuple[Gene, ...]


def paper_grammar(prophet: bool = False) -> Grammar:
    return (Gene("logic", BODY, (*LOGIC, TRY_OTHER) if prophet else LOGIC, 5, 10, 50),)


def policy_grammar(inputs: Sequence[Input] = (), more: Sequence[Primitive] = ()) -> Grammar:
    taken = [*PRIMITIVES.keys() - YIELDING, *POLICY_GENES, "policy", "input"]
    for each in inputs:
        if each.name in taken:
            raise InputError(f"The name {each.name} is taken. Give that input another.")
        taken.append(each.name)
    own = {each.name: primitive_of(each) for each in inputs}
    on_link = (*(each for each in (*ARITHMETIC, EXP, *INPUTS, *more) if each.name not in own), *own.values())
    alone = tuple(primitive for primitive in on_link if not primitive.on_link)
    return (
        Gene("logic", BODY, (*LOGIC, EXCHANGE_SMALLEST, FORWARD_BEST), 3, 6, 15, weight=0.02),
        Gene("forward", NUMBER, on_link, 3, 30, 120, weight=0.48),
        Gene("drop", NUMBER, alone, 3, 20, 70, weight=0.27),
        Gene("initialCopies", NUMBER, alone, 2, 12, 30, weight=0.1),
        Gene("split", NUMBER, on_link, 2, 8, 25, weight=0.1),
        Gene("acks", SWITCH, SWITCHES, 0, 0, 1, weight=0.01),
    )


def restrict(grammar: Grammar, without: Collection[str]) -> Grammar:
    """The grammar less the named primitives, and the leads that would tell of them."""
    known = sorted({name for gene in grammar for name in gene.names})
    for name in without:
        if name not in known:
            raise InputError(f"--without: this grammar has no primitive {quote(name)}. {suggest(name, known)}")
    without = {*without, *(name + LEAD for name in known if name in without or twin_of(name) in without)}
    genes = []
    for gene in grammar:
        kept = tuple(primitive for primitive in gene.primitives if primitive.name not in without)
        genes.append(Gene(gene.name, gene.type, kept, gene.first_depth, gene.max_depth, gene.max_size, gene.weight))
        needed = {gene.type, *(argument for primitive in kept for argument in primitive.arguments)} - {NUMBER}
        for kind in sorted(needed - genes[-1].terminals.keys()):
            options = ", ".join(primitive.name for primitive in gene.terminals[kind])
            raise InputError(f"--without leaves {gene.name} no {kind} to end a branch with. Keep one of: {options}.")
    return tuple(genes)
