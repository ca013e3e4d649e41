"""Tells whether the methods that raygi stands in for are those of a version of ONE that it knows."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

KNOWN = Path(__file__).with_name("known_classes.json")
ABSENT = "absent"

_CALLED_BY_JAVA = ("<class>", "<init>", "<clinit>", "equals", "hashCode", "compare", "compareTo", "clone")
_STARTER = "core/DTNSim"
_STARTING = Counter(
    ["core/Settings.init", "core/Settings.addSettings", "ui/DTNSimTextUI.<init>", "ui/DTNSimTextUI.start"]
    + ["core/Settings.setRunIndex"] * 2
)
"""All that ONE's main class does to the rest of ONE, apart from its windows."""


class Method(NamedTuple):
    fingerprint: str
    uses: Sequence[str] = ()
    """The members of ONE's classes that it calls or assigns, as CLASS.NAME(TYPE)."""


def parse_methods(listing: str) -> dict[str, Method]:
    """By CLASS.NAME(TYPE). A class's parent is listed as its method `<class>`."""
    return {name: Method(fingerprint, uses) for name, fingerprint, *uses in map(str.split, listing.splitlines())}


def outer_class(method: str) -> str:
    return method.partition(".")[0].partition("$")[0]


def strange_methods(methods: Mapping[str, Method]) -> list[str]:
    """Those that are edited, added or missing, and that known code would run. So an added getter is not among them."""
    known = json.loads(KNOWN.read_text())
    unknown = {
        name
        for name in {*known, *methods}
        if methods.get(name, Method(ABSENT)).fingerprint not in known.get(name, [ABSENT])
    }
    called = {use.partition(".")[2] for name, method in methods.items() if name not in unknown for use in method.uses}
    starter = [method for name, method in methods.items() if outer_class(name) == _STARTER]
    strange = []
    for name in sorted(unknown):
        signature = name.partition(".")[2]
        if outer_class(name) == _STARTER and "Reset(" not in signature:
            is_strange = not _only_starts(starter)
        elif signature.startswith("toString(") or (name not in known and signature.startswith("<init>")):
            callers = (other for other, method in methods.items() if name in method.uses)
            is_strange = any(caller not in unknown and ".toString(" not in caller for caller in callers)
        else:
            is_strange = signature in called or signature.partition("(")[0] in _CALLED_BY_JAVA
        if is_strange:
            strange.append(name)
    return strange


def _only_starts(methods: Iterable[Method]) -> bool:
    uses = Counter(use.partition("(")[0] for method in methods for use in method.uses)
    return not any(
        not use.startswith((_STARTER, "gui/", "core/SettingsError.", "core/SimError.")) for use in uses - _STARTING
    )
