"""Finds the files that settings name, and stores a clean copy of each."""

from collections.abc import Sequence
from pathlib import Path

from raygi.errors import InputError
from raygi.files import decode, digest, is_file, is_plain, read_bytes
from raygi.scenario.settings import Settings
from raygi.scenario.wkt import Shape, as_one_reads, format_wkt, parse_wkt
from raygi.store import Store


class DataFiles:
    def __init__(
        self, working_folder: Path | None, one_home: Path | None, store: Store, in_sweep: bool = False
    ) -> None:
        self.in_sweep = in_sweep
        """Whether runs may change the files that the user's classes open, so that no copy of them will do."""
        self._working_folder, self._one_home, self._store = working_folder, one_home, store
        self.stored: dict[str, str] = {}
        """The name in the store of each key's clean file."""
        self.local: dict[str, str] = {}
        """The name in the store of each file that the user's classes open, by its path from the working folder."""
        self.hashes: dict[str, str] = {}
        """The hash of each clean file, by the path of its original."""
        self.as_they_are: dict[str, Path] = {}
        """For each key whose file ONE itself would find and read whole, that file."""

    def locate(self, settings: Settings, name: str) -> Path | None:
        written = settings.text(name).replace("\\", "/").strip('"')
        paths = (folder / written for folder in self._folders(settings, name))
        return next((path.resolve() for path in paths if is_file(path)), None)

    def _folders(self, settings: Settings, name: str) -> list[Path]:
        entry = settings.entry(name)
        folders = [None if entry.in_preset else self._working_folder, entry.folder, self._one_home]
        return list(dict.fromkeys(filter(None, folders)))

    def find(self, settings: Settings, name: str) -> Path:
        if path := self.locate(settings, name):
            return path
        fix = "Correct the path" + ("." if self._one_home else ", or give --one-home if the file is The ONE's.")
        places = " or ".join(map(str, self._folders(settings, name)))
        raise settings.error(name, f"there is no such file in {places}. {fix}")

    def belongs_to_one(self, settings: Settings, name: str) -> bool:
        return bool(self._one_home and self.find(settings, name).is_relative_to((self._one_home / "data").resolve()))

    def text(self, settings: Settings, name: str) -> tuple[str, str]:
        """The file's text and its path."""
        path = self.find(settings, name)
        return decode(read_bytes(path), str(path)), str(path)

    def is_found_by_one(self, settings: Settings, name: str) -> bool:
        path = self._working_folder / settings.text(name) if self._working_folder else None
        return bool(path and is_file(path) and path.resolve() == self.locate(settings, name))

    def keep(self, settings: Settings, name: str, clean: bytes, suffix: str) -> None:
        path = self.find(settings, name)
        if self.in_sweep and self.is_found_by_one(settings, name) and (suffix != ".txt" or is_plain(read_bytes(path))):
            self.as_they_are[settings.key(name)] = path
        self.stored[settings.key(name)] = self._store.add(clean, suffix)
        self.hashes[str(self.find(settings, name))] = digest(clean)

    def shapes(self, settings: Settings, name: str, kinds: Sequence[str]) -> list[Shape]:
        """The shapes of the kinds that ONE takes from such a file."""
        text, path = self.text(settings, name)
        notes = len(settings.notes)
        seen_by_one = as_one_reads(read_bytes(Path(path)).decode("latin-1"), tuple(kinds))
        try:
            shapes = [shape for shape in parse_wkt(text, path) if shape.kind in kinds]
        except InputError as error:
            if not seen_by_one:
                raise
            shapes = parse_wkt(seen_by_one, path)
            settings.notes.append(f"{error} Until then it is skipped with the geometry after it, as The ONE does.")
        if not shapes:
            raise settings.error(name, f"the file has no {kinds[0]}. Add one, or name another file.")
        if seen_by_one.count(")") - seen_by_one.count("MULTI") < len(shapes):
            settings.notes.append(
                f"{path} is read whole, but The ONE would lose part of it. Save it as UTF-8 with no byte-order mark"
                " or comments, with each geometry's name in capitals and a space after it."
            )
        self.keep(settings, name, format_wkt(shapes).encode(), ".wkt")
        if len(settings.notes) > notes:
            self.as_they_are.pop(settings.key(name), None)
        return shapes

    def pass_on(self, settings: Settings, name: str) -> None:
        """For a file that only ONE's stock classes read. It may be unused, so a fault in it is left to them."""
        path = self.find(settings, name)
        try:
            if name.endswith(("LocationsFile", "meetingSpotsFile")):
                self.shapes(settings, name, ["POINT"])
                return
            if path.suffix not in (".zip", ".binee"):
                self.keep(settings, name, self.text(settings, name)[0].encode(), ".txt")
                return
        except InputError:
            pass
        self.keep(settings, name, read_bytes(path), path.suffix)

    def place(self, written: str) -> bool:
        """Keeps a file of the working folder as it is, to be opened by this very path. Tells whether there is one."""
        path = Path(written)
        if not self._working_folder or path.is_absolute() or ".." in path.parts or not written.isprintable():
            return False
        if found := is_file(self._working_folder / path):
            content = read_bytes(self._working_folder / path)
            self.local[path.as_posix()] = self._store.add(content, "")
            self.hashes[str(self._working_folder / path)] = digest(content)
        return found
