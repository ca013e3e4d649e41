"""Opens what the user names: files, folders and archives, compressed or not."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from raygi.errors import InputError, as_list
from raygi.files import _encoding_of as encoding_of

Paths = str | Path | Iterable[str | Path]

_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, UnicodeError)
_PACKED_ENDING = re.compile(r"(\.(gz|bz2|xz))+$", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|copying|citation|metadata|_).*|labels\.txt|thumbs\.db|desktop\.ini"
    r"|.*\.(md|pdf|html?|docx?|png|jpe?g|bib)",
    re.IGNORECASE,
)
_DEEPEST = 4


class Source(NamedTuple):
    name: str
    """Its path, which goes on inside an archive."""
    stream: io.BufferedReader

    @property
    def path(self) -> PurePosixPath:
        """Without the ending of its compression."""
        return PurePosixPath(_PACKED_ENDING.sub("", self.name))

    def text(self) -> io.TextIOWrapper:
        encoding = encoding_of(self.stream.peek(400))
        return io.TextIOWrapper(self.stream, encoding, errors="backslashreplace")


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """Damage shows only when that part of a file is read."""
    try:
        yield
    except _DAMAGE as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(f"{name} cannot be read: {reason}. Check its name and permissions.") from None
        raise InputError(f"{name} is damaged or cut short ({error}). Download or save it again.") from None


class Sources:
    """Each file is open only until the next one is asked for."""

    def __init__(self, paths: Paths) -> None:
        self.paths = [Path(path) for path in as_list(paths)]
        if not self.paths:
            raise InputError("There is nothing to import. Name at least one file.")
        self.read: list[str] = []
        self.skipped: list[str] = []

    def __iter__(self) -> Iterator[Source]:
        for path in dict.fromkeys(self._files()):
            with reading(str(path)), path.open("rb") as stream:
                yield from self._unpack(str(path), stream, 0)
        if not self.read:
            raise InputError(f"{self.paths[0]} holds no data files. Name the files themselves.")

    def _files(self) -> Iterator[Path]:
        for path in self.paths:
            if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
                inside = sorted(each for each in path.rglob("*") if each.is_file())
                yield from (each for each in inside if self._is_data(each.relative_to(path).as_posix()))
            else:
                yield path

    def _is_data(self, inner: str) -> bool:
        path = PurePosixPath(inner)
        if any(part.startswith((".", "__MACOSX")) for part in path.parts):
            return False
        if _NOT_DATA.fullmatch(path.name):
            self.skipped.append(path.name)
            return False
        return True

    def _unpack(self, name: str, raw: Any, depth: int) -> Iterator[Source]:
        if depth > _DEEPEST:
            raise InputError(f"{name} is packed more than {_DEEPEST} times. Unpack it first.")
        with reading(name):
            stream = io.BufferedReader(raw, 1 << 16)
            start = stream.peek(512)
            unpacker = next((opener for magic, opener in _UNPACKERS.items() if start.startswith(magic)), None)
            if unpacker:
                yield from self._unpack(name, unpacker(stream), depth + 1)
            elif start.startswith((b"PK\3\4", b"PK\5\6")):
                yield from self._unzip(name, stream, depth + 1)
            elif start[257:262] == b"ustar":
                with tarfile.open(fileobj=stream, mode="r:") as archive:
                    for member in archive:
                        if member.isfile() and self._is_data(member.name):
                            yield from self._unpack(f"{name}/{member.name}", archive.extractfile(member), depth + 1)
            else:
                self.read.append(name)
                yield Source(name, stream)

    def _unzip(self, name: str, stream: io.BufferedReader, depth: int) -> Iterator[Source]:
        with zipfile.ZipFile(stream) as archive:
            members = sorted(archive.namelist())
            if "[Content_Types].xml" in members or "content.xml" in members:
                raise InputError(f"{name} is a spreadsheet or a document. Save it as CSV.")
            for member in members:
                if not member.endswith("/") and self._is_data(member):
                    try:
                        inner = archive.open(member)
                    except RuntimeError as error:
                        raise InputError(f"{name} cannot be unpacked ({error}). Unpack it first.") from None
                    yield from self._unpack(f"{name}/{member}", inner, depth)
