"""The rules by which hosts keep their tables of destinations."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from raygi.genomes.trees.primitives import LEAD, TABLES, twin_of
from raygi.genomes.trees.tree import constant

MEANINGS = {
    "halfLife": "the lifetimes of a message in which an entry fades to half",
    "rise": "the share of the way to 1 that an encounter raises the peer's entry",
    "forget": "the share of every entry that is lost at each encounter",
    "take": "the share of the peer's entry that is added to the host's own",
    "firstHand": "the share of what the peer tells that comes from its memoryA",
    "closeness": "how far what the peer tells is weighted by the host's entry for that peer",
}


class Table(NamedTuple):
    """Memory.java takes the numbers in this order. The defaults make a count of meetings that never fades."""

    halfLife: float = 1e9
    rise: float = 0.5
    forget: float = 0.0
    take: float = 0.0
    firstHand: float = 0.0
    closeness: float = 0.0

    @property
    def numbers(self) -> dict[str, str]:
        """Those that are not the defaults."""
        pairs = self._asdict().items()
        return {name: constant(value).text for name, value in pairs if value != self._field_defaults[name]}

    @property
    def size(self) -> int:
        return 1 + len(self.numbers)

    def in_words(self) -> str:
        return ", ".join(f"{key} = {value}" for key, value in self.numbers.items()) or "a count of meetings"

    def clause(self, name: str) -> str:
        return "".join([f"(table {name}", *(f" ({key} {value})" for key, value in self.numbers.items()), ")"])


def tables_read(names: Collection[str], given: Sequence[Table]) -> tuple[Table, ...]:
    """Those that formulas with these inputs need. The second table learns from the first."""
    read = [place for place, name in enumerate(TABLES) if not {name, twin_of(name), name + LEAD}.isdisjoint(names)]
    return (*given, *[Table()] * len(TABLES))[: max(read, default=-1) + 1]
