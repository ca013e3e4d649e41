"""Recognises the columns of a file of contacts, if they can mean only one thing."""

import re

import numpy as np
import pyarrow as pa

from raygi.importers.columns import Roles, Vocabulary
from raygi.importers.table import Block
from raygi.importers.values import NUMBER, Times

SLOT_SECONDS = 20
"""Of the SocioPatterns badges."""

_HOST = "(id|node|host|user|device|person|participant|agent|tag|mac|ind|p)(id)?"
_TIME = "(time|timestamp|ts|t)?"
CONTACT_COLUMNS = Vocabulary(
    {
        "time": "t|ts|(contact|unix|epoch)?(time|timestamp)|datetime",
        "a": f"a|i|u|(from|src|source|observer|sender|ego)({_HOST})?|{_HOST}[1ai]",
        "b": f"b|j|v|(to|dst|dest|destination|target|seen|observed|peer|receiver|alter)({_HOST})?|{_HOST}[2bj]",
        "start": f"{_TIME}(start|begin|onset|first|firstseen|up){_TIME}",
        "end": f"{_TIME}(end|stop|finish|terminus|last|lastseen|down){_TIME}",
        "duration": "(contact)?(duration|dur|length)",
    },
    [
        hosts | when
        for hosts in ({"a", "b"}, {"b"})
        for when in ({"time"}, {"start", "end"}, {"start", "duration"}, {"time", "duration"}, {"time", "end"})
    ],
    "Name them in order with --columns: a and b for the hosts; time, or start with end or duration; _ for any other."
    " An example is --columns a,b,start,end.",
)


def recognised(block: Block) -> Roles:
    if block.first_row()[1:2] == ["CONN"]:
        raise block.error("this file is in The ONE's format already. Name it in a settings file, as Events1.filePath.")
    if [name.lower() for name in block.header] == ["t", "i", "j", "datetime"]:
        # Some SocioPatterns files repeat the time for people to read.
        return {"time": 0, "a": 1, "b": 2}
    roles = CONTACT_COLUMNS.named(block)
    if {"start", "end"} <= roles.keys():
        roles.pop("duration", None)
    if {"a", "b"} <= roles.keys() and set(roles) in CONTACT_COLUMNS.complete:
        return roles
    if not block.header and _is_sociopatterns(block):
        return {"time": 0, "a": 1, "b": 2}
    if not block.header and block.width == 6:
        raise CONTACT_COLUMNS.unclear(block, "A Haggle file also needs --scan, such as --scan 120.")
    raise CONTACT_COLUMNS.unclear(block)


def are_slots(times: Times) -> bool:
    return bool(np.gcd.reduce(times - times[0]) == SLOT_SECONDS * 1000)


def _is_sociopatterns(block: Block) -> bool:
    """Whether the rows can only be `t i j`. Further columns are the two hosts' classes."""
    # One further number could be a duration.
    if block.width < 3 or (block.width == 4 and re.fullmatch(NUMBER, block.first_row()[3])):
        return False
    # A bad row must not hide the format, or it would not be named.
    columns = [block.column(index) for index in range(3)]
    is_whole = np.logical_and.reduce([column.matches(r"\d{1,12}") for column in columns])
    if is_whole.mean() <= 0.5:
        return False
    time, second = (np.asarray(column.texts.filter(is_whole).cast(pa.int64())) for column in columns[:2])
    # In `a b time`, ids such as 20, 40 and 60 would look like slots, but then in both columns.
    could_be_ids = ((second - time[0]) % SLOT_SECONDS == 0).all()
    could_be_chance = time[0] % SLOT_SECONDS != 0 and len(np.unique(time)) < 5
    return are_slots(time * 1000) and not could_be_ids and not could_be_chance
