"""What a policy's inputs would have hosts tell each other. The simulation lets them do that for nothing."""

import re

from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.primitives import PRIMITIVES, primitive_of

_NUMBER = 4
"""Bytes for a number or a message's id."""
_FOR_EACH_HOST = {
    "meetings with each host": (r"peer\.meetingsWith", 1),
    "when each host was met": (r"peer\.lastMet", 1),
    "news of each host": (r"\b(lastHeardOf|encountersOf)\b", 2),
    "predictabilities": (r"\.predictability\b", 1),
    "where each host was seen": (r"\b(distanceTo|approachTo)\b", 3),
}
"""The Java that reads each table, and the numbers in one of its rows."""
_OF_THE_PEER = re.compile(r"peer\.(free|capacity|links|fix|encounters|meanContactSeconds)\b|shareFor|peerDropScore")


def control_bytes(program: Program, hosts: int, messages: int) -> dict[str, int]:
    """Whole tables, uncompressed. The list of the messages in a buffer is left out, as every router sends it."""
    names = {node.name for tree in program.trees[1:] for node in tree.nodes()}
    used = [*(PRIMITIVES[name] for name in names & PRIMITIVES.keys()), *map(primitive_of, program.inputs)]
    java = " ".join(primitive.java for primitive in used)
    numbers = {name: row * hosts for name, (reads, row) in _FOR_EACH_HOST.items() if re.search(reads, java)}
    numbers["facts about itself"] = len({fact[0] for fact in _OF_THE_PEER.finditer(java)})
    numbers["messages that it has held"] = messages if "peerHad" in java else 0
    numbers["acknowledgements"] = messages if "on" in names else 0
    return {name: count * _NUMBER for name, count in numbers.items() if count}
