"""Edits that bring in something new, by overriding a choice that the router inherits."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from raygi.genomes.edits.anatomy import Anatomy, Site
from raygi.genomes.edits.layout import Splice, insertion, renamed
from raygi.genomes.edits.sums import terms_of
from raygi.genomes.edits.syntax import mentions


class Hook(NamedTuple):
    methods: tuple[str, ...]
    """Its names in ONE's versions."""
    returns: str
    parameters: dict[str, str]
    code: str
    """Goes first in the method. `CHOICE` is the edit's argument, which may speak of `m` and `peer`."""
    message: str
    """What `m` is there."""
    repeats: bool = False
    members: str = ""
    """What the code needs, at the end of the class. `ROUTER` is that class."""
    link: str = "link"
    """The link to `peer` there."""
    access: str = "protected"


_SORTS = """\
	Collections.sort(sorted, new Comparator<ENTRY>() {
		public int compare(ENTRY first, ENTRY second) {
			return Double.compare(rank(first), rank(second));
		}

		private double rank(ENTRY offer) {
			return CHOICE;
		}
	});
	return sorted;
}"""
_PAIR = "Tuple<Message, Connection>"

HOOKS = {
    "guard": Hook(
        ("startTransfer",),
        "int",
        {"message": "Message", "link": "Connection"},
        "if (message.getTo() != link.getOtherNode(getHost())\n\t\t&& CHOICE) {\n\treturn DENIED_UNSPECIFIED;\n}",
        "message",
        repeats=True,
    ),
    "forget": Hook(
        ("transferDone",),
        "void",
        {"link": "Connection"},
        "if (hasMessage(link.getMessage().getId())\n\t\t&& CHOICE) {\n"
        "\tdeleteMessage(link.getMessage().getId(), false);\n}",
        "link.getMessage()",
        repeats=True,
    ),
    "evict": Hook(
        ("getNextMessageToRemove", "getOldestMessage"),
        "Message",
        {"spareThoseBeingSent": "boolean"},
        "Message firstToGo = null;\ndouble highestRank = Double.NEGATIVE_INFINITY;\n"
        "for (Message held : getMessageCollection()) {\n\tdouble itsRank = CHOICE;\n"
        "\tif (itsRank > highestRank && !isSending(held.getId())) {\n"
        "\t\tfirstToGo = held;\n\t\thighestRank = itsRank;\n\t}\n}\nif (firstToGo != null) {\n\treturn firstToGo;\n}",
        "held",
    ),
    "order": Hook(
        ("tryAllMessages",),
        "Message",
        {"link": "Connection", "offers": "List<Message>"},
        "offers = inSendingOrder(offers, link);",
        "offer",
        members="private List<Message> inSendingOrder(List<Message> offers, final Connection link) {\n"
        "\tList<Message> sorted = new ArrayList<Message>(offers);\n" + _SORTS.replace("ENTRY", "Message"),
    ),
    "acks": Hook(
        ("changedConnection",),
        "void",
        {"link": "Connection"},
        "exchangeAcknowledgements(link);",
        "",
        members="""\
/** The ids of the messages that this host knows to have arrived. */
private final Set<String> knownToHaveArrived = new HashSet<String>();

private void exchangeAcknowledgements(Connection link) {
	Object other = link.getOtherNode(getHost()).getRouter();
	if (other instanceof ROUTER) {
		ROUTER peer = (ROUTER) other;
		if (link.isUp()) {
			knownToHaveArrived.addAll(peer.knownToHaveArrived);
		}
		for (Message held : new ArrayList<Message>(getMessageCollection())) {
			if (peer.isDeliveredMessage(held)) {
				knownToHaveArrived.add(held.getId());
			}
			if (knownToHaveArrived.contains(held.getId()) && !isSending(held.getId())) {
				deleteMessage(held.getId(), false);
			}
		}
	}
}""",
        access="public",
    ),
}
RANKS = ("evict", "order")
"""Their choice is a weighted sum."""

_QUEUE = "sortByQueueMode"
_OTHER_ORDERS = {
    "tryMessagesForConnected": Hook(
        ("tryMessagesForConnected",),
        _PAIR,
        {"offers": f"List<{_PAIR}>"},
        "offers = inSendingOrder(offers);",
        "offer.getKey()",
        members=f"private List<{_PAIR}> inSendingOrder(List<{_PAIR}> offers) {{\n"
        f"\tList<{_PAIR}> sorted = new ArrayList<{_PAIR}>(offers);\n" + _SORTS.replace("ENTRY", _PAIR),
        link="offer.getValue()",
    ),
    # Earlier runs have edits of this form. Its code returns, so nothing can follow it.
    _QUEUE: Hook(
        (_QUEUE,),
        "List",
        {"queue": "List"},
        "Collections.sort(queue, new Comparator<Object>() {\n"
        "\tpublic int compare(Object first, Object second) {\n"
        "\t\treturn Double.compare(rank(first), rank(second));\n\t}\n\n"
        "\tprivate double rank(Object entry) {\n"
        "\t\tMessage queued = (Message) (entry instanceof Message ? entry : ((Tuple<?, ?>) entry).getKey());\n"
        "\t\treturn CHOICE;\n\t}\n});\nreturn queue;",
        "queued",
    ),
}
_SENDS_THROUGH = {
    "tryAllMessages": ("tryAllMessages", "tryMessagesToConnections", "tryAllMessagesToAllConnections"),
    "tryMessagesForConnected": ("tryMessagesForConnected",),
}
_PACKAGES = dict.fromkeys(("Message", "Connection", "SimClock"), "core") | dict.fromkeys(
    ("List", "ArrayList", "Set", "HashSet", "Collections", "Comparator"), "java.util"
)


def _hook(kind: str, method: str) -> Hook:
    return _OTHER_ORDERS.get(method, HOOKS[kind]) if kind == "order" else HOOKS[kind]


def _class_end(anatomy: Anatomy) -> Site:
    return next(site for site in anatomy.of_kind("class").values() if site.facts[0] == anatomy.class_name)


def _declared(anatomy: Anatomy, hook: Hook) -> Site | None:
    entries = (site for site in anatomy.of_kind("entry").values() if site.file == anatomy.main.name)
    return next((s for s in entries if s.method in hook.methods and len(s.scope) == len(hook.parameters)), None)


def possible_hooks(anatomy: Anatomy) -> list[tuple[str, str]]:
    """The kind and the method of each hook that would compile in this router."""
    if _class_end(anatomy).facts[1] != "true":
        return []
    found = [(kind, method) for kind, hook in HOOKS.items() for method in hook.methods]
    found += [("order", method) for method in _OTHER_ORDERS if method != _QUEUE]
    found += [] if _declared(anatomy, _OTHER_ORDERS[_QUEUE]) else [("order", _QUEUE)]
    return [(kind, method) for kind, method in found if method in anatomy.inherited]


def useful_hooks(anatomy: Anatomy) -> list[tuple[str, str]]:
    """An order is of use only in a method through which the router sends."""
    code = "\n".join(file.text for file in anatomy.files.values())
    return [
        (kind, method)
        for kind, method in possible_hooks(anatomy)
        if kind != "order" or any(mentions(code, name) for name in _SENDS_THROUGH.get(method, ()))
    ]


def open_hooks(anatomy: Anatomy) -> dict[str, str]:
    """The method of each kind of edit that this router allows."""
    return dict(reversed(useful_hooks(anatomy)))


def _filled(code: str, hook: Hook, kind: str, choice: str, anatomy: Anatomy) -> str:
    choice = renamed(choice, {"m": hook.message, "peer": f"{hook.link}.getOtherNode(getHost())"})
    if kind in RANKS and (line := re.search(r"^(\t*).*CHOICE", code, re.MULTILINE)):
        choice = f"\n{line[1]}\t\t".join(terms_of(choice))
    return renamed(code, {"CHOICE": choice, "ROUTER": anatomy.class_name})


def _at_the_end(anatomy: Anatomy, code: str) -> Splice:
    file, end = anatomy.main, _class_end(anatomy).start
    code = f"{code}\n" if re.search(r"\n\s*\n\s*\Z", file.text[max(0, end - 200) : end]) else f"\n{code}"
    return insertion(file, end, qualified(code, file.text, anatomy))


def hook_splice(anatomy: Anatomy, kind: str, method: str, choices: Sequence[str]) -> Splice:
    hook, file = _hook(kind, method), anatomy.main
    code = "\n".join(_filled(hook.code, hook, kind, choice, anatomy) for choice in choices)
    if entry := _declared(anatomy, hook):
        own = dict(zip(hook.parameters, (each.partition(":")[0] for each in entry.scope), strict=True))
        return insertion(file, entry.start, qualified(renamed(code, own), file.text, anatomy))
    if method != _QUEUE:
        code += f"\n{'return ' * (hook.returns != 'void')}super.{method}({', '.join(hook.parameters)});"
    parameters = ", ".join(f"{its_type} {name}" for name, its_type in hook.parameters.items())
    body = "\n".join(f"\t{line}" * bool(line) for line in code.split("\n"))
    notes = "@Override\n" + '@SuppressWarnings({"unchecked", "rawtypes"})\n' * (method == _QUEUE)
    return _at_the_end(anatomy, f"{notes}{hook.access} {hook.returns} {method}({parameters}) {{\n{body}\n}}")


def hook_splices(anatomy: Anatomy, kind: str, method: str, choices: Sequence[str]) -> list[Splice]:
    """With the members that it needs."""
    hook = _hook(kind, method)
    members = [_at_the_end(anatomy, _filled(hook.members, hook, kind, choices[0], anatomy))] if hook.members else []
    return [hook_splice(anatomy, kind, method, choices), *members]


def qualified(code: str, file_text: str, anatomy: Anatomy) -> str:
    """Classes that the file does not import are written in full."""
    pair_package = anatomy.inherited.get("tryMessagesForConnected", "util.Tuple").partition(".")[0]
    missing = {
        name: f"{package}.{name}"
        for name, package in (_PACKAGES | {"Tuple": pair_package}).items()
        if not re.search(rf"\bimport\s+{package}\.({name}|\*)\s*;", file_text)
    }
    return renamed(code, missing)
