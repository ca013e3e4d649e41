"""Gives each router one colour and marker for a whole report."""

import re
from collections.abc import Iterable
from typing import Any

from raygi.genomes.policy import KNOWN, TUNED_SPRAY_NAME

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999", "#F0E442")
_MARKERS = "osD^vP<X>"
_WINNER, _KNOWN = 0, 1


def line_of(label: str) -> str:
    """A tuned rival is one router, whichever option it came to in each scenario."""
    if label.startswith(f"{KNOWN} ("):
        return KNOWN
    return TUNED_SPRAY_NAME if re.fullmatch(r"spray-and-wait:\d+ \(tuned\)", label) else label


def look(place: int) -> dict[str, Any]:
    return {"color": COLOURS[place % len(COLOURS)], "marker": _MARKERS[(place + place // len(COLOURS)) % len(_MARKERS)]}


class Palette:
    """A search's winner and `known` look the same in every report."""

    def __init__(self, labels: Iterable[str] = ()) -> None:
        lines = list(dict.fromkeys(map(line_of, labels)))
        self._places = {line: _WINNER for line in lines if line.startswith("evolved ")}
        self._places = dict(list(self._places.items())[:1]) | ({KNOWN: _KNOWN} if KNOWN in lines else {})
        for line in lines:
            self.look(line)

    def look(self, label: str) -> dict[str, Any]:
        if (line := line_of(label)) not in self._places:
            self._places[line] = min(set(range(len(self._places) + 1)) - set(self._places.values()))
        return look(self._places[line])

    def colour(self, label: str) -> str:
        return str(self.look(label)["color"])
