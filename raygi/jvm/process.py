"""One worker JVM, and the frames that go to and from it."""

import contextlib
import os
import struct
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import IO, NamedTuple

from raygi.jvm.java import Java

_GREETING = b"raygi worker "
_SHELVES = ("files", "contacts")
_FLAGS = (
    "-XX:+UseSerialGC",
    "-Xms32m",
    "-XX:-UsePerfData",
    # Signals then end the JVM as signals, which tells them from a candidate's System.exit.
    "-Xrs",
    # Standard output carries the replies.
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
    "-Djava.awt.headless=true",
    "-Dfile.encoding=UTF-8",
)
_LEAN = ("-Xmn24m", "-XX:MinHeapFreeRatio=20")
"""The heap stays near what is live, instead of filling its cap with garbage."""
_ROOMY = ("-XX:NewSize=24m", "-XX:NewRatio=2", "-XX:SurvivorRatio=2", "-XX:MinHeapFreeRatio=70")
"""A router such as MaxProp makes garbage that outlives a small young generation, which then grows with the heap."""


class Reply(NamedTuple):
    """The JVM says ok, invalid, error, refused, thrashing, memory or io. Else: timeout, exited or killed."""

    status: str
    text: str
    remarks: Mapping[str, str] = {}
    files: Mapping[str, bytes] = {}
    """What the run has written, by its path from the JVM's working folder."""
    notes: tuple[str, ...] = ()
    engine: str = ""


class JvmProcess:
    """It works in a folder of its own, which has links to the store's shelves."""

    def __init__(self, java: Java, folder: Path, jar: str, heap_mb: int, roomy: bool = False) -> None:
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115 - it lives as long as the process
        self._timed_out = False
        (folder / "scratch").mkdir(exist_ok=True)
        self._workplace = tempfile.TemporaryDirectory(dir=folder / "scratch", ignore_cleanup_errors=True)
        for shelf in _SHELVES:
            (folder / shelf).mkdir(exist_ok=True)
            Path(self._workplace.name, shelf).symlink_to(folder / shelf)
        sizes = _ROOMY if roomy else _LEAN
        self._process = subprocess.Popen(
            [java.tool("java"), f"-Xmx{heap_mb}m", *_FLAGS, *sizes, "-cp", jar, "raygi.worker.Worker"],
            cwd=self._workplace.name,
            env=os.environ | {"LC_ALL": "C.UTF-8", "MALLOC_ARENA_MAX": "2"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
        )
        self.close = weakref.finalize(self, _close, os.getpid(), self._process, self._errors, self._workplace)

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None and Path(self._workplace.name).is_dir()

    def greeting(self) -> Reply:
        """Waits for the worker to start. The text of an ok reply is its Java version."""
        assert self._process.stdout
        for line in self._process.stdout:
            if line.startswith(_GREETING):
                return Reply("ok", line.removeprefix(_GREETING).decode().strip())
        return self._post_mortem(0)

    def ask(self, request: Mapping[str, str], timeout: float) -> Reply:
        assert self._process.stdin
        texts = [text.encode(errors="replace") for pair in request.items() for text in pair]
        frame = struct.pack(">i", len(request)) + b"".join(struct.pack(">i", len(text)) + text for text in texts)
        alarm = threading.Timer(timeout, self._give_up)
        alarm.daemon = True
        alarm.start()
        try:
            given = self._lay_out(request.get("localFiles", "").splitlines())
            self._process.stdin.write(frame)
            self._process.stdin.flush()
            status, text, lines = self._read_text(), self._read_text(), self._read_text().splitlines()
            self._errors.truncate(0)
            remarks = {key: value for line in lines for key, _, value in [line.partition("=")]}
            return Reply(status, text, remarks, self._clear_away(given, request) if "oneSettings" in request else {})
        except (BrokenPipeError, EOFError):
            return self._post_mortem(timeout)
        except BaseException:
            # The reply that is still to come would be taken for that of the next request.
            self.close()
            raise
        finally:
            alarm.cancel()

    def _lay_out(self, lines: list[str]) -> dict[str, bytes]:
        """Puts each file that the user's classes open by a relative path where they will look for it."""
        folder = Path(self._workplace.name)
        given = {path: (folder / name).read_bytes() for path, name in zip(lines[::2], lines[1::2], strict=True)}
        for path, content in given.items():
            if Path(path).parts[0] not in _SHELVES:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(content)
        return given

    def _clear_away(self, given: Mapping[str, bytes], request: Mapping[str, str]) -> dict[str, bytes]:
        """Leaves nothing for the next run to find, and returns what this one has written."""
        folder, files = Path(self._workplace.name), {}
        for parent, _, names in os.walk(folder, topdown=False):
            for path in (Path(parent, name) for name in names):
                files[path.relative_to(folder).as_posix()] = path.read_bytes()
                path.unlink()
            if Path(parent) != folder:
                Path(parent).rmdir()
        inputs = ("raygi-settings.txt", os.path.normpath(request["defaults"]))
        return {name: content for name, content in files.items() if name not in inputs and given.get(name) != content}

    def _read_text(self) -> str:
        return self._read(int.from_bytes(self._read(4))).decode()

    def _read(self, count: int) -> bytes:
        assert self._process.stdout
        data = self._process.stdout.read(count)
        if len(data) < count:
            raise EOFError
        return data

    def _give_up(self) -> None:
        self._timed_out = True
        self._process.kill()

    def _post_mortem(self, timeout: float) -> Reply:
        code = self._process.wait()
        if self._timed_out:
            return Reply("timeout", f"no result after {timeout:g} s")
        if code < 0:
            return Reply("killed", f"the JVM was ended by signal {-code}")
        self._errors.seek(0)
        last_words = " ".join(self._errors.read()[-600:].decode(errors="replace").split())
        return Reply("exited", f"the JVM exited with code {code}: {last_words}")


def _close(
    owner: int, process: "subprocess.Popen[bytes]", errors: IO[bytes], workplace: "tempfile.TemporaryDirectory[str]"
) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()
        for stream in filter(None, (process.stdin, process.stdout, errors)):
            with contextlib.suppress(BrokenPipeError):
                stream.close()
        workplace.cleanup()
