"""Hand-designed protocols that are written as policies, and the rivals that are tuned among them.

A name is NAME[:COPIES][:SECONDSs][+acks], such as `ebr:8:3600s+acks`. SECONDS is the unit of time in which it forgets.
"""

import re
from typing import NamedTuple

from raygi.genomes import Program, parse_program
from raygi.genomes.policy import KNOWN, TUNED_SPRAY_NAME
from raygi.genomes.policy import TUNED_SPRAY as SPRAY_OPTIONS

_NAME = re.compile(r"([a-z-]+)(?::([1-9][0-9]{0,5}))?(?::([1-9][0-9]{0,8})s)?(\+acks)?")
_FLOOD = 1_000_000
_COPIES = (2, 4, 8, 16, 32)


class _Protocol(NamedTuple):
    forward: str
    copies: int
    split: str = "0.5"
    drop: str = "held"
    ages: bool = False


PROTOCOLS = {
    "epidemic": _Protocol("1", _FLOOD),
    "spray-and-wait": _Protocol("(sub copies 1)", 8),
    # Spyropoulos, Psounis and Raghavendra (2007). The last copy goes on to a host whose timer is a minute younger.
    "spray-and-focus": _Protocol("(max (greater copies 1) (greater (sub sinceHeard peerSinceHeard) 0.0167))", 8),
    # Nelson, Bakht and Kravets (2009). Copies are shared by encounter values, and less than one is not sent.
    "ebr": _Protocol("(greater (mul copies encounterShare) 0.999999)", 11, "encounterShare", ages=True),
    "prophet": _Protocol("(sub peerPredictability predictability)", 1000, ages=True),
    "last-heard": _Protocol("(sub sinceHeard peerSinceHeard)", 1000),
    "encounter-based": _Protocol(
        "(add (sub copies 1.5) (mul 0.5 (sub peerRate rate)))",
        8,
        "(div peerRate (add rate peerRate))",
        "(mul -1 copies)",
    ),
    "maxprop-like": _Protocol("(add (sub 3 hops) (mul 0.1 (sub peerMet met)))", 1000, drop="(add timesSent hops)"),
}

_WITH_OR_WITHOUT_ACKS = [
    "epidemic",
    "maxprop-like",
    *(f"{name}:{copies}" for name in ("spray-and-wait", "spray-and-focus") for copies in _COPIES),
    *(f"ebr:{copies}:{seconds}s" for copies in _COPIES[1:] for seconds in (30, 3600)),
    *(f"encounter-based:{copies}" for copies in _COPIES[1:4]),
    *(f"prophet:{seconds}s" for seconds in (30, 300, 3000, 30000)),
    *(f"last-heard:{copies}" for copies in (8, 32, 1000)),
]
_AS_THEY_ARE = ["direct-delivery", "first-contact", "prophet-v2", "prophet-plus", "prophet-evict"]
TUNED_RIVALS = {
    TUNED_SPRAY_NAME: SPRAY_OPTIONS,
    KNOWN: [*_AS_THEY_ARE, *(name + acks for name in _WITH_OR_WITHOUT_ACKS for acks in ("", "+acks"))],
}
"""The names of the routers among which each is tuned."""


def as_policy(name: str) -> tuple[str, Program] | None:
    """The template and the program, if the name is that of one of these protocols."""
    match = _NAME.fullmatch(name)
    if not match or match[1] not in PROTOCOLS or (match[3] and not PROTOCOLS[match[1]].ages):
        return None
    protocol, copies, seconds, acks = PROTOCOLS[match[1]], *match.groups()[1:]
    exchange = "exchangeSmallest" if acks else "exchangeDeliverableMessages"
    text = (
        f"(policy (logic (sequence {exchange} forwardBest)) (forward {protocol.forward}) (drop {protocol.drop})"
        f" (initialCopies {copies or protocol.copies}) (split {protocol.split}) (acks {'on' if acks else 'off'}))"
    )
    return f"policy:{seconds}" if seconds else "policy", parse_program(text)
