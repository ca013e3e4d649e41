"""One run of the user's ONE in a JVM of its own, with none of its classes rewritten."""

import contextlib
import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from raygi.jvm.java import Java
from raygi.jvm.process import COMMON_FLAGS, Reply, jvm_environment

REPEATABLE_HASHES = ("-XX:+UnlockExperimentalVMOptions", "-XX:hashCode=3")

_NOT_WORDS = re.compile(r"^(\s+at |\s+\.\.\. |Caught at |Picked up ).*", re.MULTILINE)


def run_plain(
    java: Java,
    options: Sequence[str],
    class_path: Sequence[Path],
    arguments: Sequence[str],
    folder: Path,
    timeout: float,
    on_start: Callable[["subprocess.Popen[bytes]"], None] = lambda _: None,
) -> Reply:
    """`arguments` start with the main class. The reply has only a status, and what ONE said if it failed."""
    command = [java.tool("java"), *COMMON_FLAGS, *REPEATABLE_HASHES, *options]
    command += ["-cp", os.pathsep.join(map(str, class_path)), *arguments]
    with tempfile.TemporaryFile() as errors, contextlib.ExitStack() as stack:
        process = stack.enter_context(
            subprocess.Popen(
                command,
                cwd=folder,
                env=jvm_environment(),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
            )
        )
        stack.callback(process.kill)
        on_start(process)
        try:
            code = process.wait(timeout)
        except subprocess.TimeoutExpired:
            return Reply("timeout", f"no result after {timeout:g} s")
        errors.seek(max(0, errors.seek(0, os.SEEK_END) - 20_000))
        said = errors.read().decode(errors="replace")
    if code < 0:
        return Reply("killed", f"the JVM was ended by signal {-code}")
    # Batch mode prints an error of this kind, writes the reports of half a run, and goes on.
    is_cut_short = re.search(
        r"^(java\.lang\.Assertion|core\.(Sim|Settings))Error.*\n(\s+at .*\n)*?.*\.runSim\(", said, re.M
    )
    if code == 0 and not is_cut_short:
        return Reply("ok", "")
    words = " ".join(_NOT_WORDS.sub("", said).split())[-600:] or f"the JVM exited with code {code}"
    return Reply("memory" if "OutOfMemoryError" in said else "error", words)
