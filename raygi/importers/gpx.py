"""Reads the track points of a GPX file, with the line of each."""

from xml.parsers import expat

import numpy as np
import pyarrow as pa

from raygi.errors import InputError
from raygi.importers.sources import Source
from raygi.importers.table import Block

GPX_ROLES = {"lat": 0, "lon": 1, "time": 2}


def read_gpx(source: Source) -> list[Block]:
    parser = expat.ParserCreate()
    fields: list[str] = []
    lines: list[int] = []
    open_elements: list[str] = []

    def enter(name: str, attributes: dict[str, str]) -> None:
        open_elements.append(name.rpartition(":")[2])
        if open_elements[-1] == "trkpt":
            fields.extend([attributes.get("lat", ""), attributes.get("lon", ""), ""])
            lines.append(parser.CurrentLineNumber)

    def leave(_: str) -> None:
        if open_elements.pop() == "trkpt" and not fields[-1].strip():
            raise InputError(f"{source.name}:{lines[-1]}: this point has no <time>. Export the track with its times.")

    def add_text(text: str) -> None:
        if open_elements[-2:] == ["trkpt", "time"]:
            fields[-1] += text

    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.CharacterDataHandler = add_text
    text = source.whole_text()
    skipped = text[: len(text) - len(text.lstrip())].count("\n")
    try:
        # XML allows nothing before its declaration, but editors put empty lines there.
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise InputError(
            f"{source.name}:{error.lineno + skipped}: this is not GPX ({reason}). Export it again."
        ) from None
    if not lines:
        raise InputError(f"{source.name} has no <trkpt>. Give a recorded track, not a route or waypoints.")
    return [Block(source.name, [], len(GPX_ROLES), pa.array(fields), np.array(lines) + skipped)]
