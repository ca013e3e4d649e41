"""Known protocols written as policies, for a search to start from."""

from raygi.genomes.trees.grammar import Program
from raygi.genomes.trees.parse import parse_program

_OLDEST_FIRST = "held"
_MOST_SPREAD_FIRST = "(add (mul 1 timesSent) (mul 1 hops))"


def _policy(forward: str, drop: str, copies: int, split: str = "0.5", acks: str = "on") -> Program:
    exchange = "exchangeSmallest" if acks == "on" else "exchangeDeliverableMessages"
    return parse_program(
        f"(policy (logic (sequence {exchange} forwardBest)) (forward {forward}) (drop {drop})"
        f" (initialCopies {copies}) (split {split}) (acks {acks}))"
    )


STARTERS = {
    "direct-delivery": _policy("0", _OLDEST_FIRST, 1, acks="off"),
    "epidemic": _policy("1", _OLDEST_FIRST, 1_000_000, acks="off"),
    "spray-and-wait": _policy("(sub copies 1)", _OLDEST_FIRST, 8),
    "spray-and-focus": _policy("(add (sub copies 1.5) (mul 1 (sub sinceHeard peerSinceHeard)))", "(mul -1 copies)", 8),
    "prophet": _policy("(sub peerPredictability predictability)", _OLDEST_FIRST, 1000),
    "encounter-based": _policy(
        "(add (sub copies 1.5) (mul 0.5 (sub peerRate rate)))",
        "(mul -1 copies)",
        8,
        split="(div peerRate (add rate peerRate))",
    ),
    "maxprop-like": _policy("(add (sub 3 hops) (mul 0.1 (sub peerMet met)))", _MOST_SPREAD_FIRST, 1000),
}
