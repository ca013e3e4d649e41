"""Finds the files that settings name, and stores a clean copy of each."""

from collections.abc import Sequence
from pathlib import Path

from raygi.files import decode, digest, is_file, read_bytes
from raygi.scenario.settings import Settings
from raygi.scenario.wkt import Shape, format_wkt, parse_wkt
from raygi.store import Store


class DataFiles:
    def __init__(self, one_home: Path | None, store: Store) -> None:
        self._one_home, self._store = one_home, store
        self.stored: dict[str, str] = {}
        """The name in the store of each key's clean file."""
        self.hashes: dict[str, str] = {}
        """The hash of each clean file, by the path of its original."""

    def find(self, settings: Settings, name: str) -> Path:
        entry = settings.entry(name)
        written = entry.value.replace("\\", "/").strip('"')
        folders = [entry.folder, *([self._one_home] if self._one_home else [])]
        for folder in folders:
            if is_file(folder / written):
                return (folder / written).resolve()
        fix = "Correct the path" + ("." if self._one_home else ", or give --one-home if the file is The ONE's.")
        raise settings.error(name, f"there is no such file in {' or '.join(map(str, folders))}. {fix}")

    def belongs_to_one(self, settings: Settings, name: str) -> bool:
        return bool(self._one_home and self.find(settings, name).is_relative_to((self._one_home / "data").resolve()))

    def text(self, settings: Settings, name: str) -> tuple[str, str]:
        """The file's text and its path."""
        path = self.find(settings, name)
        return decode(read_bytes(path), str(path)), str(path)

    def keep(self, settings: Settings, name: str, clean: bytes, suffix: str) -> None:
        self.stored[settings.key(name)] = self._store.add(clean, suffix)
        self.hashes[str(self.find(settings, name))] = digest(clean)

    def shapes(self, settings: Settings, name: str, kinds: Sequence[str]) -> list[Shape]:
        """The shapes of the kinds that ONE takes from such a file."""
        shapes = [shape for shape in parse_wkt(*self.text(settings, name)) if shape.kind in kinds]
        if not shapes:
            raise settings.error(name, f"the file has no {kinds[0]}. Add one, or name another file.")
        self.keep(settings, name, format_wkt(shapes).encode(), ".wkt")
        return shapes

    def pass_on(self, settings: Settings, name: str) -> None:
        """For a file that only ONE reads."""
        path = self.find(settings, name)
        if path.suffix in (".zip", ".binee"):
            self.keep(settings, name, read_bytes(path), path.suffix)
        elif name.endswith(("LocationsFile", "meetingSpotsFile")):
            self.shapes(settings, name, ["POINT"])
        else:
            self.keep(settings, name, self.text(settings, name)[0].encode(), ".txt")
