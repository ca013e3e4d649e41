"""What each finished run has put in the user's folder, and whether it is still there."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from raygi.effects import Fact, outdated
from raygi.files import digest, is_file, write_atomically
from raygi.scenario.outputs import destination

NOT_MADE = "it was not made"


class Part(NamedTuple):
    """Some bytes of a file. Earlier releases did not note the size, and then it is the whole file."""

    start: int
    size: int | None
    digest: str

    def is_in(self, path: Path, may_go_on: bool) -> bool:
        if not is_file(path):
            return False
        with path.open("rb") as file:
            file.seek(self.start)
            return digest(file.read(self.size if may_go_on else None)) == self.digest


class Note(NamedTuple):
    failure: str = ""
    files: Mapping[str, Part] = {}
    appended: Mapping[str, Part] = {}
    removed: Sequence[str] = ()
    folders: Sequence[str] = ()
    seen: Sequence[Fact] = ()
    leaves: Sequence[str] = ()
    inherits: Sequence[str] = ()
    warnings: Sequence[str] = ()
    engine: str = ""
    is_complete: bool = True
    """False while its files are being put in place."""

    @property
    def touched(self) -> set[str]:
        return {*self.files, *self.appended, *self.removed, *self.folders}


def _path(folder: Path, run: int) -> Path:
    return folder / "written" / f"{run}.json"


def read_note(folder: Path, run: int) -> Note:
    try:
        content: dict[str, Any] = dict(json.loads(_path(folder, run).read_text()))
        if not isinstance(content.get("files"), dict):
            failure = content.pop("failure", "")
            return Note(failure, {name: Part(0, None, held) for name, held in content.items()})
        parts: dict[str, Any] = {
            kind: {name: Part(*part) for name, part in content[kind].items()} for kind in ("files", "appended")
        }
        return Note(**content | parts)
    except (OSError, ValueError, TypeError, KeyError):
        return Note(NOT_MADE)


def write_note(folder: Path, run: int, note: Note) -> None:
    write_atomically(_path(folder, run), json.dumps(note._asdict()))


def forget(folder: Path, run: int) -> None:
    _path(folder, run).unlink(missing_ok=True)


def runs_to_make(folder: Path, runs: Sequence[int], working_folder: Path) -> dict[int, set[str]]:
    """In order, each with the files that it must leave alone: its own that are still there, and later runs'."""
    notes = {run: read_note(folder, run) for run in runs}
    touched = set().union(*(note.touched for note in notes.values()))
    # What the sweep itself has changed since is no reason to make a run again.
    ours = touched | {str(Path(name).parent) for name in touched} | {"."}
    pending: dict[int, set[str]] = {}
    replaced_later: set[str] = set()
    added_to_later: set[str] = set()
    for run in reversed(runs):
        note = notes[run]
        parts = {**note.files, **note.appended}
        kept = {
            name
            for name, part in parts.items()
            if name in replaced_later
            or part.is_in(destination(name, working_folder), name in note.appended or name in added_to_later)
        }
        inputs = [fact for fact in note.seen if fact[1] not in ours]
        if note.failure or not note.is_complete or outdated(inputs, working_folder):
            pending[run] = set(replaced_later)
        elif kept != parts.keys():
            pending[run] = kept | set(note.removed)
            _drop_later_appends(pending, notes, run, note.files.keys() - kept)
        replaced_later |= {*note.files, *note.removed}
        added_to_later |= note.appended.keys()
    return dict(sorted(pending.items()))


def _drop_later_appends(pending: dict[int, set[str]], notes: Mapping[int, Note], run: int, rewritten: set[str]) -> None:
    """A file that is written anew loses what later runs have added to it, so they must add it again."""
    for later, note in notes.items() if rewritten else ():
        if later > run and not rewritten.isdisjoint(note.appended):
            pending[later] = pending.get(later, note.touched) - rewritten
