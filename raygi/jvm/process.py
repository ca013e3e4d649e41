"""One worker JVM, and the frames that go to and from it."""

import contextlib
import os
import struct
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from raygi.jvm.java import Java

_GREETING = b"raygi worker "
_FLAGS = (
    "-XX:+UseSerialGC",
    "-Xmn24m",
    # The heap then stays near what is live, instead of filling its cap with garbage.
    "-Xms32m",
    "-XX:MinHeapFreeRatio=20",
    "-XX:-UsePerfData",
    # Signals then end the JVM as signals, which tells them from a candidate's System.exit.
    "-Xrs",
    # Standard output carries the replies.
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
    "-Djava.awt.headless=true",
    "-Dfile.encoding=UTF-8",
)


class Reply(NamedTuple):
    """The JVM's own statuses are ok, invalid, error, memory and io. If it is gone: timeout, exited or killed."""

    status: str
    text: str


class JvmProcess:
    def __init__(self, java: Java, folder: Path, jar: str, heap_mb: int) -> None:
        self._errors = tempfile.TemporaryFile("a+b")  # noqa: SIM115 - it lives as long as the process
        self._timed_out = False
        self._process = subprocess.Popen(
            [java.tool("java"), f"-Xmx{heap_mb}m", *_FLAGS, "-cp", jar, "raygi.worker.Worker"],
            cwd=folder,
            env=os.environ | {"LC_ALL": "C.UTF-8", "MALLOC_ARENA_MAX": "2"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
        )

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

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
            reply = Reply(self._read_text(), self._read_text())
            self._errors.truncate(0)
            return reply
        except (BrokenPipeError, EOFError):
            return self._post_mortem(timeout)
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

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._process.stdin, self._process.stdout, self._errors):
            with contextlib.suppress(BrokenPipeError):
                if stream:
                    stream.close()
