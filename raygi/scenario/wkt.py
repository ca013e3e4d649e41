"""Reads maps, routes and points in well-known text, and writes them in the one form that both engines read alike."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from raygi.errors import InputError, quote

Point = tuple[float, float]

_START = re.compile(r"([A-Za-z]+)(?:\s+(?:ZM|Z|M)\b)?\s*(\(|EMPTY\b)", re.IGNORECASE)
_ANY_START = re.compile(r"\s*+(\S++)[^(]*+\(", re.ASCII)
_FILLER = re.compile(r"(?:\s|#[^\n]*)*+")
_BRACKET = re.compile(r"[()]")
_INNER = re.compile(r"\(([^()]*)\)")
_KINDS = ("POINT", "LINESTRING", "MULTILINESTRING")
_IGNORED = ("MULTIPOINT", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION")


class Shape(NamedTuple):
    kind: str
    points: list[Point]
    line: int


@functools.lru_cache(maxsize=32)
def parse_wkt(text: str, source: str) -> list[Shape]:
    """Points and lines in file order; each part of a MULTILINESTRING is a shape. Other geometries are skipped."""
    shapes, line, counted, at = [], 1, 0, 0
    while (filler := _FILLER.match(text, at)) and (at := filler.end()) < len(text):
        line, counted = line + text.count("\n", counted, at), at
        start = _START.match(text, at)
        if not start or (kind := start[1].upper()) not in (*_KINDS, *_IGNORED):
            found = quote(text[at : at + 40].partition("\n")[0])
            raise InputError(f"{source}:{line}: {found} is not a geometry. Write LINESTRING (x y, x y) or POINT (x y).")
        at = start.end()
        if start[2] == "(":
            at = _after_closing_bracket(text, at, f"{source}:{line}")
            body = text[start.end() : at - 1]
            if kind in _KINDS:
                parts = (_INNER.findall(body) or [body]) if kind == "MULTILINESTRING" else [body]
                shapes += [Shape(kind, _points(part, f"{source}:{line}"), line) for part in parts]
    return shapes


def _after_closing_bracket(text: str, at: int, place: str) -> int:
    depth = 1
    for bracket in _BRACKET.finditer(text, at):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
    raise InputError(f"{place}: this geometry's '(' is never closed. Add a ')'.")


def _points(body: str, place: str) -> list[Point]:
    points = []
    for pair in body.split(","):
        try:
            x, y, *_ = map(float, pair.split())
        except ValueError:
            x = y = math.nan
        if not math.isfinite(x + y):
            raise InputError(f"{place}: {quote(pair.strip())} is not a point. Write two numbers, such as 10.5 20.")
        points.append((x + 0.0, y + 0.0))
    return points


def format_wkt(shapes: list[Shape]) -> str:
    return "".join(
        f"{shape.kind.removeprefix('MULTI')} ({', '.join(f'{x!r} {y!r}' for x, y in shape.points)})\n"
        for shape in shapes
    )


@functools.lru_cache(maxsize=32)
def as_one_reads(text: str, kinds: Sequence[str]) -> str:
    """The geometries of these kinds that ONE finds, each on its own line number. It takes any word for a geometry's
    name, and skips an unknown one with the brackets that follow."""
    kept, at, line = [], 0, 0
    while start := _ANY_START.match(text, at):
        try:
            at = _after_closing_bracket(text, start.end(), "")
        except InputError:
            at = len(text)
        if start[1] in kinds:
            body = " ".join(text[start.end() : at].split())
            kept.append("\n" * (line + text.count("\n", start.start(), start.start(1))) + f"{start[1]} ({body}")
            line = text.count("\n", start.start(1), at)
        else:
            line += text.count("\n", start.start(), at)
    return "".join(kept)
