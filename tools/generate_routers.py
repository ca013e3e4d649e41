"""Makes a small router for The ONE from a seed: `python tools/generate_routers.py SEED` prints its source."""

import random
import re
import sys
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from router_idioms import BASES, IDIOMS, Idiom

HOSTS = 16

_PEER = "DTNHost peer = con.getOtherNode(getHost());\nSelf other = (Self) peer.getRouter();"
_SENDER = "Self other = (Self) from.getRouter();"
_OWN_TURN = {"wait", "order", "after"}
"""Parts that have no place in a router that inherits its turn."""


class Use(NamedTuple):
    idiom: Idiom
    switched: bool
    """Whether it acts only when `Mine.on` is true."""


class Router(NamedTuple):
    name: str
    base: str
    uses: tuple[Use, ...]
    source: str

    def has(self, trait: str) -> bool:
        return any(trait in use.idiom.traits for use in self.uses)

    def __str__(self) -> str:
        idioms = ", ".join(use.idiom.name + " (switched)" * use.switched for use in self.uses)
        return f"{self.name}, on {self.base}: {idioms}"


def generate(seed: int) -> Router:
    rng = random.Random(seed)
    # Any len(IDIOMS) seeds in a row use every idiom. The order is mixed, so that a few seeds already differ in kind.
    lead = random.Random(0).sample(IDIOMS, len(IDIOMS))[seed % len(IDIOMS)]
    uses = [Use(lead, rng.random() < 0.75)]
    # A busy idiom keeps hosts awake and so hides a missed wake-up. Only some routers may get one as an extra.
    calm = rng.random() < 0.4
    extras = rng.choice((0, 1, 1, 2))
    if extras and not calm and "busy" not in lead.traits:
        uses.append(Use(rng.choice([each for each in IDIOMS if "busy" in each.traits]), rng.random() < 0.5))
    while len(uses) <= extras:
        free = [each for each in IDIOMS if "busy" not in each.traits and all(each != use.idiom for use in uses)]
        uses.append(Use(rng.choice(free), rng.random() < 0.5))
    return compose(f"Gen{seed}", rng.choice(BASES), uses, rng)


def compose(name: str, base: Idiom, uses: Sequence[Use], rng: random.Random) -> Router:
    """The router with just these idioms, which is also the way to narrow a difference down."""
    parts: defaultdict[str, list[str]] = defaultdict(list)
    inherits = rng.random() < 0.5 and not any(use.idiom.parts.keys() & _OWN_TURN for use in uses)
    parent = {"flood": "EpidemicRouter", "spray": "SprayAndWaitRouter"}[base.name] if inherits else "ActiveRouter"
    for number, (idiom, switched) in enumerate([Use(base, False), *uses]):
        if inherits and idiom is base:
            continue
        for part, java in idiom.parts.items():
            java = re.sub(r"\$(\w+)", rf"\g<1>{number}", java)
            java = re.sub(r"<(\d+)\.\.(\d+)>", lambda span: str(rng.randint(int(span[1]), int(span[2]))), java)
            if part != "members":
                java = _block("if (on)" if switched and part not in ("settings", "copy") else "", java)
            parts[part].append(f"// {idiom.name}\n{java}")
    body = _block(f"public class Self extends {parent}", "\n\n".join(_members(parts, inherits)))
    packages = ("core", "java.util", "java.util.concurrent.atomic", "java.util.function", "java.util.stream")
    imports = "".join(f"import {package}.*;\n" for package in packages)
    source = re.sub(r"\bSelf\b", name, f"package routing;\n\n{imports}\n{body}\n")
    return Router(name, parent if inherits else base.name, tuple(uses), source)


def _block(head: str, *lines: str) -> str:
    return f"{head} {{\n".lstrip() + textwrap.indent("\n".join(filter(None, lines)), "    ") + "\n}"


def _members(parts: defaultdict[str, list[str]], inherits: bool) -> list[str]:
    members = [
        f"private static final int HOSTS = {HOSTS};\nprivate final boolean on;\nprivate int me;"
        + "\nprivate boolean begun;" * bool(parts["first"]),
        *parts["members"],
        _block(
            "public Self(Settings s)", "super(s);", 'on = new Settings("Mine").getBoolean("on");', *parts["settings"]
        ),
        _block("protected Self(Self r)", "super(r);", "on = r.on;", *parts["copy"]),
        _block("@Override public Self replicate()", "return new Self(this);"),
        _block(
            "@Override public void init(DTNHost host, List<MessageListener> listeners)",
            "super.init(host, listeners);",
            "me = host.getAddress();",
            *parts["init"],
        ),
    ]

    def override(needed: object, head: str, *lines: str) -> None:
        # The scheduler may treat a method differently once it is overridden, so only those in use are.
        if needed:
            members.append(_block(f"@Override {head}", *lines))

    override(
        not inherits or parts["first"] or parts["turn"],
        "public void update()",
        "super.update();",
        _block("if (!begun)", "begun = true;", *parts["first"]) if parts["first"] else "",
        *parts["turn"],
        *([] if inherits else _relaying(parts)),
    )
    override(
        parts["up"] or parts["down"],
        "public void changedConnection(Connection con)",
        "super.changedConnection(con);",
        _PEER,
        _block("if (con.isUp())", *parts["up"]) if parts["up"] else "",
        _block("if (!con.isUp())", *parts["down"]) if parts["down"] else "",
    )
    override(
        parts["send"],
        "protected int startTransfer(Message m, Connection con)",
        _PEER,
        _block("if (peer != m.getTo())", *parts["send"]),
        "return super.startTransfer(m, con);",
    )
    override(
        parts["receive"],
        "protected int checkReceiving(Message m, DTNHost from)",
        _SENDER,
        _block("if (getHost() != m.getTo())", *parts["receive"]),
        "return super.checkReceiving(m, from);",
    )
    override(
        parts["created"],
        "public boolean createNewMessage(Message m)",
        *parts["created"],
        "return super.createNewMessage(m);",
    )
    override(
        parts["sent"],
        "protected void transferDone(Connection con)",
        "super.transferDone(con);",
        "Message m = con.getMessage();",
        _PEER,
        *parts["sent"],
    )
    override(
        parts["got"],
        "public Message messageTransferred(String id, DTNHost from)",
        "Message m = super.messageTransferred(id, from);",
        _SENDER,
        *parts["got"],
        "return m;",
    )
    override(
        parts["drop"],
        "protected Message getNextMessageToRemove(boolean spareSending)",
        *parts["drop"],
        "return super.getNextMessageToRemove(spareSending);",
    )
    return members


def _relaying(parts: defaultdict[str, list[str]]) -> list[str]:
    ordered = [
        "List<Message> queue = new ArrayList<>(getMessageCollection());",
        "List<Connection> links = new ArrayList<>(getConnections());",
        "sortByQueueMode(queue);",
        *parts["order"],
        "tryMessagesToConnections(queue, links);",
    ]
    return [
        "if (!canStartTransfer() || isTransferring() || exchangeDeliverableMessages() != null) return;",
        *parts["wait"],
        *(ordered if parts["order"] else ["tryAllMessagesToAllConnections();"]),
        *parts["after"],
    ]


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).source, end="")
