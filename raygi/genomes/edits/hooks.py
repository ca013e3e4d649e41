"""Edits that bring in something new, by overriding a choice that the router inherits."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from raygi.genomes.edits.anatomy import Anatomy, Site
from raygi.genomes.edits.layout import Splice, insertion, renamed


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
        ("sortByQueueMode",),
        "java.util.List",
        {"queue": "java.util.List"},
        "java.util.Collections.sort(queue, new java.util.Comparator<Object>() {\n"
        "\tpublic int compare(Object first, Object second) {\n"
        "\t\treturn Double.compare(rank(first), rank(second));\n\t}\n\n"
        "\tprivate double rank(Object entry) {\n"
        "\t\tMessage queued = (Message) (entry instanceof Message ? entry : ((TUPLE<?, ?>) entry).getKey());\n"
        "\t\treturn CHOICE;\n\t}\n});\nreturn queue;",
        "queued",
    ),
}
_FINAL = "order"
"""Its code returns, so nothing can follow it."""


def _class_end(anatomy: Anatomy) -> Site:
    name = anatomy.router.rpartition(".")[2]
    return next(site for site in anatomy.of_kind("class").values() if site.facts[0] == name)


def _declared(anatomy: Anatomy, kind: str) -> Site | None:
    hook = HOOKS[kind]
    entries = (site for site in anatomy.of_kind("entry").values() if site.file == anatomy.main.name)
    return next((s for s in entries if s.method in hook.methods and len(s.scope) == len(hook.parameters)), None)


def open_hooks(anatomy: Anatomy) -> dict[str, str]:
    """The method of each kind of edit that this router allows."""
    if _class_end(anatomy).facts[1] != "true":
        return {}
    found = {kind: method for kind, hook in HOOKS.items() for method in hook.methods if method in anatomy.inherited}
    return {kind: method for kind, method in found.items() if not (kind == _FINAL and _declared(anatomy, kind))}


def hook_splice(anatomy: Anatomy, kind: str, method: str, choices: Sequence[str]) -> Splice:
    hook, entry, file = HOOKS[kind], _declared(anatomy, kind), anatomy.main
    words = {"m": hook.message, "peer": "link.getOtherNode(getHost())"}
    code = "\n".join(renamed(hook.code, {"CHOICE": renamed(choice, words)}) for choice in choices)
    if entry:
        own = [each.partition(":")[0] for each in entry.scope]
        return insertion(
            file, entry.start, _qualified(renamed(code, dict(zip(hook.parameters, own, strict=True))), anatomy)
        )
    if kind != _FINAL:
        code += f"\n{'return ' * (hook.returns != 'void')}super.{method}({', '.join(hook.parameters)});"
    parameters = ", ".join(f"{its_type} {name}" for name, its_type in hook.parameters.items())
    body = "\n".join(f"\t{line}" * bool(line) for line in code.split("\n"))
    notes = "@Override\n" + '@SuppressWarnings({"unchecked", "rawtypes"})\n' * (kind == _FINAL)
    code, end = f"{notes}protected {hook.returns} {method}({parameters}) {{\n{body}\n}}", _class_end(anatomy).start
    code = f"{code}\n" if re.search(r"\n\s*\n\s*\Z", file.text[max(0, end - 200) : end]) else f"\n{code}"
    return insertion(file, end, _qualified(code, anatomy))


def _qualified(code: str, anatomy: Anatomy) -> str:
    """Classes that the file does not import are written in full."""
    text = anatomy.main.text
    missing = [name for name in ("Message", "Connection") if f"core.{name};" not in text and "core.*;" not in text]
    pair = anatomy.inherited.get("tryMessagesForConnected", "util.Tuple").partition("<")[0]
    return renamed(code, {"TUPLE": pair} | {name: f"core.{name}" for name in missing})
