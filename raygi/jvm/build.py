"""Compiles our Java at first use, into the store."""

import os
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from raygi._moved import lent_by
from raygi.errors import RunError
from raygi.files import digest
from raygi.jvm.jar import classes_in, pack
from raygi.jvm.java import OLDEST_JDK, Java
from raygi.store import Store

__getattr__ = lent_by(__name__, "engines.toolkit engines.prepare")

_OUR_LEVEL = ("--release", str(OLDEST_JDK))


class CompileError(RunError):
    def __init__(self, output: str) -> None:
        super().__init__(f"javac could not compile raygi's Java.\n{output[:3000]}")
        self.output = output
        first = re.search(r"error: (.*)(?:\n.*\n.*\n\s+(symbol: .*))?", output)
        self.reason = " ".join(" ".join(filter(None, first.groups())).split()) if first else output[:300]


def built(
    java: Java, sources: Mapping[str, str], jars: Sequence[str], store: Store, level: Sequence[str] = _OUR_LEVEL
) -> str:
    """The store's name of the jar of these sources."""
    return store.remember(
        digest(repr((sources, jars, java.major, level))),
        lambda: store.add(compile_jar(java, sources, [store.path(jar) for jar in jars], level=level), ".jar"),
        lambda name: name.isprintable() and store.read(name) is not None,
    )


def compile_jar(
    java: Java,
    sources: Mapping[str, str],
    class_path: Sequence[Path],
    options: Sequence[str] = ("-nowarn",),
    level: Sequence[str] = _OUR_LEVEL,
) -> bytes:
    with tempfile.TemporaryDirectory(prefix="raygi-javac-") as temporary:
        folder = Path(temporary)
        for name, text in sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8")
        jars = [f"library{number}.jar" for number in range(len(class_path))]
        for jar, original in zip(jars, class_path, strict=True):
            (folder / jar).write_bytes(original.read_bytes())
        # Inline concatenation spares each JVM the start-up cost of invokedynamic.
        command = [java.tool("javac"), *level, "-encoding", "UTF-8", "-XDstringConcat=inline"]
        # javac is done before the optimising compiler would pay.
        command += ["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"]
        command += [*options, "-proc:none", "-d", "out", "-cp", os.pathsep.join(jars) or "out", *sources]
        (folder / "out").mkdir()
        javac = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if javac.returncode:
            raise CompileError(javac.stderr)
        return pack(classes_in(folder / "out"))
