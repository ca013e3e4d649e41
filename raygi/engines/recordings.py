"""The store's recordings. One that the user's ONE made holds only while the files that it read stay as they were."""

import gzip
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from raygi.effects import Fact, outdated
from raygi.files import digest
from raygi.store import Store

_FAILED = b"raygi could not record: "
"""A failure is kept in the recording's place, so that it reaches every worker as a recording would."""


class Note(NamedTuple):
    failure: str = ""
    folder: str = ""
    seen: Sequence[Fact] = ()

    def holds(self) -> bool:
        return not outdated(self.seen, Path(self.folder))


def find(store: Store, name: str) -> Note | None:
    """None if it is missing, damaged or out of date."""
    content = store.read(name)
    note = Note("", *json.loads(store.recall(digest(name)) or "[]"))
    if content is None or not note.holds():
        return None
    with gzip.open(store.path(name)) as file:
        failed = file.read(len(_FAILED)) == _FAILED
        return note._replace(failure=file.read().decode()) if failed else note


def keep(store: Store, name: str, partial: Path, note: Note) -> Note:
    if note.failure:
        partial.write_bytes(gzip.compress(_FAILED + note.failure.encode()))
    if note.seen or store.recall(digest(name)):
        store.note(digest(name), json.dumps(note[1:]))
    partial.replace(store.path(name))
    return note
