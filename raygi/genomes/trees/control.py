"""What a policy's inputs would have hosts tell each other. The simulation lets them do that for nothing."""

import re

from raygi.genomes.trees.grammar import Program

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
_MEANS = (r"\bencountersAgainstMean\b", r"\bsizeAgainstMean\b", r"\b(load|linkLoad|sizeAgainstMean)\b", r"\blinkLoad\b")
"""The Java that reads the mean number of encounters, of messages, of their bytes, and of the bytes that links allow."""
_OF_THE_PEER = re.compile(r"peer\.(free|capacity|links|fix|encounters|meanContactSeconds)\b|shareFor|peerDropScore")


def control_bytes(program: Program, hosts: int, messages: int) -> dict[str, int]:
    """Whole tables, uncompressed. The list of the messages in a buffer is left out, as every router sends it."""
    java = " ".join(primitive.java for primitive in program.primitives())
    numbers = {name: row * hosts for name, (reads, row) in _FOR_EACH_HOST.items() if re.search(reads, java)}
    # Each table goes with the time at which it last faded.
    numbers["evolved tables"] = len(program.tables) * (hosts + 1)
    numbers["means over all hosts"] = sum(bool(re.search(reads, java)) for reads in _MEANS)
    numbers["facts about itself"] = len({fact[0] for fact in _OF_THE_PEER.finditer(java)})
    numbers["messages that it has held"] = messages if "peerHad" in java else 0
    numbers["acknowledgements"] = messages if program.trees[-1].name == "on" else 0
    return {name: count * _NUMBER for name, count in numbers.items() if count}
