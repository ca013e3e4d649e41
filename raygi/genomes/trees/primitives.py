"""Every primitive, declared once: its name, type, Java text and meaning."""

import functools
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from raygi.genomes.inputs import Input
from raygi.genomes.trees.tree import Node

BODY, CONDITION, NUMBER, SWITCH = "body", "condition", "number", "switch"
LEAD = "Lead"
TABLES = ("memoryA", "memoryB")

_KNOWLEDGE = {
    "news": "lastHeardOf",
    "rates": "encountersOf",
    "fixes": "fix|distanceTo|approachTo",
    "encounterValues": "shareFor",
} | {name: name for name in ("carriersMet", "predictability", "dropScore", "peerDropScore")}


@dataclass(frozen=True)
class Primitive:
    name: str
    type: str
    arguments: tuple[str, ...]
    java: str
    """For update logic, the code itself, with {0} for an argument. For a number, the expression that its method
    returns, of a Situation `s` or of the arguments `a` and `b`."""
    meaning: str
    step: str = ""
    """For an action, its name in the fast engine."""
    value: Callable[..., float] | None = None
    """For arithmetic, the same function in Python."""
    given: Input | None = None
    """The user's input that it stands for."""
    has_unit: bool = False
    """Whether its value depends on the scenario's scale of time, size or distance."""

    @functools.cached_property
    def on_link(self) -> bool:
        """Whether it exists only while a send is being considered."""
        return bool(re.search(r"\b(peer|peerHad|linkSpeed|linkSince|dropScore|peerDropScore)\b", self.java))

    @functools.cached_property
    def of_message(self) -> bool:
        """Whether it can differ between the copies in one buffer."""
        return bool(re.search(r"\bs\.(?!(self|peer|now|link\w+|perMinute|peerDropScore)\b)", self.java))

    @property
    def of_journey(self) -> bool:
        """Whether it tells of a copy's past, and so is the same for all new messages."""
        return bool(re.search(r"\bs\.(hops|copies|timesSent|carriersMet|created|received|secondsToLive)\b", self.java))

    @property
    def is_shared(self) -> bool:
        """Whether it is an input that is known to be the same for all the copies on a link."""
        return self.type == NUMBER and not (self.arguments or self.of_message or self.given)

    @functools.cached_property
    def needs(self) -> list[str]:
        """Knowledge that is kept up only for formulas that read it."""
        return [need for need, words in _KNOWLEDGE.items() if re.search(rf"\b({words})\b", self.java)]


def _action(name: str, java: str, step: str, meaning: str) -> Primitive:
    return Primitive(name, BODY, (), java, meaning, step=step)


def _function(name: str, java: str, value: Callable[..., float], meaning: str) -> Primitive:
    return Primitive(name, NUMBER, (NUMBER,) * value.__code__.co_argcount, java, meaning, value=value)


def _input(name: str, java: str, meaning: str, has_unit: bool = True) -> Primitive:
    return Primitive(name, NUMBER, (), java, meaning, has_unit=has_unit)


def _unitless(name: str, java: str, meaning: str) -> Primitive:
    return _input(name, java, meaning, has_unit=False)


def twin_of(name: str) -> str:
    return "peer" + name[0].upper() + name[1:]


def _both_ends(name: str, java: str, meaning: str, has_unit: bool = True) -> tuple[Primitive, ...]:
    """An input about the holder, its twin about the peer, and the peer's lead. NODE stands for either end."""
    own, peers = java.replace("NODE", "s.self"), java.replace("NODE", "s.peer")
    return (
        _input(name, own, meaning, has_unit),
        _input(twin_of(name), peers, f"the peer's {name}", has_unit),
        _unitless(name + LEAD, f"Situation.lead({peers}, {own})", f"the peer's lead in {name}, from -1 to 1"),
    )


LOGIC = (
    Primitive("or", CONDITION, (CONDITION, CONDITION), "({0} || {1})", "either holds"),
    Primitive("notEqual", CONDITION, (CONDITION, CONDITION), "({0} != {1})", "exactly one holds"),
    Primitive("not", CONDITION, (CONDITION,), "!{0}", "it does not hold"),
    Primitive("isTransferring", CONDITION, (), "isTransferring()", "the host is sending or receiving"),
    Primitive("canStartTransfer", CONDITION, (), "canStartTransfer()", "the host has a message and a link"),
    Primitive("if", BODY, (CONDITION, BODY), "if ({0}) {{\n{1}\n}}", "run the body if the condition holds"),
    Primitive("sequence", BODY, (BODY, BODY), "{0}\n{1}", "one after the other"),
    _action("update", "super.update();", "UPDATE", "reap ended sends and sweep out spent messages"),
    _action(
        "exchangeDeliverableMessages",
        "exchangeDeliverableMessages();",
        "EXCHANGE",
        "send a message to its destination, or else ask a peer for one of ours",
    ),
    _action(
        "tryAllMessagesToAllConnections",
        "tryAllMessagesToAllConnections();",
        "TRY_ALL",
        "offer every message on every link until one send starts",
    ),
    _action("return", "return;", "RETURN", "end the turn"),
)
TRY_OTHER = _action("tryOtherMessages", "tryOtherMessages();", "FORWARD", "offer messages to likelier deliverers")
EXCHANGE_SMALLEST = _action(
    "exchangeSmallest", "exchangeSmallest();", "SMALLEST", "deliver the smallest message, in either direction"
)
FORWARD_BEST = _action("forwardBest", "forwardBest();", "FORWARD", "start the send with the best forwarding score")

ARITHMETIC = (
    _function("add", "a + b", lambda a, b: a + b, "sum"),
    _function("sub", "a - b", lambda a, b: a - b, "difference"),
    _function("mul", "a * b", lambda a, b: a * b, "product"),
    _function(
        "div",
        "Math.abs(b) < 1e-9 ? 1 : a / b",
        lambda a, b: 1.0 if abs(b) < 1e-9 else a / b,
        "quotient, or 1 if the divisor is nearly 0",
    ),
    _function("min", "a < b ? a : b", lambda a, b: a if a < b else b, "the smaller"),
    _function("max", "a > b ? a : b", lambda a, b: a if a > b else b, "the larger"),
    _function("greater", "a > b ? 1 : 0", lambda a, b: float(a > b), "1 if the first is larger, else 0"),
    _function("sqrt", "Math.sqrt(Math.abs(a))", lambda a: math.sqrt(abs(a)), "square root of the magnitude"),
    _function(
        "squash",
        "a / (Math.abs(a) + Math.abs(b) + 1e-9)",
        lambda a, b: a / (abs(a) + abs(b) + 1e-9),
        "the first brought within -1 to 1; a half where it equals the second",
    ),
)

EXP = _function("exp", "StrictMath.exp(a < 40 ? a : 40)", lambda a: math.exp(a if a < 40 else 40), "e to this power")

LATER_INPUTS = (
    _unitless("lifeLeft", "s.secondsToLive() / s.lifetime()", "the share of its life that the message has left"),
    _unitless("lifeHeld", "(s.now - s.received) / s.lifetime()", "the share of its life that this copy has been held"),
    _unitless("relativeSize", "s.self.sizeAgainstMean(s.size)", "its size over the mean size of messages"),
    _unitless("load", "s.self.load(s.now)", "the share of the buffers that one copy of each message would fill"),
    _unitless("linkLoad", "s.self.linkLoad()", "the share of the links' time that one send of each message would take"),
    _unitless(
        "room",
        "StrictMath.log(1 + 1 / (s.self.load(s.now) + s.self.linkLoad() + 0.002))",
        "the logarithm of 1 + the copies of each message for which the buffers and the links have room",
    ),
    _unitless(
        "mixing", "s.perMinute(s.self.encounters) * s.self.lifetime * (1 / 60.0)", "its encounters in one lifetime"
    ),
    _unitless(
        "contactRoom",
        "s.linkSpeed * s.self.meanContactSeconds() / (s.size + 1.0)",
        "how many times the message could be sent in a contact of the mean length",
    ),
    _unitless(
        "destinationPopularity",
        "s.self.encountersAgainstMean(s.self.encountersOf(s.destination))",
        "the destination's popularity, by the latest news of it",
    ),
    _unitless(
        "silence",
        "(s.now - s.self.lastHeardOf(s.destination)) / s.self.lifetime",
        "age in lifetimes of the latest news of the destination",
    ),
    *_both_ends("fill", "1 - NODE.free / (double) NODE.capacity", "the share of the buffer in use", has_unit=False),
    *_both_ends(
        "popularity",
        "s.self.encountersAgainstMean(NODE.encounters)",
        "its encounters over the mean of all hosts",
        has_unit=False,
    ),
    *(
        each
        for place, name in enumerate(TABLES)
        for each in _both_ends(
            name, f"NODE.tables[{place}].of(s.destination)", "the destination's entry in this table", has_unit=False
        )
    ),
)
YIELDING = {each.name for each in (EXP, *LATER_INPUTS)}
"""A user's input may have had one of these names first, and then keeps it."""

INPUTS = (
    _input("age", "(s.now - s.created) * (1 / 3600.0)", "hours since the message was created"),
    _input("ttlLeft", "s.secondsToLive() * (1 / 3600.0)", "hours that it has left to live"),
    _input("size", "s.size * 1e-6", "its size in MB"),
    _unitless("hops", "s.hops", "hops that this copy has made"),
    _unitless("copies", "s.copies", "this copy's budget"),
    _unitless("lastCopy", "s.copies == 1 ? 1 : 0", "1 if a send would hand this copy over"),
    _unitless("timesSent", "s.timesSent", "completed sends of this copy"),
    _unitless("carriersMet", "s.carriersMet", "encounters with other holders since this copy arrived"),
    _input("held", "(s.now - s.received) * (1 / 3600.0)", "hours that this copy has been held"),
    *_both_ends("free", "NODE.free * 1e-6", "free buffer in MB"),
    *_both_ends("capacity", "NODE.capacity * 1e-6", "buffer size in MB"),
    *_both_ends("links", "NODE.links", "links that are up", has_unit=False),
    *_both_ends("speed", "NODE.fix.pace * 0.1", "the host's speed in m/s at its latest encounter"),
    *_both_ends("rate", "s.perMinute(NODE.encounters)", "encounters a minute so far"),
    *_both_ends("contactLength", "NODE.meanContactSeconds() * (1 / 60.0)", "mean length of past contacts in minutes"),
    *_both_ends("met", "NODE.meetingsWith(s.destination)", "encounters with the destination"),
    *_both_ends(
        "sinceMet", "(s.now - NODE.lastMet(s.destination)) * (1 / 3600.0)", "hours since meeting the destination"
    ),
    *_both_ends(
        "sinceHeard",
        "(s.now - NODE.lastHeardOf(s.destination)) * (1 / 3600.0)",
        "age in hours of the latest news of the destination, plus two minutes for each retelling",
    ),
    *_both_ends(
        "predictability",
        "NODE.predictability.of(s.destination)",
        "PRoPHET's delivery predictability as of the latest encounter",
    ),
    _input("distance", "s.self.distanceTo(s.destination) * 1e-3", "km to where the destination was last seen"),
    *_both_ends("approach", "NODE.approachTo(s.destination)", "its recent speed in m/s towards that place"),
    _input(
        "destinationRate",
        "s.perMinute(s.self.encountersOf(s.destination))",
        "the destination's rate, by the latest news of it",
    ),
    _input("linkSpeed", "s.linkSpeed * 1e-6", "the link's speed in MB/s"),
    _input("contactAge", "(s.now - s.linkSince) * (1 / 60.0)", "minutes since the link came up"),
    _unitless("overflow", "s.size > s.peer.free ? 1 : 0", "1 if the peer would have to drop something"),
    _unitless("peerHad", "s.peerHad ? 1 : 0", "1 if the peer has held the message before"),
    _unitless("dropScore", "s.dropScore", "this copy's drop score"),
    _unitless("peerDropScore", "s.peerDropScore", "the highest drop score in the peer's buffer, or 0"),
    *LATER_INPUTS,
)

LEADS = {each.name for each in INPUTS if each.name.endswith(LEAD)}

RIVALS_INPUTS = (
    _input("encounterShare", "s.self.shareFor(s.peer, s.now)", "the peer's share by EBR's encounter values"),
)
"""A policy may read these, but a search is not offered them."""

SWITCHES = (Primitive("on", SWITCH, (), "true", "enabled"), Primitive("off", SWITCH, (), "false", "disabled"))

PRIMITIVES = {
    p.name: p
    for p in (*LOGIC, TRY_OTHER, EXCHANGE_SMALLEST, FORWARD_BEST, *ARITHMETIC, EXP, *INPUTS, *RIVALS_INPUTS, *SWITCHES)
}


def primitive_of(given: Input) -> Primitive:
    return Primitive(given.name, NUMBER, (), given.java, given.meaning, given=given)


def primitives_with(inputs: Iterable[Input]) -> dict[str, Primitive]:
    """By name. An input of the user's takes the place of raygi's own of that name."""
    return PRIMITIVES | {each.name: primitive_of(each) for each in inputs}


def type_of(node: Node) -> str:
    primitive = PRIMITIVES.get(node.name)
    return primitive.type if primitive else NUMBER
