"""One worker JVM, and the frames that go to and from it."""

import contextlib
import os
import struct
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, NamedTuple

from raygi.effects import Effects
from raygi.jvm.java import Java

_GREETING = b"raygi worker "
COMMON_FLAGS = (
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    # Signals then end the JVM as signals, which tells them from a candidate's System.exit.
    "-Xrs",
    "-Djava.awt.headless=true",
    "-Dfile.encoding=UTF-8",
    # An old script may have options that this JDK has dropped.
    "-XX:+IgnoreUnrecognizedVMOptions",
    # The JVM works in the user's folder, and a crash must leave nothing there.
    "-XX:+SuppressFatalErrorMessage",
    "-XX:-CreateCoredumpOnCrash",
)
_FLAGS = (
    # Standard output carries the replies.
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
)
_LEAN = ("-Xms32m", "-Xmn24m", "-XX:MinHeapFreeRatio=20")
"""The heap stays near what is live, instead of filling its cap with garbage."""
_ROOMY = ("-XX:NewRatio=2", "-XX:SurvivorRatio=2", "-XX:MinHeapFreeRatio=70")
"""A router such as MaxProp makes garbage that outlives a small young generation, which then grows with the heap."""
_FIRST_ROOMY_MB = 288
"""ONE makes garbage at every tick, and with less it spends a tenth of its time collecting."""


class Reply(NamedTuple):
    """The JVM says ok, invalid, error, refused, thrashing, beyond, memory or io. Else: timeout, exited or killed.

    An engine says `unfit` if it cannot make the run, and the JVM `beyond` if only stock ONE can.
    """

    status: str
    text: str
    remarks: Mapping[str, str] = {}
    files: Mapping[str, bytes] = {}
    """What the run has written whole, by its path from the JVM's working folder."""
    notes: tuple[str, ...] = ()
    engine: str = ""
    effects: Effects = Effects()


def jvm_environment() -> dict[str, str]:
    return os.environ | {"LC_ALL": "C.UTF-8", "MALLOC_ARENA_MAX": "2"}


class JvmProcess:
    """`folder` is the store's. The JVM works in the user's folder, so that their code finds every file there."""

    def __init__(
        self,
        java: Java,
        folder: Path,
        jar: str,
        heap_mb: int,
        roomy: bool = False,
        options: Sequence[str] = (),
        working_folder: Path | None = None,
    ) -> None:
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115 - it lives as long as the process
        self._timed_out = False
        self.working_folder = working_folder or folder
        self._inode = self.working_folder.stat().st_ino
        sizes = (f"-Xms{min(_FIRST_ROOMY_MB, heap_mb)}m", *_ROOMY) if roomy else _LEAN
        flags = [f"-Xmx{heap_mb}m", *COMMON_FLAGS, *_FLAGS, *sizes, f"-Draygi.store={folder}"]
        self._process = subprocess.Popen(
            [java.tool("java"), *flags, *options, "-cp", str(folder / jar), "raygi.worker.Worker"],
            cwd=self.working_folder,
            env=jvm_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
        )
        self.close = weakref.finalize(self, _close, os.getpid(), self._process, self._errors)

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        """Not if its folder has been deleted, even if another of that name has been made."""
        folder = self.working_folder
        return self._process.poll() is None and folder.is_dir() and folder.stat().st_ino == self._inode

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
            self._process.stdin.write(frame)
            self._process.stdin.flush()
            status, text, lines = self._read_text(), self._read_text(), self._read_text().splitlines()
            self._errors.truncate(0)
            remarks = {key: value for line in lines for key, _, value in [line.partition("=")]}
            return Reply(status, text, remarks)
        except (BrokenPipeError, EOFError):
            return self._post_mortem(timeout)
        except BaseException:
            # The reply that is still to come would be taken for that of the next request.
            self.close()
            raise
        finally:
            alarm.cancel()

    def _read_text(self) -> str:
        return self._read(int.from_bytes(self._read(4))).decode()

    def _read(self, count: int) -> bytes:
        assert self._process.stdout
        data = self._process.stdout.read(count)
        if len(data) < count:
            raise EOFError
        return data

    def kill(self) -> None:
        """Any thread may call this."""
        self._process.kill()

    def _give_up(self) -> None:
        self._timed_out = True
        self.kill()

    def _post_mortem(self, timeout: float) -> Reply:
        code = self._process.wait()
        if self._timed_out:
            return Reply("timeout", f"no result after {timeout:g} s")
        if code < 0:
            return Reply("killed", f"the JVM was ended by signal {-code}")
        self._errors.seek(0)
        last_words = " ".join(self._errors.read()[-600:].decode(errors="replace").split())
        return Reply("exited", f"the JVM exited with code {code}: {last_words}")


def _close(owner: int, process: "subprocess.Popen[bytes]", errors: IO[bytes]) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()
        for stream in filter(None, (process.stdin, process.stdout, errors)):
            with contextlib.suppress(BrokenPipeError):
                stream.close()
