"""Recognises the forms in which contacts are published."""

import itertools
import math
import re
from collections.abc import Sequence

from raygi.importers.columns import ask_for_columns, has_row_index, named_roles
from raygi.importers.layout import Layout

SLOT_SECONDS = 20
"""A row of SocioPatterns says that the pair was close for this long, up to its time."""

_HOST = "(node|user|host|device|person|participant|tag|badge|agent|ind|individual|id|n|p|u)(id)?"
_TIME = "(time|timestamp|ts|t|date|datetime)?"
NAMES = {
    "time": "t|ts|time|timestamp|timestep|contacttime|unixtime|unixtimestamp|epoch",
    "a": rf"a|i|u|(source|src|from|observer|scanner|sender|ego)({_HOST})?|{_HOST}[1ai](id)?|(first|reporting){_HOST}",
    "b": rf"b|j|v|(target|dst|dest|destination|to|seen|observed|peer|receiver|alter|other)({_HOST})?"
    rf"|{_HOST}[2bj](id)?|second{_HOST}",
    "start": rf"(contact)?{_TIME}(start|begin|onset|up){_TIME}|first(seen|time)?",
    "end": rf"(contact)?{_TIME}(end|stop|finish|terminus|down){_TIME}|last(seen|time)?",
    "duration": "(contact)?(duration|dur|length)",
}


def problem_with(roles: Sequence[str]) -> str | None:
    if "b" not in roles:
        return "name both hosts, a and b. If each file is one observer's, name only b."
    if ("time" in roles) == ("start" in roles):
        return "name either time or start."
    return None


def recognise(name: str, layout: Layout) -> list[str]:
    roles = named_roles(layout, NAMES)
    if not problem_with(roles) and ("a" in roles or "_" not in roles):
        return roles
    # A header that names a start, an end or a duration is not SocioPatterns'.
    if not {"start", "end", "duration"} & set(roles):
        for index in (0, 1) if has_row_index(layout) else (0,):
            slots = ["_"] * index + ["time", "a", "b"]
            agrees = all(named in ("_", role) for named, role in zip(roles, slots, strict=False))
            if agrees and has_slots(layout, index) and not any(has_slots(layout, index + n) for n in (1, 2, 3)):
                return slots
    hint = "For example: --columns a,b,start,duration or --columns a,b,time --scan 300."
    if len(layout.rows[0]) == 6:
        hint = "For a Haggle trace: --columns a,b,start,end,_,_ --scan 120, or the scan time of your trace."
    raise ask_for_columns(name, layout, NAMES, hint)


def has_slots(layout: Layout, column: int) -> bool:
    """Whether a column moves in steps of 20. Some steps may differ, where a recording was started again."""
    texts = [row[column] for row in layout.rows if len(row) > column]
    times = [int(whole[1]) for text in texts if (whole := re.fullmatch(r"(\d{1,18})([.,]0+)?", text))]
    steps = [later - earlier for earlier, later in itertools.pairwise(times) if later != earlier]
    whole_slots = [step for step in steps if step % SLOT_SECONDS == 0]
    is_regular = 2 * len(times) > len(texts) and len(whole_slots) >= 0.95 * len(steps)
    return is_regular and math.gcd(*whole_slots) == SLOT_SECONDS
