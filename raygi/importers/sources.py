"""Finds the files in what the user named, and reads them in blocks, whatever they are packed in."""

import bz2
import contextlib
import functools
import gzip
import lzma
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from raygi.errors import InputError, as_list, quote
from raygi.files import MAX_FILE_BYTES, decode
from raygi.importers.summary import Summary
from raygi.notes import listing, log

Files = str | Path | Iterable[str | Path]

BLOCK_BYTES = 4_000_000

_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_OTHER_PACKING = (b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd", b"PK\x03\x04")
_PACKED_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_NOT_DATA = re.compile(r"[._].*|(readme|licen[cs]e|copying).*|.*\.(pdf|md|html?)", re.IGNORECASE)
# zipfile raises RuntimeError for a password, and for a method that it does not know.
_READ_ERRORS = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


@dataclass(frozen=True)
class Source:
    name: str
    """A path; for a member of an archive, the archive stands in it as a folder."""
    opener: Callable[[], Any]

    @property
    def path(self) -> PurePath:
        """The name that the file would have if it were unpacked."""
        return PurePath(_PACKED_SUFFIX.sub("", self.name))

    def blocks(self) -> Iterator[bytes]:
        with _reading(self.name), self.opener() as file:
            start = file.peek(8)
            unpack = next((each for mark, each in _UNPACKERS.items() if start.startswith(mark)), None)
            if start.startswith(_OTHER_PACKING):
                raise InputError(f"{self.name} is cut short, or packed in a way that raygi cannot read. Unpack it.")
            stream = unpack(file) if unpack else file
            while block := stream.read(BLOCK_BYTES):
                yield block

    def whole_text(self) -> str:
        data = bytearray()
        for block in self.blocks():
            data += block
            if len(data) > MAX_FILE_BYTES:
                raise InputError(f"{self.name} is over {MAX_FILE_BYTES:,} bytes, the limit for its format. Split it.")
        return decode(bytes(data), self.name)

    def texts(self) -> Iterator[tuple[int, str]]:
        """Blocks of whole lines, each with the number of its first line."""
        line, rest = 1, b""
        for index, block in enumerate(self.blocks()):
            if b"\0" in block:
                if index > 0:
                    line += block.count(b"\n", 0, block.index(b"\0"))
                    raise InputError(f"{self.name}:{line}: this is not text. Save the file as plain UTF-8.")
                # UTF-16 cannot be cut at a byte that looks like the end of a line.
                yield 1, self.whole_text()
                return
            data = rest + block
            is_last = len(block) < BLOCK_BYTES
            end = len(data) if is_last else data.rfind(b"\n") + 1 or data.rfind(b"\r") + 1
            rest = data[end:]
            if len(rest) >= BLOCK_BYTES:
                raise InputError(f"{self.name}:{line}: a line is over {BLOCK_BYTES:,} bytes. Write one row to a line.")
            if not _is_utf8(data[:end]):
                log.warning(f"{self.name} is not UTF-8, and is read as Windows-1252. Check the ids in hosts.csv.")
            text = decode(data[:end], self.name)
            yield line, text
            line += text.count("\n")
        if rest:
            yield line, decode(rest, self.name)


@contextlib.contextmanager
def opened(files: Files, summary: Summary) -> Iterator[list[Source]]:
    """A folder or an archive stands for the files in it."""
    given = as_list(files)
    if wrong := [each for each in given if not isinstance(each, str | Path)]:
        raise InputError(f"{quote(repr(wrong[0]))} is not a file's name. Give a path, or a list of paths.")
    with contextlib.ExitStack() as archives:
        found = [source for each in given for source in _sources_in(Path(each), archives)]
        sources, skipped = [], []
        for source in found:
            if len(found) > 1 and _NOT_DATA.fullmatch(source.path.name):
                skipped.append(source.path.name)
            else:
                sources.append(source)
        if not sources:
            raise InputError("There is no file to import. Name a file, or a folder or archive that holds some.")
        summary.leave_out(len(skipped), "file", f"not named as data ({listing(skipped)})")
        yield sources


def _sources_in(path: Path, archives: contextlib.ExitStack) -> list[Source]:
    with _reading(str(path)):
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            inside = [each for each in sorted(path.iterdir()) if not each.name.startswith(".")]
            return [source for each in inside for source in _sources_in(each, archives)]
        if not stat.S_ISREG(mode):
            raise InputError(f"{path} is not a plain file. Save its content to a file, and name that.")
        if zipfile.is_zipfile(path):
            archive = archives.enter_context(zipfile.ZipFile(path))
            names = sorted(name for name in archive.namelist() if not name.endswith("/"))
            if "[Content_Types].xml" in names or "mimetype" in names:
                raise InputError(f"{path} is a spreadsheet or a document. Save the table as CSV.")
            return [Source(f"{path}/{name}", functools.partial(archive.open, name)) for name in names]
        if re.search(r"\.(tar(\.\w+)?|tgz|tbz2?|txz)$", path.name, re.IGNORECASE):
            tar = archives.enter_context(tarfile.open(path))  # noqa: SIM115
            members = [member for member in tar if member.isfile()]
            return [Source(f"{path}/{each.name}", functools.partial(tar.extractfile, each)) for each in members]
        return [Source(str(path), functools.partial(path.open, "rb"))]


@contextlib.contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except _READ_ERRORS as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{name} cannot be read: {error.strerror}. Check its name and permissions.") from None
        reason = str(error).partition("\n")[0]
        raise InputError(f"{name} cannot be unpacked: {reason}. Download it again, or unpack it yourself.") from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def described(sources: list[Source]) -> str:
    return sources[0].path.name if len(sources) == 1 else f"{len(sources):,} files"


def owners(sources: list[Source]) -> list[str]:
    """Whose file each one is: its name tells, or its folder's if all the files have one name."""
    stems = [source.path.stem for source in sources]
    if len(sources) > 1 and len(set(stems)) == 1:
        return [source.path.parent.name or source.path.stem for source in sources]
    return stems
