"""Puts the files of finished runs in the user's folder, one run after another, and logs the runs."""

import os
import re
import time
from collections.abc import Mapping
from pathlib import Path

import pyarrow.compute as pc

from raygi.effects import contradict, outdated
from raygi.engines.jobs import Simulation
from raygi.files import digest, write_atomically
from raygi.notes import WARNING, listing, log
from raygi.result import Result
from raygi.routers.catalog import AS_CONFIGURED
from raygi.runlog.reader import log_files, read_file
from raygi.runlog.writer import LogWriter, encode
from raygi.search.evaluation import Subject
from raygi.workflows.sweep.outbox import Outbox
from raygi.workflows.sweep.written import Note, Part, forget, read_note, runs_to_make, write_note


class Placer:
    def __init__(self, folder: Path, work: Mapping[int, Simulation], working_folder: Path) -> None:
        self._folder, self._work, self._working_folder = folder, work, working_folder
        self._outbox, self._start = Outbox(folder), time.monotonic()
        self._writers: dict[str, int] = {}
        self._changed: set[Path] = set()
        self._log: LogWriter | None = None
        self.pending = runs_to_make(folder, list(work), working_folder)
        """The runs that are not in place, in order, each with the files that it must leave alone."""

    def start_over(self) -> None:
        """What is in place may be wrong."""
        added_to = {name for run in self._work for name in read_note(self._folder, run).appended}
        if added_to:
            log.warning(
                f"The lines that the earlier runs added to {listing(sorted(added_to))} stay there. Remove them."
            )
        for run in self._work:
            forget(self._folder, run)
        self.pending, self._log = {run: set() for run in self._work}, None

    def inputs_have_changed(self, run: int) -> bool:
        """Whether an earlier run has written a file that this run's settings name."""
        return not self._changed.isdisjoint(map(Path, self._work[run].case.scenario.inputs))

    def can_place(self, run: int, result: Result) -> bool:
        """Whether the run saw the files as the runs before it have left them."""
        if not read_note(self._folder, run).is_complete:
            return True
        is_current = not outdated(result.effects.seen, self._working_folder) and not self.inputs_have_changed(run)
        return is_current and not result.effects.beyond

    def place(self, run: int, result: Result) -> None:
        """It may be cut short at any point, and be called again."""
        if result.status == "ok":
            note = self._place_files(run, result)
        else:
            note = Note(re.sub(r"\s+", " ", result.reason or result.status))
        self._log_row(run, result)
        write_note(self._folder, run, note)
        self._outbox.discard(run)
        del self.pending[run]

    def _place_files(self, run: int, result: Result) -> Note:
        files, appended, effects = dict(result.files), dict(result.effects.appended), result.effects
        settings_log = os.path.normpath(self._work[run].case.scenario.as_given.get("Settings.output") or ".")
        if settings_log in files and run != next(iter(self._work)):
            appended[settings_log] = files.pop(settings_log)
        before, left_alone = read_note(self._folder, run), self.pending[run]
        note = Note(
            "",
            {name: Part(0, len(content), digest(content)) for name, content in files.items() if name not in left_alone},
            {name: self._tail(name, content, before) for name, content in appended.items() if name not in left_alone},
            *(effects.removed, effects.folders, effects.seen, effects.leaves, effects.inherits),
            [text for text in result.notes if text.startswith(WARNING)],
            result.engine or "",
        )
        self._warn(run, result, before)
        if note.appended or effects.seen:
            write_note(self._folder, run, note._replace(is_complete=False))
        for name in effects.folders:
            (self._working_folder / name).mkdir(parents=True, exist_ok=True)
        for name in note.files:
            _replace(self._path(name), files[name])
        for name, part in note.appended.items():
            _append(self._path(name), appended[name], part.start)
        for name in set(effects.removed) - left_alone:
            self._path(name).unlink(missing_ok=True)
        kept_files = {name: part for name, part in before.files.items() if name in left_alone}
        kept_tails = {name: part for name, part in before.appended.items() if name in left_alone}
        return note._replace(files=kept_files | dict(note.files), appended=kept_tails | dict(note.appended))

    def _path(self, name: str) -> Path:
        """Through any link, as Java would write."""
        path = (self._working_folder / name).resolve()
        self._changed.add(path)
        return path

    def _tail(self, name: str, content: bytes, before: Note) -> Part:
        part, path = Part(0, len(content), digest(content)), self._path(name)
        begun = before.appended.get(name)
        if begun and not before.is_complete and begun.digest == part.digest and path.is_file():
            with path.open("rb") as file:
                file.seek(begun.start)
                if path.stat().st_size >= begun.start and content.startswith(file.read(len(content))):
                    return begun
        return part._replace(start=path.stat().st_size if path.is_file() else 0)

    def _warn(self, run: int, result: Result, before: Note) -> None:
        read = {name for _, name, _ in result.effects.seen}
        settings_log = self._work[run].case.scenario.as_given.get("Settings.output")
        for name in result.files.keys() - read:
            if self._writers.setdefault(name, run) != run and not settings_log:
                log.warning(f"Several runs write {name}, and the last one's stays. Put %%Key%% in Scenario.name.")
        if len(self._work) > 1 and settings_log:
            log.warning(
                f"{settings_log} (Settings.output) lists each run's settings in the order of a run that is made alone."
                " `one.sh -b` lists them in another order from its second run on."
            )
        if len(self._work) > 1 and result.effects.outside_runs:
            log.warning(
                f"Your ONE writes {listing(result.effects.outside_runs)} once for a whole batch, but raygi starts it"
                " for each run, so that may differ. Write it in a report's done() instead."
            )
        if before.is_complete and self.pending[run] and contradict(before.seen, result.effects.seen):
            log.warning(f"Run {run} was made again, but a file that it reads has changed since, so it may differ now.")

    def _log_row(self, run: int, result: Result) -> None:
        if self._log is None:
            _drop_rows(self._folder, list(self.pending))
            self._log = LogWriter(self._folder)
        case, router, *_ = self._work[run]
        label = "+".join(case.scenario.routers) if router.name == AS_CONFIGURED else router.name
        self._log.add(
            Subject("sweep", label, label, run, canonical=router.program.text if router.program else None),
            case,
            result,
            False,
            time.monotonic() - self._start,
        )
        self._log.flush()


def _drop_rows(folder: Path, runs: list[int]) -> None:
    """A run that is made again has one row, as its files are there once."""
    for path in log_files(folder):
        table = read_file(path)
        kept = table.filter(~pc.field("individual").isin(runs))
        if kept.num_rows < table.num_rows:
            write_atomically(path, encode(kept))


def _replace(path: Path, content: bytes) -> None:
    """A file that is there keeps its permissions."""
    if not path.is_file():
        write_atomically(path, content)
        return
    mode = path.stat().st_mode
    write_atomically(path, content)
    path.chmod(mode)


def _append(path: Path, content: bytes, start: int) -> None:
    """Only what an interrupted attempt has not added yet."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        file.write(content[file.tell() - start :])
        file.flush()
        os.fsync(file.fileno())
