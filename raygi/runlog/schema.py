"""One row for each evaluation."""

import pyarrow as pa

from raygi.result import Fates, Metrics
from raygi.search.evaluation import Subject as Subject

EVALUATIONS = "evaluations"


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
        ("settings", pa.map_(_TEXT, _TEXT)),
        ("island", _WHOLE),
        *((name, _WHOLE if kind is int else pa.list_(_WHOLE)) for name, kind in Fates.__annotations__.items()),
        ("lifetime", _REAL),
    ]
)
