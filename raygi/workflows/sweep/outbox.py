"""Finished runs whose files are not in place yet. They outlast an interruption, and travel back from a cluster."""

import json
import shutil
import zipfile
from pathlib import Path

from raygi.effects import Effects
from raygi.files import write_atomically
from raygi.jvm.jar import pack
from raygi.result import Metrics, Result


class Outbox:
    def __init__(self, run_folder: Path) -> None:
        self._folder = run_folder / "made"

    def _path(self, run: int) -> Path:
        return self._folder / f"{run}.zip"

    def __contains__(self, run: int) -> bool:
        return zipfile.is_zipfile(self._path(run))

    def put(self, run: int, result: Result) -> None:
        contents = [*result.files.values(), *result.effects.appended.values()]
        effects = result.effects._asdict() | {"appended": list(result.effects.appended)}
        described = result._asdict() | {"files": list(result.files), "effects": effects}
        entries = {str(number): content for number, content in enumerate(contents)}
        write_atomically(self._path(run), pack(entries | {"result.json": json.dumps(described).encode()}))

    def get(self, run: int) -> Result:
        with zipfile.ZipFile(self._path(run)) as archive:
            described = json.loads(archive.read("result.json"))
            contents = (archive.read(str(number)) for number in range(len(archive.namelist())))
            files = {name: next(contents) for name in described["files"]}
            appended = {name: next(contents) for name in described["effects"]["appended"]}
        metrics = described["metrics"] and Metrics._make(described["metrics"])
        effects = Effects(**described["effects"] | {"appended": appended})
        return Result(**described)._replace(
            metrics=metrics, notes=tuple(described["notes"]), files=files, effects=effects
        )

    def discard(self, run: int) -> None:
        self._path(run).unlink(missing_ok=True)

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
