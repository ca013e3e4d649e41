"""Says what each column means, from `--columns` or from a header."""

import re
from collections.abc import Mapping, Sequence

from raygi.errors import InputError, quote, suggest
from raygi.importers.layout import Layout

Names = Mapping[str, str]
"""For each role, a pattern for the header names that mean it."""

UNIT_ENDING = re.compile(r"[\W_]+(?:in[\W_]+)?(s|secs?|seconds|ms|millis|milliseconds|us|ns|min|minutes|h|hours)\W*$")
_UNIT_OF = {
    "sec": "s",
    "secs": "s",
    "seconds": "s",
    "millis": "ms",
    "milliseconds": "ms",
    "minutes": "min",
    "hours": "h",
}
_TIMES = ("time", "start", "end")
_CLOCK = re.compile(r"\d\d?:\d\d(:[\d.]+)?")


def given_roles(columns: str | Sequence[str], known: Names) -> list[str]:
    roles = [role.strip().lower() for role in (columns.split(",") if isinstance(columns, str) else columns)]
    for role in roles:
        if role != "_" and role not in known:
            raise InputError(f"--columns: {quote(role)} is not a column. {suggest(role, [*known, '_'])}")
        if role != "_" and roles.count(role) > (2 if role in _TIMES else 1):
            raise InputError(f"--columns names {role} too often. Write _ for a column to leave out.")
    return roles


def named_roles(layout: Layout, known: Names) -> list[str]:
    """The roles that the header names. There are none if two columns claim the same one."""
    names = [re.sub(r"[\W_]", "", UNIT_ENDING.sub("", name)) for name in _aligned(layout)]
    roles = [next((role for role in known if re.fullmatch(known[role], name)), "_") for name in names]
    # A date is the time only if nothing else is, or if the time is only a time of day.
    dates = [index for index, name in enumerate(names) if name in ("date", "datetime")]
    if len(dates) == 1 and not {"time", "start"} & set(roles):
        roles[dates[0]] = "time"
    claimed = [role for role in roles if role != "_"]
    if len(set(claimed)) < len(claimed):
        return []
    if len(dates) == 1 and "time" in roles[dates[0] + 1 :] and _CLOCK.fullmatch(layout.rows[0][roles.index("time")]):
        roles[dates[0]] = "time"
    return roles


def named_units(layout: Layout, roles: Sequence[str]) -> dict[str, str]:
    """The units in header names such as `time_ms`, by role."""
    endings = {role: UNIT_ENDING.search(name) for role, name in zip(roles, _aligned(layout), strict=False)}
    return {role: _UNIT_OF.get(ending[1], ending[1]) for role, ending in endings.items() if ending}


def _aligned(layout: Layout) -> list[str]:
    """The header's names, one for each value of a row. R gives the row index no name."""
    names = [re.sub(r"(?<=[a-z])Ms$", "_ms", name).lower() for name in layout.header]
    width = len(layout.rows[0])
    if len(names) == width - 1 and has_row_index(layout):
        return ["", *names]
    is_padded = not any(names[width:]) and not any(layout.rows[0][len(names) :])
    return names[:width] if is_padded else []


def has_row_index(layout: Layout) -> bool:
    first = [row[0] for row in layout.rows]
    return any(first == [str(start + n) for n in range(len(first))] for start in (0, 1))


def ask_for_columns(name: str, layout: Layout, known: Names, hint: str) -> InputError:
    row = quote(" ".join(layout.rows[0]))
    return InputError(
        f"{name}:{layout.skip + 1}: the file does not say what the columns of {row} mean. Give --columns, with one of"
        f" {', '.join(known)} or _ for each column. {hint}"
    )
