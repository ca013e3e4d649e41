"""One row for each evaluation."""

from typing import NamedTuple

import pyarrow as pa

from raygi.result import Metrics

EVALUATIONS = "evaluations"


class Subject(NamedTuple):
    """The columns that say what was evaluated, and why."""

    phase: str
    label: str
    router: str
    individual: int | None = None
    parents: tuple[int, ...] = ()
    program: str | None = None
    canonical: str | None = None
    size: int | None = None
    search: int | None = None
    generation: int | None = None
    operator: str | None = None
    fitness: float | None = None


_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_SUBJECT_TYPES = {
    "parents": pa.list_(_WHOLE),
    "fitness": _REAL,
    **dict.fromkeys(("individual", "size", "search", "generation"), _WHOLE),
}

SCHEMA = pa.schema(
    [
        *((name, _SUBJECT_TYPES.get(name, _TEXT)) for name in Subject._fields),
        ("scenario", _TEXT),
        ("seed", _WHOLE),
        ("traffic", _TEXT),
        ("engine", _TEXT),
        ("status", _TEXT),
        ("reason", _TEXT),
        ("cached", pa.bool_()),
        ("worker", _TEXT),
        ("seconds", _REAL),
        ("elapsed", _REAL),
        *((name, _WHOLE if kind is int else _REAL) for name, kind in Metrics.__annotations__.items()),
    ]
)
